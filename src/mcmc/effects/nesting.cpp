#include "mcmc/effects/nesting.h"

namespace lcar {

std::optional<Nesting> Nesting::find(const Model& model, const int coarse,
                                     const int fine) {
  const Term& outer = model.terms[coarse];
  const Term& inner = model.terms[fine];
  if (outer.has_basis() || inner.has_basis() || outer.structure().is_constrained())
    return {};
  Nesting nesting{coarse, fine, Indices(inner.size()), Vector::Zero(inner.size()),
                  inner.structure().is_constrained()};
  std::vector<bool> seen(inner.size());
  for (int i = 0; i < model.rows(); ++i) {
    if (inner.weight(i) == 0) {
      if (outer.weight(i) != 0) return {};
      continue;
    }
    const int k = inner.node()[i];
    const double ratio = outer.weight(i) / inner.weight(i);
    const int owner = ratio == 0 ? 0 : outer.node()[i];
    if (seen[k] && (nesting.owner[k] != owner || nesting.ratio[k] != ratio)) return {};
    seen[k] = true;
    nesting.owner[k] = owner;
    nesting.ratio[k] = ratio;
  }
  if (!nesting.centred) return nesting;

  // Any step that sums to zero must keep the constraints. One without a pattern tells.
  Vector step = Vector::LinSpaced(outer.size(), 1, outer.size()).array().square().sin();
  step.array() -= step.mean();
  const Vector change = nesting.to_fine(step);
  Vector allowed = change;
  inner.structure().project(allowed);
  if ((allowed - change).norm() > 1e-12 * change.norm()) return {};
  return nesting;
}

}  // namespace lcar
