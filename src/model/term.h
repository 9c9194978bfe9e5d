// One set of random effects in the linear predictor. A field is a list of terms.
#ifndef LCAR_MODEL_TERM_H_
#define LCAR_MODEL_TERM_H_

#include <memory>
#include <optional>
#include <string>

#include "math/tasks.h"
#include "model/structure.h"
#include "model/variance_prior.h"

namespace lcar {

// Whether independent effects are added to the structured ones, and how the two
// variances get their prior.
enum class Nugget {
  kNone,
  kSeparate,  // BYM: a prior on each.
  kShared     // BYM2: a prior on their sum, and a uniform one on the structured share.
};

// A term as R describes it.
struct TermSpec {
  int mapped() const { return graph.size * periods; }

  std::string structure;
  Graph graph;
  int periods = 1;  // Autoregressive: the graph is repeated for each.
  Indices node;     // By row.
  Nugget nugget = Nugget::kNone;
  VariancePrior variance_prior;
  VariancePrior nugget_prior;
  std::optional<double> rho;  // Leroux, when fixed.
  Vector log_det;             // LCAR.
  double epsilon = 0;         // LCAR.
  std::vector<bool> removed;  // Extended: by edge.
  Matrix basis;  // If not empty, row i's effect is this matrix's row node[i] times the
                 // nodes'.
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
  int size() const { return structure_->size(); }
  bool has_nugget() const { return nugget_ != Nugget::kNone; }

  int variance_count() const { return has_nugget() ? 2 : 1; }

  // Each row takes the effect of one node(), or else the combination of all nodes that is
  // its row of basis().
  bool has_basis() const { return basis_.cols() > 0; }
  const Indices& node() const { return node_; }
  const Matrix& basis() const { return basis_; }
  Vector to_rows(const Vector& effects) const;
  void reorder_rows(const Indices& order);

  // The node of each area or period of the spec's graph; the global effect has none.
  const Indices& mapped() const { return mapped_; }

  // The weights that give the effects' mean over the map.
  const Vector& averager() const { return averager_; }

  // The log prior density of the logarithms of the variances, up to a constant.
  double log_prior(const Variance& smooth, const Variance& nugget) const;

  // Variances that the prior allows, near the guesses, and the given shape.
  Hyper admit(double smooth, double nugget, Shape shape) const;

  // The variances in unbounded coordinates, and back. from_free() adds the coordinates'
  // log prior density to `log_prior`.
  Vector to_free(const Hyper& hyper) const;
  Hyper from_free(const ConstVectorRef& free, double& log_prior) const;

  // Appends the hyperparameters as users see them: variances first, then the shape.
  void report(const Hyper& hyper, std::vector<double>& out) const;

 private:
  std::unique_ptr<const Structure> structure_;
  Indices node_;
  Matrix basis_;
  Indices mapped_;
  Vector averager_;
  Nugget nugget_;
  VariancePrior variance_prior_;
  VariancePrior nugget_prior_;
};

}  // namespace lcar

#endif  // LCAR_MODEL_TERM_H_
