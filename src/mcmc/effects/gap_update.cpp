#include "mcmc/effects/gap_update.h"

namespace lcar {

Gaps::Gaps(const Term& term) {
  constexpr int kRead = -1;
  Indices place(term.size());
  for (const int node : term.node()) place[node] = kRead;
  for (int node = 0; node < term.size(); ++node) {
    if (place[node] == kRead) continue;
    place[node] = count(nodes);
    nodes.push_back(node);
  }
  const Structure& structure = term.structure();
  Precision precision;
  structure.assemble(Shape(structure.shape_count(), 0.5), precision);
  int turn = 0;
  structure.visit_entries(precision, [&](const int i, const int j, double /*value*/) {
    if (place[i] != kRead && place[j] != kRead) {
      entries.push_back({place[i], place[j]});
      turns.push_back(turn);
    }
    ++turn;
  });
  turns.push_back(turn);
}

void GapUpdate::apply(State& state, const Proposal /*proposal*/, Rng& rng) {
  TermState& effects = state.terms[term_index_];
  const Structure& structure = term_.structure();
  Vector values(count(gaps_.entries));
  int turn = 0;
  int next = 0;
  structure.visit_entries(effects.precision,
                          [&](int /*i*/, int /*j*/, const double value) {
                            if (turn++ == gaps_.turns[next]) values[next++] = value;
                          });
  cholesky_.factorise(Vector(), values);
  const Vector pull =
      gather(structure.multiply(effects.precision, effects.smooth), gaps_.nodes);
  const Vector noise = std::sqrt(effects.hyper.smooth.value) * rng.normals(pull.size());
  const Vector step = cholesky_.colour(noise - cholesky_.whiten(pull));
  for (int k = 0; k < count(step); ++k) effects.smooth[gaps_.nodes[k]] += step[k];
  ++tally_.accepted;
}

}  // namespace lcar
