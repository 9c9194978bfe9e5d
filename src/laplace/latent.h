// All the Gaussian unknowns of a model, as one vector.
#ifndef LCAR_LAPLACE_LATENT_H_
#define LCAR_LAPLACE_LATENT_H_

#include "model/model.h"

namespace lcar {

struct Hypers {
  std::vector<Hyper> terms;
  double dispersion = 1;
};

// The hyperparameters, with the precisions that they give.
struct Setting {
  Setting() = default;
  Setting(const Model& model, Hypers values);

  std::vector<Hyper> hyper;
  double dispersion = 1;
  std::vector<Precision> precision;
};

// The vector x has a sparse part: the structured and nugget effects of the terms that
// have a node for each row. Its dense part follows: beta, then the effects of the terms
// that have a basis. The linear predictor is eta = A x.
class Latent {
 public:
  // Where a term's effects are in x. `nugget` is empty if it has none.
  struct Place {
    Range smooth;
    Range nugget;
  };

  explicit Latent(const Model& model);

  const Model& model() const { return model_; }
  int size() const { return sparse_size_ + static_cast<int>(dense_design_.cols()); }
  int sparse_size() const { return sparse_size_; }
  Range beta() const {
    return {sparse_size_, sparse_size_ + static_cast<int>(model_.x.cols())};
  }
  const Place& place(const int term) const { return places_[term]; }

  // Returns eta at x. With an exposure that is not A x, and A becomes its derivative
  // there, so that the curvature is Gauss and Newton's.
  Vector linearise(const Vector& x);

  // A is, in its sparse part, a 1 at element[k][i] of row i for each k.
  const std::vector<Indices>& elements() const { return elements_; }
  const Matrix& dense_design() const { return dense_design_; }

  Vector to_rows(const ConstVectorRef& x) const;            // A x.
  Vector from_rows(const ConstVectorRef& rows) const;       // A' rows.
  Vector effects(const ConstVectorRef& x, int term) const;  // Structured plus nugget.

  // The vector f for which f'x is the mean of a term's effects over the map.
  Vector averager(int term) const;

  // The gradient of the log prior density of x.
  Vector prior_gradient(const Setting& setting, const Vector& x) const;

  // The log prior density of x, up to a constant, given its gradient.
  double log_prior(const Setting& setting, const Vector& x, const Vector& gradient) const;

 private:
  const Model& model_;
  std::vector<Place> places_;
  int sparse_size_ = 0;
  std::vector<Indices> elements_;
  Matrix dense_design_;
};

}  // namespace lcar

#endif  // LCAR_LAPLACE_LATENT_H_
