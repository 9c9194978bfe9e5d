#include "laplace/approximation.h"

#include <cmath>
#include <utility>

#include "laplace/design.h"
#include "laplace/row_summary.h"
#include "math/ordering.h"
#include "math/symmetric_eigen.h"

namespace lcar {
namespace {

struct Draw {
  Vector summary;
  Hypers hyper;
  std::vector<Vector> effects;  // Empty unless they are kept.
  Vector predictive;            // Likewise.
};

// The matrix F for which F'x is the summary, and where each term is in that.
struct Summariser {
  explicit Summariser(const Latent& latent)
      : values(latent.model().terms.size()), level(values.size()) {
    const std::vector<Term>& terms = latent.model().terms;
    int size = latent.beta().size();
    for (int t = 0; t < count(terms); ++t) {
      values[t].begin = size;
      values[t].end = size += terms[t].keeps_every_draw() ? terms[t].size() : 0;
    }
    levels.begin = size;
    for (int t = 0; t < count(terms); ++t) level[t] = terms[t].has_level() ? size++ : -1;
    levels.end = size;

    f.setZero(latent.size(), size);
    f.block(latent.beta().begin, 0, latent.beta().size(), latent.beta().size())
        .setIdentity();
    for (int t = 0; t < count(terms); ++t) {
      const Range own = values[t];
      f.block(latent.place(t).smooth.begin, own.begin, own.size(), own.size())
          .setIdentity();
      if (level[t] >= 0) f.col(level[t]) = latent.averager(t);
    }
  }

  Matrix f;
  std::vector<Range> values;  // By term.
  Indices level;              // By term, or -1.
  Range levels;
};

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

// The Gaussian at one point of the design, and what it implies for the summary. Of that,
// only the levels depend on the Gaussian's constrained part.
class Component {
 public:
  Component(const ModeFinder& finder, const Summariser& summariser)
      : finder_(finder),
        summariser_(summariser.f),
        levels_(summariser.levels),
        conditional_(finder),
        mean_(summariser_.transpose() * conditional_.mean),
        own_(finder.gaussian().factor().cols()),
        factor_(Matrix::Zero(mean_.size(), own_ + levels_.size())),
        with_levels_(summariser_.rightCols(levels_.size())) {
    factor_.leftCols(own_) = summariser_.transpose() * finder.gaussian().factor();
    if (levels_.size() == 0) return;
    for (int k = 0; k < levels_.size(); ++k) {
      with_levels_.col(k) = finder.gaussian().solve_constrained(with_levels_.col(k));
    }
    const SymmetricEigen eigen(summariser_.rightCols(levels_.size()).transpose() *
                               with_levels_);
    factor_.bottomRightCorner(levels_.size(), levels_.size()) =
        eigen.vectors * eigen.values.cwiseAbs().cwiseSqrt().asDiagonal();
  }

  const Conditional& conditional() const { return conditional_; }
  const Vector& mean() const { return mean_; }
  Matrix covariance() const { return factor_ * factor_.transpose(); }

  // The leading term of the skewness of one combination of the summary.
  double skewness(const Vector& combination) const {
    const Vector along =
        finder_.gaussian().factor() * (factor_.leftCols(own_).transpose() * combination) +
        with_levels_ * part(combination, levels_);
    const double variance = along.dot(summariser_ * combination);
    const Vector with_eta = finder_.latent().to_rows(along) / std::sqrt(variance);
    double sum = (conditional_.third.array() * with_eta.array().cube()).sum();
    // A nonlinear predictor skews the posterior, even under a Gaussian likelihood.
    const Latent& latent = finder_.latent();
    const Vector beta = part(finder_.mode(), latent.beta());
    for (const auto& [direction, curvature] : latent.model().exposure->curvature(beta)) {
      const double alpha = direction.dot(part(along, latent.beta()));
      sum -= 3 * alpha * alpha / variance *
             with_eta.dot(curvature.cwiseProduct(finder_.derivatives().weight));
    }
    return sum;
  }

  void draw_summary(Draw& draw, Rng& rng) const {
    draw.summary = mean_;
    if (factor_.size() > 0) draw.summary += factor_ * rng.normals(factor_.cols());
  }

