// The sparse part of the latent vector's posterior precision.
#ifndef LCAR_LAPLACE_SPARSE_BLOCK_H_
#define LCAR_LAPLACE_SPARSE_BLOCK_H_

#include "laplace/latent.h"
#include "math/corrected_cholesky.h"

namespace lcar {

// That block is S + U strength U', with S sparse. U holds the terms' LowRank columns.
class SparseBlock {
 public:
  explicit SparseBlock(const Latent& latent);

  // It also integrates the block out of `dense`, as CorrectedCholesky does.
  void factorise(const Setting& setting, const Vector& weight, const Panel& border,
                 Quadratic& dense);

  const CorrectedCholesky& cholesky() const { return *cholesky_; }

 private:
  // Calls add(i, j, value) for the entries of S, always in the same order.
  template <typename Add>
  void visit(const Setting& setting, const Vector& weight, const Add& add) const;

  const Latent& latent_;

  std::vector<Matrix> strengths_;  // By term, at unit variance.
  Matrix strength_;
  Vector values_;
  std::unique_ptr<CorrectedCholesky> cholesky_;
};

}  // namespace lcar

#endif  // LCAR_LAPLACE_SPARSE_BLOCK_H_
