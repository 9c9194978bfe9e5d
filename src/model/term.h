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
  std::string structure;
  Graph graph;
  Indices node;  // By row.
  Nugget nugget = Nugget::kNone;
  VariancePrior variance_prior;
  VariancePrior nugget_prior;
  std::optional<double> rho;  // Leroux, when fixed.
  Vector log_det;             // LCAR.
  double epsilon = 0;         // LCAR.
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

  // The node of each row.
  const Indices& node() const { return node_; }
  void reorder_rows(const Indices& order);

  // The node of each area or period of the spec's graph; the global effect has none.
  const Indices& mapped() const { return mapped_; }

  // The log prior density of the logarithms of the variances, up to a constant.
  double log_prior(const Variance& smooth, const Variance& nugget) const;

  // Variances that the prior allows, near the guesses, and the given shape.
  Hyper admit(double smooth, double nugget, Shape shape) const;

  // Appends the hyperparameters as users see them: variances first, then the shape.
  void report(const Hyper& hyper, std::vector<double>& out) const;

 private:
  std::unique_ptr<const Structure> structure_;
  Indices node_;
  Indices mapped_;
  Nugget nugget_;
  VariancePrior variance_prior_;
  VariancePrior nugget_prior_;
};

}  // namespace lcar

#endif  // LCAR_MODEL_TERM_H_
