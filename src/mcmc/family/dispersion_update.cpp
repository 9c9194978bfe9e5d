#include "mcmc/family/dispersion_update.h"

#include "math/slice.h"

namespace lcar {

DispersionUpdate::DispersionUpdate(const Context& context)
    : Update(context),
      widths_(model_.likelihood->extras(1).dispersion.size(),
              StepSize(3 / std::sqrt(model_.rows()))) {}

void DispersionUpdate::tune() {
  for (StepSize& width : widths_) width.adjust(0.35, 5);
  settled_ = tuning_->visits.size() > 8;
}

void DispersionUpdate::apply(State& state, const Proposal proposal, Rng& rng) {
  const auto log_density = [&](const RowState& rows) {
    return rows.log_kernel.sum() + model_.log_dispersion_weight(rows.extras.dispersion);
  };
  for (int g = 0; g < count(widths_); ++g) {
    RowState proposed{state.eta, state.extras, {}};
    const auto move_to = [&](const double log_dispersion) {
      proposed.extras.dispersion[g] = std::exp(log_dispersion);
      proposed.evaluate(model_);
      return log_density(proposed);
    };
    const double from = std::log(state.extras.dispersion[g]);
    if (proposal == Proposal::kWalk || !settled_) {
      move_to(slice_real(move_to, from, 1, rng));
      accept(proposed, 0, state, rng);
    } else {
      const double log_ratio =
          move_to(from + widths_[g].value() * rng.jump()) - log_density(state);
      widths_[g].record(accept(proposed, log_ratio, state, rng));
    }
  }
}

}  // namespace lcar
