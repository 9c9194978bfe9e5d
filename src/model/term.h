// One set of random effects in the linear predictor. A model is a sum of terms.
#ifndef LCAR_MODEL_TERM_H_
#define LCAR_MODEL_TERM_H_

#include <future>
#include <memory>
#include <optional>
#include <string>

#include "model/classes.h"
#include "model/registry.h"
#include "model/spectrum.h"
#include "model/variance_prior.h"

namespace lcar {

// Whether independent effects are added to the structured ones, and how the two
// variances get their prior. They keep to any constraints of the structure.
enum class Nugget {
  kNone,
  kSeparate,  // BYM: a prior on each.
  kShared     // BYM2: a prior on their sum, and one on the structured share.
};

// A term as R describes it. Row i gets weight[i] times the value at node[i].
struct TermSpec {
  std::string name;
  StructureSpec structure;
  int effects = 0;  // How many of the structure's nodes are reported: the first ones.
  Indices node;     // By row.
  Vector weight;    // By row. Empty if every weight is 1.
  // If not empty, the values at the rows' nodes are this matrix times the effects. If
  // the structure has series, that holds for the nodes and effects of each period in
  // turn.
  Matrix basis;
  // The change in beta that does what adding 1 to every effect does. Empty if the effects
  // are to be reported with their mean.
  Vector level;
  // If not empty, each effect's group. Each has its own mean, and its own part of
  // `level`.
  Indices level_group;
  bool every_draw = false;  // Whether no draw of a basis' effects is thinned away.
  Nugget nugget = Nugget::kNone;
  VariancePrior variance_prior;
  VariancePrior nugget_prior;
  std::optional<ClassPrior> classes;
};

// A variance with its logarithm.
struct Variance {
  static Variance from_log(const double log) { return {std::exp(log), log}; }
  static Variance from_value(const double value) { return {value, std::log(value)}; }

  double value = 1;
  double log = 0;
};

struct Hyper {
  Variance smooth;
  Variance nugget;
  Shape shape;
};

class Term {
 public:
  Term(const TermSpec& spec, Monitor& monitor);

  const Structure& structure() const { return *structure_; }
  // The structure, for an update that serves one kind of structure alone.
  template <typename Kind>
  const Kind& structure_as() const {
    return dynamic_cast<const Kind&>(*structure_);
  }
  // Made when it is first asked for, on any thread. Spectrum::exists() must hold.
  const Spectrum& spectrum() const { return std::shared_future(spectrum_).get(); }
  int size() const { return structure_->size(); }
  bool has_nugget() const { return nugget_ != Nugget::kNone; }
  double nugget_variance(const Hyper& hyper) const {
    return has_nugget() ? hyper.nugget.value : 0;
  }
  int variance_count() const { return has_nugget() ? 2 : 1; }
  // Such a term has no nugget and no shape, and so no hyperparameters.
  bool has_fixed_variance() const {
    return variance_prior_.kind == VariancePrior::Kind::kFixed;
  }
  int free_variances() const { return has_fixed_variance() ? 0 : variance_count(); }

  const std::string& name() const { return name_; }
  const std::optional<ClassPrior>& classes() const { return classes_; }
  bool keeps_every_draw() const { return every_draw_; }

  // The term adds Z u to eta. Without a basis, row i of Z has weight(i) at node()[i].
  bool has_basis() const { return basis_.cols() > 0; }
  const Matrix& basis() const { return basis_; }
  // Whether the basis is that of one period, and is used again in each.
  bool repeats_basis() const { return has_basis() && basis_.cols() < size(); }
  bool is_by_row() const { return by_row_; }  // Whether Z is the identity.
  const Indices& node() const { return node_; }
  double weight(const int row) const { return weight_.size() > 0 ? weight_[row] : 1; }
  Vector to_rows(const Vector& effects) const;  // Z effects.
  Matrix dense_design() const;                  // Z, unless the basis repeats.
  // Z' rows, and the diagonal of Z' diag(rows) Z.
  Vector from_rows(const Vector& rows) const;
  Vector node_weights(const Vector& rows) const;
  void reorder_rows(const Indices& order);

  // The node of each reported effect; a global effect has none.
  const Indices& mapped() const { return mapped_; }
  // The weights that give the mean of the reported effects.
  const Vector& averager() const { return averager_; }
  // Their mean in each of the groups of level_group().
  Vector means(const Vector& effects) const;
  const Indices& level_group() const { return level_group_; }
  bool has_level() const { return level_.size() > 0; }
  const Vector& level() const { return level_; }
  // A variance of the effects that gives their rows a variance of about 1.
  double unit_variance() const;

  const VariancePrior& variance_prior() const { return variance_prior_; }

  // The term's log prior, up to a constant, is the sum of three parts. The first is the
  // density of the logarithms of the variances.
  double log_prior(const Variance& smooth, const Variance& nugget) const;
  // The second is the shape's density, with the determinant that it gives the effects.
  double log_shape_density(const Shape& shape) const {
    return structure_->log_shape_prior(shape) + structure_->log_det(shape) / 2;
  }
  // The third is the rest of the Gaussian density of the structured effects, whose
  // `quadratic` form is u' R u, and likewise that of any nugget's.
  double log_gaussian(const Variance& variance, const double quadratic = 0) const {
    return -(dimension_ * variance.log + quadratic / variance.value) / 2;
  }
  // All three. `statistics` is working space.
  double log_density(const Hyper& hyper, const Vector& smooth, const Vector& nugget,
                     Vector& statistics) const;

  // Variances that the prior allows, near the guesses, and the given shape.
  Hyper admit(double smooth, double nugget, Shape shape) const;

  // The variances in unbounded coordinates, and back. from_free() adds the coordinates'
  // log prior density to `log_prior`.
  Vector to_free(const Hyper& hyper) const;
  Hyper from_free(const ConstVectorRef& free, double& log_prior) const;

  // The hyperparameters as users see them: variances first, then the shape.
  Vector report(const Hyper& hyper) const;
  Hyper read_report(const Vector& values) const;  // The reverse.

 private:
  // The sum of `rows`, times their weights, at each node.
  Vector node_sums(const Vector& rows) const;
  Index repeats() const { return size() / basis_.cols(); }

  std::string name_;
  std::unique_ptr<const Structure> structure_;
  int dimension_;
  std::shared_future<Spectrum> spectrum_;
  Indices node_;
  bool by_row_ = false;
  Vector weight_;
  Matrix basis_;
  Indices mapped_;
  Vector averager_;
  Vector level_;
  Indices level_group_;
  bool every_draw_;
  std::optional<ClassPrior> classes_;
  Nugget nugget_;
  VariancePrior variance_prior_;
  VariancePrior nugget_prior_;
  ShapePrior share_prior_;
};

}  // namespace lcar

#endif  // LCAR_MODEL_TERM_H_
