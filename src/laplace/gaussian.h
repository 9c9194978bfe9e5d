// The Gaussian approximation of the latent vector's posterior, about its mean.
#ifndef LCAR_LAPLACE_GAUSSIAN_H_
#define LCAR_LAPLACE_GAUSSIAN_H_

#include "laplace/sparse_block.h"
#include "math/random.h"

namespace lcar {

// Its precision is P = (prior precision) + A' diag(weight) A. The sparse part of x is
// integrated out first, which leaves a dense marginal.
class Gaussian {
 public:
  explicit Gaussian(const Latent& latent) : latent_(latent), block_(latent) {}

  void factorise(const Setting& setting, const Vector& weight);
  bool is_factorised() const { return is_factorised_; }

  double log_det() const { return sparse_block().log_det() + dense_.log_det(); }
  // P^-1 right.
  Vector solve(const Vector& right) const {
    return sparse_block().solve_with_border(right, dense_);
  }

  const CorrectedCholesky& sparse_block() const { return block_.cholesky(); }
  // P's block between the two parts, and a column of zeros.
  const Panel& border() const { return border_; }
  const DenseCholesky& dense_marginal() const { return dense_; }

 private:
  Matrix dense_precision(const Setting& setting, const Vector& weight) const;

  const Latent& latent_;
  SparseBlock block_;
  Panel border_;
  DenseCholesky dense_;
  bool is_factorised_ = false;
};

}  // namespace lcar

#endif  // LCAR_LAPLACE_GAUSSIAN_H_
