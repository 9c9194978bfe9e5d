// The piecewise constant intercepts of Lee & Sarran (2015), equation 2.
#ifndef LCAR_MODEL_CLASSES_H_
#define LCAR_MODEL_CLASSES_H_

#include <cmath>

#include "math/ordering.h"

namespace lcar {

// Each node of a term adds the intercept of its class. The intercepts are
// independent N(0, sd^2), and a class's label is the rank of its intercept, so the
// labelled intercepts are that distribution's order statistics. delta is uniform on (0,
// max_delta).
struct ClassPrior {
  // The squared distance of a label, counted from 0, from the middle one.
  double distance(const int label) const {
    return std::pow(label - (groups - 1) / 2.0, 2);
  }

  double log_intercept(const double value) const {
    return -value * value / (2 * sd * sd);
  }

  // The log of the sum over labels of exp(-delta * distance).
  double log_normaliser(const double delta) const {
    const double least = distance(groups / 2);
    double sum = 0;
    for (int g = 0; g < groups; ++g) sum += std::exp(-delta * (distance(g) - least));
    return std::log(sum) - delta * least;
  }

  // The log probability of labels for `nodes` nodes whose distances sum to `total`.
  double log_labels(const double total, const int nodes, const double delta) const {
    return -delta * total - nodes * log_normaliser(delta);
  }

  int groups = 1;
  double sd = 1;
  double max_delta = 1;
};

struct Classes {
  // By class.
  Indices labels() const {
    return invert(order_by(count(intercept), [&](const int g) { return intercept[g]; }));
  }

  // The sum over nodes of their labels' distances.
  double total_distance(const ClassPrior& prior) const {
    const Indices label = labels();
    double total = 0;
    for (int g = 0; g < count(label); ++g) total += size[g] * prior.distance(label[g]);
    return total;
  }

  int occupied() const {
    return count(size) - static_cast<int>(std::count(size.begin(), size.end(), 0));
  }

  void assign(const int node, const int to) {
    --size[of[node]];
    ++size[of[node] = to];
  }

  Vector intercept;  // By class, in no order.
  Indices size;      // By class.
  Indices of;        // By node.
  double delta = 0;
};

}  // namespace lcar

#endif  // LCAR_MODEL_CLASSES_H_
