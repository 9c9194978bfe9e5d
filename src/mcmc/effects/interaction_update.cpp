#include "mcmc/effects/interaction_update.h"

#include <algorithm>
#include <cmath>

namespace lcar {
namespace {

// Added to the surrogate, relative to the prior, since a walk without data is singular.
constexpr double kJitter = 1e-6;

}  // namespace

InteractionUpdate::InteractionUpdate(const Context& context, const int term)
    : TermUpdate(context, term),
      structure_(term_.structure_as<Interaction>()),
      rows_(model_, term_),
      sides_(structure_.in_space() ? 2 : 1) {
  const int periods = structure_.periods();
  int most = 0;
  for (int first = 0; first < structure_.size(); first += periods) {
    most = std::max(most, rows_.of({first, first + periods}).size());
  }
  for (Side& side : sides_) side.log_kernel = side.eta = Vector::Zero(most);
  if (structure_.in_space()) sides_.back().sign = -1;
  for (Vector* array :
       {&line_, &pull_, &slope_, &weight_, &pivot_, &step_, &spread_, &noise_}) {
    array->setZero(periods);
  }
}

void InteractionUpdate::apply(State& state, const Proposal proposal, Rng& rng) {
  const int periods = structure_.periods();
  const int areas = structure_.areas();
  const int length = proposal == Proposal::kWalk ? 2 + rng.index(3)
                                                 : round_up(policy_.interaction_window);
  cuts_ = {0};
  for (int cut = 1 + rng.index(length); periods > length && cut < periods;
       cut += length) {
    cuts_.push_back(cut);
  }
  cuts_.push_back(periods);

  TermState& effects = state.terms[term_index_];
  // Scale moves would otherwise compound the rounding errors in the sums.
  if (proposal == Proposal::kWalk) structure_.project(effects.smooth);
  sums_ = structure_.sum_components(effects.smooth.data());
  // Half of the areas, from a random one on, are paired with the other half.
  const int moves = structure_.in_space() ? areas / 2 : areas;
  const int start = rng.index(areas);
  const int shift = rng.index(moves);
  rows_.visit(state, [&](Vector& eta, Vector& log_kernel) {
    for (int k = 0; k < moves; ++k) {
      sides_.back().area = (start + moves + (k + shift) % moves) % areas;
      sides_.front().area = (start + k) % areas;
      move_areas({effects, eta, log_kernel, state.extras, proposal, rng});
    }
  });
}

void InteractionUpdate::move_areas(const Sweep& sweep) {
  const double prior = coupling() / sweep.effects.hyper.smooth.value;
  bool current = false;  // Whether pull_ is up to date.
  for (int w = 1; w < count(cuts_); ++w) {
    window_ = {cuts_[w - 1], cuts_[w]};
    if (structure_.in_time() && window_.size() < 2) continue;
    if (!current) {
      pull_.setZero();
      for (const Side& side : sides_) {
        structure_.pull_in_space(sweep.effects.smooth.data(), sums_, side.area, line_);
        pull_ -= side.sign / sweep.effects.hyper.smooth.value * line_;
      }
      structure_.pull_in_time(pull_);
    }
    condition(sweep, prior);
    const double log_ratio = propose(sweep, prior);
    const double gain = log_likelihood_gain(sweep);
    current = sweep.proposal != Proposal::kStart && !accept(log_ratio + gain, sweep.rng);
    if (!current) commit(sweep);
  }
}

// d' R d for the precision in space, where d holds the sides' signs.
double InteractionUpdate::coupling() const {
  const Vector& diagonal = structure_.space().precision().diagonal;
  const int i = sides_.front().area;
  const int j = sides_.back().area;
  if (i == j) return diagonal[i];
  const int own = structure_.component(i);
  const int other = structure_.component(j);
  if (own != other) {
    return diagonal[i] + diagonal[j] + structure_.level(own) + structure_.level(other);
  }
  const Adjacency& adjacency = structure_.space().layout().adjacency;
  const int* neighbour = adjacency.neighbour.data();
  const auto links =
      std::count(neighbour + adjacency.start[i], neighbour + adjacency.start[i + 1], j);
  return diagonal[i] + diagonal[j] + 2.0 * links;
}

// Sets slope_ and weight_.
void InteractionUpdate::condition(const Sweep& sweep, const double prior) {
  const int size = window_.size();
  const double jitter = kJitter * prior;
  slope_.head(size).setZero();
  weight_.head(size).setZero();
  for (const Side& side : sides_) {
    const Range nodes = nodes_of(side);
    weight_.head(size).array() += part(rows_.node_weight, nodes).array() + jitter;
    slope_.head(size) -= side.sign * jitter * part(sweep.effects.smooth, nodes);
    const Range rows = rows_.of(nodes);
    for (int i = rows.begin; i < rows.end; ++i) {
      slope_[rows_.node[i] - nodes.begin] +=
          side.sign * rows_.weight_of(i) *
          (rows_.surrogate.linear[i] - rows_.surrogate.weight[i] * sweep.eta[i]);
    }
  }
}

// Sets step_, and returns all of the acceptance ratio but the likelihood.
double InteractionUpdate::propose(const Sweep& sweep, const double prior) {
  const int size = window_.size();
  const bool walks = sweep.proposal == Proposal::kWalk;
  const double link = structure_.in_time() ? prior : 0;
  const auto diagonal = part(structure_.time_diagonal(), window_);
  const auto pull = part(pull_, window_);
  auto step = step_.head(size);

  // The precision is L D L', with -link * pivot_[t - 1] below L's diagonal.
  double carry = 0;
  double solved = 0;
  double ones = 0;
  for (int t = 0; t < size; ++t) {
    step[t] = solved = (walks ? 0 : slope_[t] + pull[t]) + carry * solved;
    spread_[t] = ones = 1 + carry * ones;
    pivot_[t] = 1 / (prior * diagonal[t] + weight_[t] - carry * link);
    carry = link * pivot_[t];
  }
  sweep.rng.fill_normal(noise_.head(size));
  const auto pivot = pivot_.head(size).array();
  step = step.array() * pivot + noise_.head(size).array() * pivot.sqrt();
  if (structure_.in_time()) {
    spread_.head(size).array() *= pivot;
    for (int t = size - 2; t >= 0; --t) {
      step[t] += link * pivot_[t] * step[t + 1];
      spread_[t] += link * pivot_[t] * spread_[t + 1];
    }
    step -= step.sum() / spread_.head(size).sum() * spread_.head(size);
    step.array() -= step.mean();  // Removes the rounding error in its sum.
  }
  if (!walks) {
    return step.dot(0.5 * weight_.head(size).cwiseProduct(step) - slope_.head(size));
  }
  step *= 2.4 / std::sqrt(size);
  return step.dot(pull - 0.5 * prior * diagonal.cwiseProduct(step)) +
         link * step.head(size - 1).dot(step.tail(size - 1));
}

double InteractionUpdate::log_likelihood_gain(const Sweep& sweep) {
  double gain = 0;
  for (Side& side : sides_) {
    const Range nodes = nodes_of(side);
    const Range rows = rows_.of(nodes);
    for (int i = rows.begin; i < rows.end; ++i) {
      side.eta[i - rows.begin] = sweep.eta[i] + side.sign * rows_.weight_of(i) *
                                                    step_[rows_.node[i] - nodes.begin];
    }
    auto log_kernel = side.log_kernel.head(rows.size());
    rows_.likelihood->log_kernel(rows.begin, side.eta.head(rows.size()), sweep.extras,
                                 log_kernel);
    gain += (log_kernel - part(sweep.log_kernel, rows)).sum();
  }
  return gain;
}

void InteractionUpdate::commit(const Sweep& sweep) {
  const auto step = step_.head(window_.size());
  for (const Side& side : sides_) {
    const Range rows = rows_.of(nodes_of(side));
    part(sweep.effects.smooth, nodes_of(side)) += side.sign * step;
    sums_.col(structure_.component(side.area)).segment(window_.begin, window_.size()) +=
        side.sign * step;
    part(sweep.eta, rows) = side.eta.head(rows.size());
    part(sweep.log_kernel, rows) = side.log_kernel.head(rows.size());
  }
}

}  // namespace lcar
