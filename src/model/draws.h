// The draws that an engine hands back.
#ifndef LCAR_MODEL_DRAWS_H_
#define LCAR_MODEL_DRAWS_H_

#include "model/model.h"

namespace lcar {

struct DrawSettings {
  std::uint64_t seed = 0;
  int chains = 1;
  int kept_effects = 1;  // The most draws of the effects that each chain keeps.
};

// One chain's draws. Every draw of the parameters is kept, but only every stride-th
// draw of the effects.
class Draws {
 public:
  explicit Draws(const Model& model) : model_(model) {}

  // Sets the stride so that at most `kept` of `total` draws hold effects.
  void plan(int total, int kept);

  // Whether the next draw keeps its effects.
  bool wants_effects() const { return size_ % stride_ == 0; }

  // Appends beta, each term's reported hyperparameters, the `others`, and last `level`,
  // the sum of the terms' means.
  void add(const Vector& beta, const std::vector<const Hyper*>& hyper,
           const std::vector<double>& others, double level);

  // Call before add(), if wants_effects(). `effects` is by term, in layout order. If the
  // model has an intercept, those without a basis are stored less their mean. The
  // `others` are stored after them, as they are.
  void add_effects(const std::vector<Vector>& effects, const std::vector<Vector>& others);

  int size() const { return size_; }
  int stride() const { return stride_; }
  int variables() const {
    return size_ > 0 ? static_cast<int>(values_.size() / size_) : 0;
  }
  double value(const int draw, const int variable) const {
    return values_[static_cast<std::size_t>(draw) * variables() + variable];
  }

  // By kept draw, then by term, in the order of the spec's graph.
  const std::vector<std::vector<Vector>>& effects() const { return effects_; }

 private:
  const Model& model_;
  int size_ = 0;
  int stride_ = 1;
  std::vector<double> values_;
  std::vector<std::vector<Vector>> effects_;
};

}  // namespace lcar

#endif  // LCAR_MODEL_DRAWS_H_
