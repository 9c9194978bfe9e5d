#include "laplace/approximation.h"

#include <cmath>
#include <utility>

#include "laplace/design.h"
#include "laplace/row_summary.h"
#include "math/ordering.h"

namespace lcar {
namespace {

struct Draw {
  Vector summary;  // beta, then the level.
  Hypers hyper;
  std::vector<Vector> effects;  // Empty unless they are kept.
};

// The matrix F for which F'x is beta followed by the level.
Matrix summariser(const Latent& latent) {
  const int p = latent.beta().size();
  Matrix f = Matrix::Zero(latent.size(), p + 1);
  f.block(latent.beta().begin, 0, p, p).setIdentity();
  for (int t = 0; t < count(latent.model().terms); ++t) f.col(p) += latent.averager(t);
  return f;
}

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

// The Gaussian at one point of the design, and what it implies for beta and the level.
class Component {
 public:
  Component(const ModeFinder& finder, const Matrix& summariser)
      : finder_(finder),
        summariser_(summariser),
        conditional_(finder),
        mean_(summariser.transpose() * conditional_.mean),
        factor_(summariser.transpose() * finder.gaussian().factor()),
        level_(finder.gaussian().solve_constrained(summariser.rightCols(1))),
        level_variance_(std::abs(level_.dot(summariser.rightCols(1).col(0)))) {}

  const Conditional& conditional() const { return conditional_; }
  const Vector& mean() const { return mean_; }

  Matrix covariance() const {
    Matrix result = factor_ * factor_.transpose();
    result(result.rows() - 1, result.cols() - 1) += level_variance_;
    return result;
  }

  // The leading term of the skewness of one combination of beta and the level.
  double skewness(const Vector& combination) const {
    const Vector along =
        finder_.gaussian().factor() * (factor_.transpose() * combination) +
        combination.tail(1)[0] * level_;
    const double variance = along.dot(summariser_ * combination);
    const Vector with_eta = finder_.latent().to_rows(along) / std::sqrt(variance);
    return (conditional_.third.array() * with_eta.array().cube()).sum();
  }

  void draw_summary(Draw& draw, Rng& rng) const {
    draw.summary = mean_ + factor_ * rng.normals(factor_.cols());
    draw.summary.tail(1)[0] += std::sqrt(level_variance_) * rng.normal();
  }

  void draw_whole(const std::vector<Draw*>& draws, Rng& rng) const {
    const Latent& latent = finder_.latent();
    const Gaussian& gaussian = finder_.gaussian();
    Matrix x = gaussian.draw_constrained(count(draws), rng);
    x.noalias() += gaussian.factor() * rng.normals(factor_.cols(), count(draws));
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
  Conditional conditional_;
  Vector mean_;
  Matrix factor_;
  Vector level_;  // The constrained part's covariance with the level.
  double level_variance_;
};

void store(const Likelihood& likelihood, std::vector<Draw>& made,
           std::vector<Draws>& chains) {
  const int each = count(made) / count(chains);
  for (int k = 0; k < count(made); ++k) {
    const Draw draw = std::move(made[k]);
    Draws& chain = chains[k / each];
    if (chain.wants_effects()) chain.add_effects(draw.effects, {});
    const Index p = draw.summary.size() - 1;
    std::vector<const Hyper*> hyper;
    for (const Hyper& value : draw.hyper.terms) hyper.push_back(&value);
    std::vector<double> others;
    if (likelihood.has_dispersion())
      others.push_back(likelihood.report(draw.hyper.dispersion));
    chain.add(draw.summary.head(p), hyper, others, draw.summary[p]);
  }
}

}  // namespace

Approximation approximate(const Model& model, const DrawSettings& settings,
                          const int draws, const Matrix& combinations, Monitor& monitor) {
  constexpr int kBatch = 32;  // Draws of the effects that are made together.
  Latent latent(model);
  ModeFinder finder(latent, model.likelihood->start(), monitor);
  const Design design(finder, {}, {});
  const Matrix f = summariser(latent);

  Approximation result;
  for (int chain = 0; chain < settings.chains; ++chain) {
    result.chains.emplace_back(model).plan(draws, settings.kept_effects);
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
    const Component component(finder, f);
    rows.add(point.weight, finder, component.conditional());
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
  store(*model.likelihood, made, result.chains);
  result.pointwise = rows.result();
  result.mean = moments.mean();
  result.covariance = moments.covariance();
  result.hyper_error = std::sqrt(std::abs(next_order.covariance()[0]));
  result.skewness = skewness.size() > 0 ? skewness.cwiseAbs().maxCoeff() : 0;
  result.points = count(design.points());
  return result;
}

}  // namespace lcar
