// All the Gaussian unknowns of a model, as one vector.
#ifndef LCAR_LAPLACE_LATENT_H_
#define LCAR_LAPLACE_LATENT_H_

#include <optional>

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

  // Row i of A has weight[i] in column index[i], unless that weight is zero.
  struct Element {
    Indices index;
    Vector weight;
  };

  explicit Latent(const Model& model);

  const Model& model() const { return model_; }
  int size() const { return sparse_size_ + static_cast<int>(dense_design().cols()); }
  int sparse_size() const { return sparse_size_; }
  Range beta() const {
    return {sparse_size_, sparse_size_ + static_cast<int>(model_.x.cols())};
  }
  const Place& place(const int term) const { return places_[term]; }

  // Returns eta at x. With an exposure that is not A x, and A becomes its derivative
  // there, so that the curvature is Gauss and Newton's.
  Vector linearise(const Vector& x);

  // The sparse part of A is the sum of these.
  const std::vector<Element>& elements() const { return elements_; }
  // Calls visit(row, i, j, A[row, i] * A[row, j]) once for each pair of a row's entries
  // in that part, an entry being paired with itself too.
  template <typename Visit>
  void visit_products(const Visit& visit) const {
    for (int a = 0; a < count(elements_); ++a) {
      for (int b = 0; b <= a; ++b) {
        for (int row = 0; row < model_.rows(); ++row) {
          const double product = elements_[a].weight[row] * elements_[b].weight[row];
          if (product != 0)
            visit(row, elements_[a].index[row], elements_[b].index[row], product);
        }
      }
    }
  }
  const Matrix& dense_design() const { return own_design_ ? *own_design_ : model_.x; }

  Vector to_rows(const ConstVectorRef& x) const;            // A x.
  Matrix to_rows(const Matrix& columns, Range rows) const;  // Some rows of A columns.
  Vector from_rows(const Vector& rows) const;               // A' rows.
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
  std::vector<Element> elements_;
  std::optional<Matrix> own_design_;  // Unless the model's covariates will serve.
};

}  // namespace lcar

#endif  // LCAR_LAPLACE_LATENT_H_
