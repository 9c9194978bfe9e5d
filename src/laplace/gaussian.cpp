#include "laplace/gaussian.h"

#include "math/products.h"

namespace lcar {

// The block of P at the dense part of x.
Matrix Gaussian::dense_precision(const Setting& setting, const Vector& weight) const {
  const Model& model = latent_.model();
  Matrix precision =
      cross_product(latent_.dense_design(), weight, latent_.dense_design());
  precision.topLeftCorner(model.x.cols(), model.x.cols()) += model.prior.precision;
  for (int t = 0; t < count(model.terms); ++t) {
    if (!model.terms[t].has_basis()) continue;
    const Range at = latent_.place(t).smooth;
    const int first = at.begin - latent_.sparse_size();
    for (int j = 0; j < at.size(); ++j) {
      precision.col(first + j).segment(first, at.size()) +=
          model.terms[t].structure().multiply(setting.precision[t],
                                              Vector::Unit(at.size(), j)) /
          setting.hyper[t].smooth.value;
    }
  }
  return precision;
}

void Gaussian::factorise(const Setting& setting, const Vector& weight) {
  const Matrix& design = latent_.dense_design();
  const Index dense = design.cols();
  border_ = Panel(latent_.sparse_size(), dense + 1);
  for (const auto& [index, factor] : latent_.elements()) {
    for (int i = 0; i < count(index); ++i) {
      double* const sums = border_.row(index[i]);
      const double scale = factor[i] * weight[i];
      for (Index k = 0; k < dense; ++k) sums[k] += scale * design(i, k);
    }
  }
  Quadratic marginal{Vector::Zero(dense), dense_precision(setting, weight)};
  block_.factorise(setting, weight, border_, marginal);
  dense_ = DenseCholesky(marginal.precision);
  is_factorised_ = true;
}

}  // namespace lcar
