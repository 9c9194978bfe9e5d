// How alike some values are in neighbouring areas, and on successive occasions.
#ifndef LCAR_DIAGNOSTICS_DEPENDENCE_H_
#define LCAR_DIAGNOSTICS_DEPENDENCE_H_

#include <cmath>

#include "graph/graph.h"

namespace lcar {

// Of pairs of values whose mean is zero. Both results are NaN without a pair.
class PairedValues {
 public:
  void add(const double first, const double second) {
    products_ += first * second;
    squared_products_ += first * second * first * second;
    squares_ += (first * first + second * second) / 2;
  }
  double correlation() const { return products_ / squares_; }
  double z() const { return products_ / std::sqrt(squared_products_); }

 private:
  double products_ = 0;
  double squared_products_ = 0;
  double squares_ = 0;
};

struct Dependence {
  PairedValues space;
  PairedValues time;
};

// The last four arguments are by row, and no occasion is beyond the number of rows. A
// cell's value is the sum of its rows', over the root of their total weight. Rows without
// weight are left out.
Dependence find_dependence(const Graph& graph, const Indices& node,
                           const Indices& occasion, const Vector& values,
                           const Vector& weight);

}  // namespace lcar

#endif  // LCAR_DIAGNOSTICS_DEPENDENCE_H_
