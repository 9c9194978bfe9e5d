#include "laplace/adaptive.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "graph/moran.h"
#include "laplace/conditional.h"
#include "laplace/design.h"
#include "math/ordering.h"

namespace lcar {
namespace {

// What one fit passes to the next. Rows and nodes are in the order of the spec.
struct Fit {
  Vector centre;  // Of the hyperparameters.
  Vector eta;
  std::vector<Mixture<Vector>> effects;  // Centred, for each term that adapts.
  double dispersion = 0;
};

void add_centred(const double weight, const ModeFinder& finder,
                 const Conditional& conditional, const int term,
                 Mixture<Vector>& mixture) {
  const Latent& latent = finder.latent();
  const Vector f = latent.averager(term);
  const Vector with_level = finder.gaussian().solve(f);
  const auto mapped = [&](const Vector& x) {
    return gather(part(x, latent.place(term).smooth),
                  latent.model().terms[term].mapped());
  };
  const Vector variance = conditional.variances.element - 2 * with_level;
  mixture.add(weight, mapped(conditional.mean).array() - f.dot(conditional.mean),
              mapped(variance).array() + f.dot(with_level));
}

// An effect's interval depends little on the hyperparameters, so a coarse grid serves.
Fit fit_graph(const ModelSpec& spec, const Indices& terms, const Fit& previous,
              Monitor& monitor) {
  constexpr Resolution kCoarse{1.7, 4};
  const Model model(spec, monitor);
  Finders finders(model,
                  previous.eta.size() > 0 ? gather(previous.eta, model.order)
                                          : model.likelihood->start(),
                  1, monitor);
  const Design design(finders, previous.centre, kCoarse);
  Fit fit{design.centre(), Vector::Zero(model.rows()), {}};
  fit.effects.resize(terms.size());
  finders.share(1, [&](int /*worker*/, ModeFinder& finder) {
    for (const Design::Point& point : design.points()) {
      finder.find(design.hyper(point));
      const Conditional conditional(finder);
      fit.dispersion += point.weight * finder.dispersion();
      fit.eta += point.weight * conditional.eta;
      for (int k = 0; k < count(terms); ++k) {
        add_centred(point.weight, finder, conditional, terms[k], fit.effects[k]);
      }
    }
  });
  fit.eta = gather(fit.eta, model.position);
  return fit;
}

std::vector<bool> disjoint_edges(const Graph& graph, const Mixture<Vector>& effects,
                                 const double quantile) {
  const Vector mean = effects.mean();
  const Vector reach = quantile * effects.covariance().cwiseAbs().cwiseSqrt();
  std::vector<bool> disjoint;
  disjoint.reserve(graph.edges.size());
  for (const auto& [k, j] : graph.edges) {
    disjoint.push_back(std::abs(mean[k] - mean[j]) > reach[k] + reach[j]);
  }
  return disjoint;
}

// Rows that share a cell are pooled. A cell without rows gets NaN.
double residual_moran(const ModelSpec& spec, const AdaptiveSettings& settings,
                      const Fit& fit) {
  const Derivatives at =
      make_distribution(spec.response)->derivatives(fit.eta, fit.dispersion);
  const int cells = settings.residual_graph.size;
  return moran(settings.residual_graph,
               sum_by(at.gradient, settings.cell, cells)
                   .cwiseQuotient(sum_by(at.weight, settings.cell, cells).cwiseSqrt()));
}

}  // namespace

Adaptation adapt(ModelSpec spec, const AdaptiveSettings& settings, Monitor& monitor) {
  Adaptation result;
  Removal next;
  const auto structure = [&](const int k) -> StructureSpec& {
    return spec.terms[settings.terms[k]].structure;
  };
  for (int k = 0; k < count(settings.terms); ++k)
    next.emplace_back(structure(k).graph.edges.size(), true);
  Fit fit;
  for (int iteration = 0; iteration <= settings.max_iterations; ++iteration) {
    for (int k = 0; k < count(next); ++k) {
      Vector& removed = structure(k).settings["removed"];
      removed.resize(count(next[k]));
      std::copy(next[k].begin(), next[k].end(), removed.data());
    }
    fit = fit_graph(spec, settings.terms, fit, monitor);
    result.graphs.push_back(next);
    result.moran.push_back(residual_moran(spec, settings, fit));
    result.chosen = iteration;
    monitor.step();
    for (int t = 0; t < count(next); ++t) {
      next[t] = disjoint_edges(structure(t).graph, fit.effects[t], settings.quantile);
    }
    const auto first = std::find(result.graphs.begin(), result.graphs.end(), next) -
                       result.graphs.begin();
    result.first_recurring = static_cast<int>(first);
    if (first > iteration) continue;
    result.end =
        first == iteration ? Adaptation::End::kFixedPoint : Adaptation::End::kCycle;
    const auto least = std::min_element(
        result.moran.begin() + first, result.moran.end(),
        [](const double a, const double b) { return std::abs(a) < std::abs(b); });
    result.chosen = static_cast<int>(least - result.moran.begin());
    break;
  }
  return result;
}

}  // namespace lcar
