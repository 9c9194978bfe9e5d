#include "diagnostics/dependence.h"

#include "math/ordering.h"

namespace lcar {

Dependence find_dependence(const Graph& graph, const Indices& node,
                           const Indices& occasion, const Vector& values,
                           const Vector& weight) {
  // An area's latest cell.
  struct Cell {
    int occasion = -2;
    double sum = 0;
    double weight = 0;
    double value = 0;
    bool follows = false;  // Whether `value` is at first that of the occasion before.
  };
  const Adjacency adjacency(graph);
  const Indices start = group_starts(occasion, count(occasion));
  const Indices order = order_by_group(occasion, start);
  std::vector<Cell> cells(graph.size);
  Indices present;
  Dependence found;
  for (int now = 0; now < count(occasion); ++now) {
    present.clear();
    for (int k = start[now]; k < start[now + 1]; ++k) {
      const int row = order[k];
      if (!(weight[row] > 0)) continue;
      Cell& cell = cells[node[row]];
      if (cell.occasion != now) {
        cell = {now, 0, 0, cell.value, cell.occasion == now - 1};
        present.push_back(node[row]);
      }
      cell.sum += values[row];
      cell.weight += weight[row];
    }
    for (const int j : present) {
      const double value = cells[j].sum / std::sqrt(cells[j].weight);
      if (cells[j].follows) found.time.add(cells[j].value, value);
      cells[j].value = value;
    }
    for (const int j : present) {
      for (int a = adjacency.start[j]; a < adjacency.start[j + 1]; ++a) {
        const Cell& other = cells[adjacency.neighbour[a]];
        if (adjacency.neighbour[a] > j && other.occasion == now) {
          found.space.add(cells[j].value, other.value);
        }
      }
    }
  }
  return found;
}

}  // namespace lcar
