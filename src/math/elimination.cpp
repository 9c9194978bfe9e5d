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

Elimination::Elimination(const int size, const std::vector<Edge>& entries)
    : position_(invert(minimum_degree_order(size, entries))) {
  list_entries(entries);
  position_ = gather(postorder(parents()), position_);
  list_entries(entries);
  parent_ = parents();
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

FactorCost Elimination::cost(const double most_entries) const {
  Indices seen_in(position_.size(), -1);
  Indices below(position_.size());
  FactorCost cost;
  for (int row = 0; row < count(below) && cost.entries <= most_entries; ++row) {
    visit_row(row, seen_in, [&](const int j) {
      cost.operations += 2 * below[j]++ + 1;
      ++cost.entries;
    });
  }
  return cost;
}

Factor Elimination::pattern() const {
  const int size = count(position_);
  Factor factor{position_, Indices(size + 1), {}, {}, {}};
  Indices seen_in(size, -1);
  Index entries = 0;
  for (int row = 0; row < size; ++row) {
    visit_row(row, seen_in, [&](const int j) {
      ++factor.start[j + 1];
      ++entries;
    });
    if (entries > std::numeric_limits<int>::max()) throw std::bad_alloc();
  }
  std::partial_sum(factor.start.begin(), factor.start.end(), factor.start.begin());
  factor.row.resize(entries);
  Indices next = factor.start;
  seen_in.assign(size, -1);
  for (int row = 0; row < size; ++row) {
    visit_row(row, seen_in, [&](const int j) { factor.row[next[j]++] = row; });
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
