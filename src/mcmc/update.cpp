#include "mcmc/update.h"

#include <utility>

#include "math/pack.h"

namespace lcar {

void Update::retune(const Tuning& tuning) {
  tuning_ = &tuning;
  is_tuned_ = tally_.attempt([&] { tune(); });
  at_tuning_ = tally_;
}

std::optional<bool> Update::was_accepted(const double rate, const int least) const {
  const auto passed = static_cast<double>(tally_.accepted - at_tuning_.accepted);
  const double tried = passed + static_cast<double>(tally_.refused - at_tuning_.refused);
  if (tried < least) return {};
  return passed > rate * tried;
}

// If tuning failed, so does every proposal that would have used it.
void Update::run(State& state, const Proposal proposal, Rng& rng) {
  if (!runs(proposal)) return;
  if (is_tuned_) {
    tally_.attempt([&] { apply(state, proposal, rng); });
  } else {
    ++tally_.failed;
  }
}

bool Update::accept(RowState& proposed, const double log_ratio, State& state, Rng& rng) {
  if (!accept(log_ratio, rng)) return false;
  std::swap<RowState>(state, proposed);
  return true;
}

bool Update::accept(const Change& change, const double log_ratio, State& state,
                    Rng& rng) {
  const bool moves_beta = change.beta.size() > 0;
  RowState proposed{state.eta + change.eta, state.extras, {}};
  const Vector before =
      moves_beta ? nonlinear_part(model_, *tuning_, state.beta) : Vector();
  Vector tangent;  // The state's eta, linearised, if that differs.
  if (before.size() > 0) {
    tangent = state.eta - before;
    proposed.eta += nonlinear_part(model_, *tuning_, state.beta + change.beta) - before;
  }
  proposed.evaluate(model_);
  const Surrogate& surrogate = change.surrogate ? *change.surrogate : tuning_->surrogate;
  // The gain in the log-likelihood, less the gain that the surrogate expected.
  const double unexpected = sum_packs(
      model_.rows(),
      [from = (tangent.size() > 0 ? tangent : state.eta).data(), step = change.eta.data(),
       current = state.log_kernel.data(), next = proposed.log_kernel.data(),
       linear = surrogate.linear.data(), weight = surrogate.weight.data(),
       strength = change.strength](const auto at) LCAR_INLINE {
        const auto slope = at(linear) - at(weight) * (at(from) + 0.5 * at(step));
        return at(next) - at(current) - strength * at(step) * slope;
      });
  if (!accept(proposed, log_ratio + unexpected, state, rng)) return false;
  if (moves_beta) state.beta += change.beta;
  return true;
}

}  // namespace lcar