  void draw_whole(const std::vector<Draw*>& draws, Rng& rng) const {
    const Latent& latent = finder_.latent();
    const Gaussian& gaussian = finder_.gaussian();
    Matrix x = gaussian.draw_constrained(count(draws), rng);
    x.noalias() += gaussian.factor() * rng.normals(own_, count(draws));
    x.colwise() += conditional_.mean;
    for (int k = 0; k < count(draws); ++k) {
      draws[k]->summary = summariser_.transpose() * x.col(k);
      for (int t = 0; t < count(latent.model().terms); ++t) {
        draws[k]->effects.push_back(latent.effects(x.col(k), t));
      }
    }
  }

 private:
  const ModeFinder& finder_;
  const Matrix& summariser_;
  Range levels_;
  Conditional conditional_;
  Vector mean_;
  Index own_;           // The columns of factor_ that come from the Gaussian's own.
  Matrix factor_;       // A root of the summary's covariance.
  Matrix with_levels_;  // The constrained part's covariance with the levels.
};

void store(const Model& model, const Summariser& summariser, std::vector<Draw>& made,
           std::vector<Draws>& chains) {
  const int each = count(made) / count(chains);
  for (int k = 0; k < count(made); ++k) {
    Draw draw = std::move(made[k]);
    Draws& chain = chains[k / each];
    draw.effects.resize(model.terms.size());
    for (int t = 0; t < count(model.terms); ++t) {
      const Term& term = model.terms[t];
      if (term.keeps_every_draw())
        draw.effects[t] = part(draw.summary, summariser.values[t]);
      const double level = term.has_level() ? draw.summary[summariser.level[t]] : 0;
      chain.add_term(term, draw.hyper.terms[t], Vector::Constant(1, level),
                     draw.effects[t]);
    }
    chain.add_effects("predictive", "", draw.predictive);
    chain.finish(model, draw.summary.head(model.x.cols()),
                 model.likelihood->extras(draw.hyper.dispersion));
  }
}

}  // namespace

Approximation approximate(const Model& model, const DrawSettings& settings,
                          const int draws, const Matrix& combinations, Monitor& monitor) {
  constexpr int kBatch = 32;  // Draws of the effects that are made together.
  Latent latent(model);
  ModeFinder finder(latent, model.likelihood->start(), monitor);
  const Design design(finder, {}, {});
  const Summariser summariser(latent);

  Approximation result;
  for (int chain = 0; chain < settings.chains; ++chain) {
    result.chains.emplace_back().plan(draws, settings.kept_effects);
  }
  Rng rng(settings.seed, 0);
  std::vector<Draw> made(static_cast<std::size_t>(settings.chains) * draws);
  const std::vector<Indices> allotted = allot(design.points(), count(made), rng);
  RowSummary rows;
  Mixture<Matrix> moments;
  Mixture<Vector> next_order;
  Vector skewness = Vector::Zero(combinations.cols());
  for (int k = 0; k < count(design.points()); ++k) {
    const Design::Point& point = design.points()[k];
    finder.find(design.hyper(point));
    const Component component(finder, summariser);
    const Vector predictive =
        gather(rows.add(point.weight, finder, component.conditional()), model.position);
    moments.add(point.weight, component.mean(), component.covariance());
    next_order.add(point.weight, Vector::Constant(1, component.conditional().next_order),
                   Vector::Zero(1));
    for (Index c = 0; c < skewness.size(); ++c) {
      skewness[c] += point.weight * component.skewness(combinations.col(c));
    }
    std::vector<Draw*> batch;
    for (const int index : allotted[k]) {
      made[index].hyper = design.draw(point, rng);
      if (index % draws % result.chains.front().stride() == 0) {
        batch.push_back(&made[index]);
        if (settings.predictive) made[index].predictive = predictive;
      } else {
        component.draw_summary(made[index], rng);
      }
      if (count(batch) == kBatch || index == allotted[k].back()) {
        component.draw_whole(std::exchange(batch, {}), rng);
        monitor.check();
      }
    }
    monitor.step(count(allotted[k]));
  }
  store(model, summariser, made, result.chains);
  result.pointwise = rows.result();
  result.mean = moments.mean();
  result.covariance = moments.covariance();
  result.hyper_error =
      std::max(std::sqrt(std::abs(next_order.covariance()[0])), design.error());
  result.skewness = skewness.size() > 0 ? skewness.cwiseAbs().maxCoeff() : 0;
  result.points = count(design.points());
  return result;
}

}  // namespace lcar
