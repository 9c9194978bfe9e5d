// The Gaussian approximation of the latent vector's posterior, about its mean.
#ifndef LCAR_LAPLACE_GAUSSIAN_H_
#define LCAR_LAPLACE_GAUSSIAN_H_

#include "laplace/sparse_block.h"
#include "math/random.h"

namespace lcar {

// Its precision is P = (prior precision) + A' diag(weight) A. Only S, of SparseBlock,
// gets a sparse factor. The dense part of x and t = U'(sparse part) are few, and have a
// dense joint precision T. Given them the rest is N(0, S^-1) constrained to U'y = 0. So
//
//   P^-1 = S^-1 - V G^-1 V' + Z T^-1 Z',   V = S^-1 U,   G = U'V,
//
// where Z gives the mean of x from those few.
class Gaussian {
 public:
  struct Variances {
    Vector element;  // Of x.
    Vector row;      // Of eta.
  };

  explicit Gaussian(const Latent& latent) : latent_(latent), block_(latent) {}

  void factorise(const Setting& setting, const Vector& weight);
  bool is_factorised() const { return factor_.rows() > 0; }
  Index entries() const {
    return block_.cholesky().sparse().entries();
  }  // Of S's factor.

  double log_det() const { return log_det_; }
  Vector solve(const Vector& right) const;  // P^-1 right.
  Variances variances() const;              // By selected inversion.

  // x is a draw of the constrained part, plus factor() times standard normals. The
  // constrained part is zero in the dense part of x.
  const Matrix& factor() const { return factor_; }
  Matrix draw(int draws, Rng& rng) const;  // A column each, with a mean of zero.

  // The covariance of the constrained part, times `right`.
  Vector solve_constrained(const Vector& right) const;

 private:
  Matrix dense_precision(const Setting& setting, const Vector& weight) const;

  const Latent& latent_;
  SparseBlock block_;
  Matrix constraint_;  // V G^-1/2, padded with zeros to the length of x.
  Matrix dual_;        // U G^-1/2.
  Matrix factor_;      // Z T^-1/2.
  double log_det_ = 0;
};

}  // namespace lcar

#endif  // LCAR_LAPLACE_GAUSSIAN_H_
