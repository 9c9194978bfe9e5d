// The sparse part of the latent vector's posterior precision.
#ifndef LCAR_LAPLACE_SPARSE_BLOCK_H_
#define LCAR_LAPLACE_SPARSE_BLOCK_H_

#include "laplace/latent.h"

namespace lcar {

// That block is S + U diag(strength) U', with S sparse. U carries the priors on the
// means of large components, which would fill S. Each such component gives two columns:
// its indicator, and a unit vector that takes back an anchor added to S to keep it
// positive definite.
class SparseBlock {
 public:
  explicit SparseBlock(const Latent& latent);

  void factorise(const Setting& setting, const Vector& weight);

  const SparseCholesky& cholesky() const { return *cholesky_; }
  const Matrix& low_rank() const { return low_rank_; }
  const Vector& strength() const { return strength_; }

 private:
  struct Level {
    int term = 0;
    int component = 0;
    Indices elements;
  };

  void find_levels(int term, const Precision& precision);

  // Calls add(i, j, value) for the entries of S, always in the same order.
  template <typename Add>
  void visit(const Setting& setting, const Vector& weight, const Add& add) const;

  const Latent& latent_;
  std::vector<Level> small_;  // Written into S in full.
  std::vector<Level> large_;
  Matrix low_rank_;
  Vector strength_;
  Vector values_;
  std::unique_ptr<SparseCholesky> cholesky_;
};

}  // namespace lcar

#endif  // LCAR_LAPLACE_SPARSE_BLOCK_H_
