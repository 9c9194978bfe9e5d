#include "math/elimination.h"

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>
#include <algorithm>
#include <limits>
#include <new>
#include <numeric>
#include <utility>

#include "math/ordering.h"

namespace lcar {
namespace {

Indices minimum_degree_order(const int size, const std::vector<Edge>& entries) {
  std::vector<Eigen::Triplet<double>> triplets;
  triplets.reserve(entries.size() + size);
  for (const Edge& entry : entries) {
    const auto [row, column] = std::minmax(entry.from, entry.to);
    triplets.emplace_back(row, column, 1);
  }
  for (int j = 0; j < size; ++j) triplets.emplace_back(j, j, 1);
  Eigen::SparseMatrix<double> upper(size, size);
  upper.setFromTriplets(triplets.begin(), triplets.end());
  Eigen::PermutationMatrix<Eigen::Dynamic> order;
  Eigen::AMDOrdering<int>()(upper, order);
  return {order.indices().data(), order.indices().data() + order.size()};
}

// Each node's place when it comes just after its descendants. A parent has a higher
// number than its children.
Indices postorder(const Indices& parent) {
  const int size = count(parent);
  Indices members(size, 1);
  for (int j = 0; j < size; ++j) {
    if (parent[j] >= 0) members[parent[j]] += members[j];
  }
  Indices place(size);
  Indices unfilled(size + 1, size);  // The end of a node's free places; last, the roots'.
  for (int j = size - 1; j >= 0; --j) {
    int& end = unfilled[parent[j] < 0 ? size : parent[j]];
    unfilled[j] = place[j] = end - 1;
    end -= members[j];
  }
  return place;
}

}  // namespace

Elimination Elimination::choose(const int size, const std::vector<Edge>& entries,
                                const double most_entries) {
  constexpr double kShortColumns = 30;  // No order would gain much on these.
  Elimination best(invert(minimum_degree_order(size, entries)), entries, most_entries);
  if (best.cost_.entries < kShortColumns * size && best.cost_.entries <= most_entries)
    return best;
  Indices given(size);
  std::iota(given.begin(), given.end(), 0);
  const double limit = std::min(best.cost_.entries, most_entries);
  Elimination other(std::move(given), entries, limit);
  const bool gains =
      other.cost_.entries <= limit && (best.cost_.entries > most_entries ||
                                       other.cost_.operations < best.cost_.operations);
  return gains ? other : best;
}

void Elimination::list_entries(const std::vector<Edge>& entries) {
  Indices rows;
  Indices columns;
  for (const auto& [i, j] : entries) {
    if (i == j) continue;
    rows.push_back(std::max(position_[i], position_[j]));
    columns.push_back(std::min(position_[i], position_[j]));
  }
  start_ = group_starts(rows, count(position_));
  column_ = gather(columns, order_by_group(rows, start_));
}

Indices Elimination::parents() const {
  Indices parent(position_.size(), -1);
  Indices ancestor = parent;
  for (int row = 0; row < count(parent); ++row) {
    for (int a = start_[row]; a < start_[row + 1]; ++a) {
      for (int j = column_[a]; j >= 0 && j != row;) {
        if (ancestor[j] < 0) parent[j] = row;
        j = std::exchange(ancestor[j], row);
      }
    }
  }
  return parent;
}

template <typename Visit>
void Elimination::visit_row(const int row, Indices& seen_in, const Visit& visit) const {
  seen_in[row] = row;
  for (int a = start_[row]; a < start_[row + 1]; ++a) {
    for (int j = column_[a]; seen_in[j] != row; j = parent_[j]) {
      seen_in[j] = row;
      visit(j);
    }
  }
}

Elimination::Elimination(Indices position, const std::vector<Edge>& entries,
                         const double most_entries)
    : position_(std::move(position)), below_(position_.size()) {
  list_entries(entries);
  position_ = gather(postorder(parents()), position_);
  list_entries(entries);
  parent_ = parents();
  Indices seen_in(position_.size(), -1);
  for (int row = 0; row < count(below_) && cost_.entries <= most_entries; ++row) {
    visit_row(row, seen_in, [&](const int j) {
      cost_.operations += 2 * below_[j]++ + 1;
      ++cost_.entries;
    });
  }
}

// For each column, the last of those that it joins. In a band no two columns have the
// same rows, and one at a time they would be several times slower.
Indices Elimination::supernode_ends() const {
  constexpr int kShort = 16;
  constexpr double kZeros = 0.25;  // The most, as a share of a column's entries.
  Indices end(below_.size());
  for (int j = count(end) - 1; j >= 0; --j) {
    const bool joins = parent_[j] == j + 1 && below_[j] > kShort &&
                       end[j + 1] - j + below_[end[j + 1]] <= (1 + kZeros) * below_[j];
    end[j] = joins ? end[j + 1] : j;
  }
  return end;
}

Factor Elimination::pattern() const {
  const int size = count(position_);
  const Indices end = supernode_ends();
  Factor factor{position_, Indices(size + 1), {}, {}, {}};
  Index entries = 0;
  for (int j = 0; j < size; ++j) {
    entries += end[j] - j + below_[end[j]];
    if (entries > std::numeric_limits<int>::max()) throw std::bad_alloc();
    factor.start[j + 1] = static_cast<int>(entries);
  }
  factor.row.resize(entries);
  Indices next = factor.start;
  Indices seen_in(size, -1);
  for (int row = 0; row < size; ++row) {
    visit_row(row, seen_in, [&](const int j) {
      if (end[j] == j) factor.row[next[j]++] = row;
    });
  }
  for (int j = size - 1; j >= 0; --j) {
    if (end[j] == j) continue;
    int* const own = factor.row.data() + factor.start[j];
    own[0] = j + 1;
    std::copy(factor.row.data() + factor.start[j + 1],
              factor.row.data() + factor.start[j + 2], own + 1);
  }
  return factor;
}

std::vector<Range> find_supernodes(const Factor& factor) {
  const Indices& start = factor.start;
  std::vector<Range> supernodes;
  for (int j = 0; j + 1 < count(start); ++j) {
    const bool joins = j > 0 && start[j] - start[j - 1] == start[j + 1] - start[j] + 1 &&
                       factor.row[start[j - 1]] == j;
    if (!joins) supernodes.push_back({j, j});
    ++supernodes.back().end;
  }
  return supernodes;
}

}  // namespace lcar
