// Permutations.
#ifndef LCAR_MATH_ORDERING_H_
#define LCAR_MATH_ORDERING_H_

#include <algorithm>
#include <numeric>

#include "math/large_pages.h"

namespace lcar {

// 0, ..., size - 1, stably sorted by key(i).
template <typename Key>
Indices order_by(const int size, const Key& key) {
  Indices order(size);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](const int a, const int b) { return key(a) < key(b); });
  return order;
}

// Once sorted by group, the items of group g are start[g] to start[g + 1] - 1.
inline Indices group_starts(const Indices& group, const int groups) {
  Indices start(groups + 1);
  for (const int g : group) ++start[g + 1];
  std::partial_sum(start.begin(), start.end(), start.begin());
  return start;
}

// The items in that order, given those starts.
inline Indices order_by_group(const Indices& group, Indices start) {
  Indices order(group.size());
  for (int i = 0; i < count(group); ++i) order[start[group[i]]++] = i;
  return order;
}

inline Indices invert(const Indices& order) {
  Indices position(order.size());
  for (int i = 0; i < count(order); ++i) position[order[i]] = i;
  return position;
}

// Element i of the result is values[index[i]].
inline Indices gather(const Indices& values, const Indices& index) {
  Indices result(index.size());
  for (int i = 0; i < count(index); ++i) result[i] = values[index[i]];
  return result;
}

inline Matrix gather_rows(const Matrix& values, const Indices& index) {
  Matrix result = large_matrix(count(index), values.cols());
  for (Index k = 0; k < values.cols(); ++k) {
    for (int i = 0; i < count(index); ++i) result(i, k) = values(index[i], k);
  }
  return result;
}

}  // namespace lcar

#endif  // LCAR_MATH_ORDERING_H_
