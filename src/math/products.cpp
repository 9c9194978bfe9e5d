#include "math/products.h"

#include <algorithm>
#include <array>

#include "math/pack.h"

namespace lcar {
namespace {

constexpr int kGroup = 4;  // Columns in one pass. A short group repeats its last.
using Group = std::array<const double*, kGroup>;

Group group_from(const Matrix& columns, const Index first) {
  Group group{};
  for (int k = 0; k < kGroup; ++k) {
    group[k] = columns.data() + columns.rows() * std::min(first + k, columns.cols() - 1);
  }
  return group;
}

struct GroupProductKernel {
  template <int kWidth>
  LCAR_INLINE static std::array<double, kGroup> run(const Group& group,
                                                    const double* values,
                                                    const Index size) {
    Pack<kWidth> sums[kGroup] = {0.0, 0.0, 0.0, 0.0};
    Place<kWidth> at{0};
    for (; at.first + kWidth <= size; at.first += kWidth) {
#pragma GCC unroll 4
      for (int k = 0; k < kGroup; ++k) sums[k] = sums[k] + at(group[k]) * at(values);
    }
    std::array<double, kGroup> result{};
#pragma GCC unroll 4
    for (int k = 0; k < kGroup; ++k) {
      result[k] = sums[k].sum();
      for (Index i = at.first; i < size; ++i) result[k] += group[k][i] * values[i];
    }
    return result;
  }
};

// Each group of columns serves every vector while it is in the cache.
void add_in_turn(const Matrix& columns, const Vector& weights, const Index turns,
                 Vector& out) {
  for (Index first = 0; first < columns.cols(); first += kGroup) {
    for (Index turn = 0; turn < turns; ++turn) {
      std::array<double, kGroup> own{};
      std::copy_n(weights.data() + turn * columns.cols() + first,
                  std::min<Index>(kGroup, columns.cols() - first), own.begin());
      for_packs(columns.rows(), [own, group = group_from(columns, first),
                                 sums = out.data() + turn * columns.rows()](
                                    const auto at) LCAR_INLINE {
        at.put(sums, (at(sums) + own[0] * at(group[0]) + own[1] * at(group[1])) +
                         (own[2] * at(group[2]) + own[3] * at(group[3])));
      });
    }
  }
}

Vector products_in_turn(const Matrix& columns, const Vector& values, const Index turns) {
  Vector result(turns * columns.cols());
  for (Index first = 0; first < columns.cols(); first += kGroup) {
    for (Index turn = 0; turn < turns; ++turn) {
      const std::array<double, kGroup> sums = run_widest<GroupProductKernel>(
          group_from(columns, first), values.data() + turn * columns.rows(),
          columns.rows());
      std::copy_n(sums.begin(), std::min<Index>(kGroup, columns.cols() - first),
                  result.data() + turn * columns.cols() + first);
    }
  }
  return result;
}

}  // namespace

Vector column_products(const Matrix& columns, const Vector& values) {
  return products_in_turn(columns, values, 1);
}

void add_columns(const Matrix& columns, const Vector& weights, Vector& out) {
  add_in_turn(columns, weights, 1, out);
}

Vector column_products_in_turn(const Matrix& columns, const Vector& values) {
  return products_in_turn(columns, values, values.size() / columns.rows());
}

Vector combine_columns_in_turn(const Matrix& columns, const Vector& weights) {
  const Index turns = weights.size() / columns.cols();
  Vector result = Vector::Zero(turns * columns.rows());
  add_in_turn(columns, weights, turns, result);
  return result;
}

}  // namespace lcar
