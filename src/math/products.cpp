#include "math/products.h"

#include <algorithm>
#include <array>

#include "math/pack.h"
#include "math/panel.h"

namespace lcar {
namespace {

constexpr int kGroup = 4;  // Columns in one pass. A short group repeats its last.
using Group = std::array<const double*, kGroup>;

template <typename Columns>
Group group_from(const Columns& columns, const Index first) {
  Group group{};
  for (int k = 0; k < kGroup; ++k) {
    group[k] = columns.col(std::min(first + k, columns.cols() - 1)).data();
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

// Adds to a group of the result's columns, in tiles that stay in registers. Returns how
// many rows that has covered.
struct TileKernel {
  template <int kWidth>
  LCAR_INLINE static Index run(const ConstMatrixRef* columns, const Group& right,
                               double* const out, const Index stride, const int width) {
    Index first = 0;
    for (; first + 2 * kWidth <= columns->rows(); first += 2 * kWidth) {
      const Place<kWidth> upper{first};
      const Place<kWidth> lower{first + kWidth};
      Pack<kWidth> sums[kGroup][2] = {{0.0, 0.0}, {0.0, 0.0}, {0.0, 0.0}, {0.0, 0.0}};
      const double* column = columns->data();
      for (Index j = 0; j < columns->cols(); ++j, column += columns->outerStride()) {
#pragma GCC unroll 4
        for (int k = 0; k < kGroup; ++k) {
          sums[k][0] = sums[k][0] + right[k][j] * upper(column);
          sums[k][1] = sums[k][1] + right[k][j] * lower(column);
        }
      }
#pragma GCC unroll 4
      for (int k = 0; k < kGroup; ++k) {
        if (k >= width) break;
        upper.put(out + k * stride, upper(out + k * stride) + sums[k][0]);
        lower.put(out + k * stride, lower(out + k * stride) + sums[k][1]);
      }
    }
    return first;
  }
};

// Each group of columns serves every column of the result while it is in the cache.
template <typename Columns, typename Right, typename Out>
void add_by_group(const Columns& columns, const Right& right, Out&& out) {
  for (Index first = 0; first < columns.cols(); first += kGroup) {
    for (Index turn = 0; turn < right.cols(); ++turn) {
      std::array<double, kGroup> own{};
      std::copy_n(right.col(turn).data() + first,
                  std::min<Index>(kGroup, columns.cols() - first), own.begin());
      for_packs(columns.rows(), [own, group = group_from(columns, first),
                                 sums = out.col(turn).data()](const auto at) LCAR_INLINE {
        at.put(sums, (at(sums) + own[0] * at(group[0]) + own[1] * at(group[1])) +
                         (own[2] * at(group[2]) + own[3] * at(group[3])));
      });
    }
  }
}

// Sets `out` to columns' values.
template <typename Columns, typename Values, typename Out>
void sum_by_group(const Columns& columns, const Values& values, Out&& out) {
  for (Index first = 0; first < columns.cols(); first += kGroup) {
    for (Index turn = 0; turn < values.cols(); ++turn) {
      const std::array<double, kGroup> sums = run_widest<GroupProductKernel>(
          group_from(columns, first), values.col(turn).data(), columns.rows());
      std::copy_n(sums.begin(), std::min<Index>(kGroup, columns.cols() - first),
                  out.col(turn).data() + first);
    }
  }
}

// Vectors of this `size` that are stored one after another, as a matrix.
Eigen::Map<const Matrix> in_turn(const Vector& vectors, const Index size) {
  return {vectors.data(), size, vectors.size() / size};
}

}  // namespace

Vector column_products(const Matrix& columns, const Vector& values) {
  Vector result(columns.cols());
  sum_by_group(columns, values, result);
  return result;
}

void add_columns(const Matrix& columns, const Vector& weights, Vector& out) {
  add_by_group(columns, weights, out);
}

Vector column_products_in_turn(const Matrix& columns, const Vector& values) {
  const auto each = in_turn(values, columns.rows());
  Vector result(columns.cols() * each.cols());
  sum_by_group(columns, each,
               Eigen::Map<Matrix>(result.data(), columns.cols(), each.cols()));
  return result;
}

Vector combine_columns_in_turn(const Matrix& columns, const Vector& weights) {
  const auto each = in_turn(weights, columns.cols());
  Vector result = Vector::Zero(columns.rows() * each.cols());
  add_by_group(columns, each,
               Eigen::Map<Matrix>(result.data(), columns.rows(), each.cols()));
  return result;
}

void add_product(const ConstMatrixRef& columns, const ConstMatrixRef& right,
                 MatrixRef out) {
  if (right.cols() == 1) return add_by_group(columns, right, out);
  for_runs(columns.rows(), kCachedRows, [&](const Range rows) {
    const ConstMatrixRef own = rows_of(columns, rows);
    Index covered = 0;
    for_runs(right.cols(), kGroup, [&](const Range group) {
      covered = run_widest<TileKernel>(&own, group_from(right, group.begin),
                                       &out(rows.begin, group.begin), out.outerStride(),
                                       group.size());
    });
    const Index left = rows.size() - covered;
    out.middleRows(rows.end - left, left) += own.bottomRows(left).lazyProduct(right);
  });
}

Matrix cross_product(const ConstMatrixRef& left, const ConstVectorRef& weight,
                     const ConstMatrixRef& right) {
  const bool is_square = left.data() == right.data() && left.cols() == right.cols();
  Matrix result = Matrix::Zero(left.cols(), right.cols());
  Matrix added = result;
  for_runs(left.rows(), kCachedRows, [&](const Range rows) {
    const Vector own = part(weight, rows);
    // For a few columns, storing the rows in panels would take longer than it saves.
    if (right.cols() < 8) {
      Matrix weighted(rows.size(), right.cols());
      for (Index k = 0; k < right.cols(); ++k) {
        for_packs(rows.size(), [to = weighted.col(k).data(), scale = own.data(),
                                from = right.col(k).data() + rows.begin](const auto at)
                                   LCAR_INLINE { at.put(to, at(scale) * at(from)); });
      }
      sum_by_group(rows_of(left, rows), weighted, added);
    } else {
      const Panel first(rows_of(left, rows));
      added = is_square ? weighted_product(first, own, first)
                        : weighted_product(first, own, Panel(rows_of(right, rows)));
    }
    result += added;
  });
  return result;
}

Matrix triangular_factor(Matrix columns) {
  const Index size = columns.cols();
  Matrix upper = Matrix::Zero(size, size);
  for (Index k = 0; k < size; ++k) {
    auto own = columns.col(k);
    upper(k, k) = own.norm();
    if (upper(k, k) == 0) continue;
    own /= upper(k, k);
    auto rest = columns.rightCols(size - k - 1);
    Vector along(rest.cols());
    sum_by_group(rest, own, along);
    upper.row(k).tail(rest.cols()) = along;
    for (Index j = 0; j < rest.cols(); ++j) {
      for_packs(rest.rows(), [from = own.data(), to = rest.col(j).data(),
                              share = along[j]](const auto at)
                                 LCAR_INLINE { at.put(to, at(to) - share * at(from)); });
    }
  }
  return upper;
}

}  // namespace lcar
