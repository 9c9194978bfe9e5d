#include "model/model.h"

#include "math/ordering.h"

namespace lcar {

Model::Model(const ModelSpec& spec, Monitor& monitor) : prior(spec.prior) {
  for (const TermSpec& term : spec.terms) terms.emplace_back(term, monitor);
  order = order_by(count(spec.response.y), [&](const int row) {
    return terms.empty() || terms.front().has_basis() ? 0 : terms.front().node()[row];
  });
  for (Term& term : terms) term.reorder_rows(order);
  response = spec.response.select(order);
  likelihood = make_likelihood(response);
  x = gather_rows(spec.x, order);
}

}  // namespace lcar
