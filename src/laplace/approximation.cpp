#include "laplace/approximation.h"

#include <cmath>
#include <mutex>
#include <utility>

#include "laplace/component.h"
#include "laplace/design.h"
#include "laplace/row_summary.h"
#include "math/ordering.h"

namespace lcar {
namespace {

// The draws that each point makes: a systematic sample, in random order.
std::vector<Indices> allot(const std::vector<Design::Point>& points, const int total,
                           Rng& rng) {
  const Vector keys = rng.normals(total);
  const Indices shuffled = order_by(total, [&](const int k) { return keys[k]; });
  std::vector<Indices> allotted(points.size());
  double reached = rng.uniform();
  for (int k = 0, next = 0; k < count(points); ++k) {
    reached += points[k].weight * total;
    while (next < total && (next + 1 <= reached || k + 1 == count(points))) {
      allotted[k].push_back(shuffled[next++]);
    }
  }
  return allotted;
}

// Puts the draws into the chains, in any order and from any thread.
class Recorder {
 public:
  Recorder(const Model& model, const Summariser& summariser, const int each,
           std::vector<Draws>& chains)
      : model_(model), summariser_(summariser), each_(each), chains_(chains) {}

  bool keeps_effects(const int index) const {
    return index % each_ % chains_.front().stride() == 0;
  }

  void record(const int index, const int point, const Hypers& hyper,
              Component::Draw draw) {
    const std::lock_guard<std::mutex> lock(mutex_);
    Draws& chain = chains_[index / each_];
    chain.go_to(index % each_);
    draw.effects.resize(model_.terms.size());
    for (int t = 0; t < count(model_.terms); ++t) {
      const Term& term = model_.terms[t];
      if (term.keeps_every_draw())
        draw.effects[t] = part(draw.summary, summariser_.values[t]);
      const double level = term.has_level() ? draw.summary[summariser_.level[t]] : 0;
      chain.add_term(term, hyper.terms[t], Vector::Constant(1, level), draw.effects[t]);
    }
    chain.add_effects("point", "", Vector::Constant(1, point + 1));
    chain.finish(model_, draw.summary.head(model_.x.cols()),
                 model_.likelihood->extras(hyper.dispersion));
  }

 private:
  const Model& model_;
  const Summariser& summariser_;
  int each_;  // The draws in a chain.
  std::vector<Draws>& chains_;
  std::mutex mutex_;
};

// Makes the `allotted` draws of point `k`.
void make_draws(const Design& design, const int k, const Component& component,
                const Indices& allotted, Recorder& recorder, Rng& rng, Monitor& monitor) {
  constexpr int kBatch = 8;  // Draws of the effects that are made together.
  const auto record = [&](const int index, Component::Draw draw) {
    recorder.record(index, k, design.draw(design.points()[k], rng), std::move(draw));
    monitor.step();
  };
  Indices whole;
  for (const int index : allotted) {
    if (recorder.keeps_effects(index)) {
      whole.push_back(index);
    } else {
      record(index, component.draw_summary(rng));
    }
  }
  for_runs(count(whole), kBatch, [&](const Range batch) {
    int next = batch.begin;
    for (Component::Draw& draw : component.draw_whole(batch.size(), rng)) {
      record(whole[next++], std::move(draw));
    }
  });
}

// What one worker adds up over its points.
struct Totals {
  void merge(const Totals& other) {
    rows.merge(other.rows);
    moments.merge(other.moments);
    next_order.merge(other.next_order);
    skewness += other.skewness;
  }

  Vector skewness;
  RowSummary rows;
  Mixture<Matrix> moments;
  Mixture<Vector> next_order;
};

}  // namespace

Approximation approximate(const Model& model, const DrawSettings& settings,
                          const int draws, const Matrix& combinations, const int cores,
                          Monitor& monitor) {
  Finders finders(model, model.likelihood->start(), cores, monitor);
  const Design design(finders, {}, {});
  const Summariser summariser(finders.latent());

  Approximation result;
  result.points = count(design.points());
  result.predictive.resize(settings.predictive ? model.rows() : 0, result.points);
  for (int chain = 0; chain < settings.chains; ++chain) {
    result.chains.emplace_back().plan(draws, settings.kept_effects);
  }
  Recorder recorder(model, summariser, draws, result.chains);
  Rng shuffler(settings.seed, 0);
  const std::vector<Indices> allotted =
      allot(design.points(), settings.chains * draws, shuffler);
  const int workers = std::min(finders.workers(), result.points);
  std::vector<Totals> totals(workers, {Vector::Zero(combinations.cols()), {}, {}, {}});
  finders.share(workers, [&](const int worker, ModeFinder& finder) {
    Rng rng(settings.seed, 1 + worker);
    Totals& own = totals[worker];
    const Range points = design.share(worker, workers);
    for (int k = points.begin; k < points.end; ++k) {
      const double weight = design.points()[k].weight;
      finder.find(design.hyper(design.points()[k]));
      const Component component(finder, summariser);
      const Vector predictive = own.rows.add(weight, finder, component.conditional());
      if (settings.predictive)
        result.predictive.col(k) = gather(predictive, model.position);
      own.moments.add(weight, component.mean(), component.covariance());
      own.next_order.add(weight, Vector::Constant(1, component.conditional().next_order),
                         Vector::Zero(1));
      own.skewness += weight * component.skewness(combinations);
      make_draws(design, k, component, allotted[k], recorder, rng, monitor);
    }
  });

  Totals& all = totals.front();
  for (int worker = 1; worker < workers; ++worker) all.merge(totals[worker]);
  result.pointwise = all.rows.result();
  result.mean = all.moments.mean();
  result.covariance = all.moments.covariance();
  result.hyper_error =
      std::max(std::sqrt(std::abs(all.next_order.covariance()[0])), design.error());
  result.skewness = all.skewness.size() > 0 ? all.skewness.cwiseAbs().maxCoeff() : 0;
  return result;
}

}  // namespace lcar
