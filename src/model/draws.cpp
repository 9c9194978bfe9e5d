#include "model/draws.h"

#include <utility>

namespace lcar {

void Draws::plan(const int total, const int kept) {
  while ((total - 1) / stride_ >= kept) {
    stride_ *= 2;
    const std::size_t left = (effects_.size() + 1) / 2;
    for (std::size_t k = 1; k < left; ++k) effects_[k] = std::move(effects_[2 * k]);
    effects_.resize(left);
  }
}

void Draws::add(const Vector& beta, const std::vector<const Hyper*>& hyper,
                const std::vector<double>& others, const double level) {
  values_.insert(values_.end(), beta.data(), beta.data() + beta.size());
  for (int t = 0; t < count(hyper); ++t) model_.terms[t].report(*hyper[t], values_);
  values_.insert(values_.end(), others.begin(), others.end());
  values_.push_back(level);
  ++size_;
}

void Draws::add_effects(const std::vector<Vector>& effects,
                        const std::vector<Vector>& others) {
  std::vector<Vector>& kept = effects_.emplace_back();
  for (int t = 0; t < count(effects); ++t) {
    Vector& mapped = kept.emplace_back(gather(effects[t], model_.terms[t].mapped()));
    if (!model_.level.isZero(0) && !model_.terms[t].has_basis())
      mapped.array() -= mapped.mean();
  }
  kept.insert(kept.end(), others.begin(), others.end());
}

}  // namespace lcar
