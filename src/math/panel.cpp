#include "math/panel.h"

#include <algorithm>

#include "math/dense_cholesky.h"
#include "math/exp.h"
#include "math/pack.h"

namespace lcar {
namespace {

// to += scale * from, over one padded row.
template <int kWidth>
[[gnu::always_inline]] inline void add_row(const double* from, const double scale,
                                           const Index stride, double* to) {
  using Real = typename Lanes<kWidth>::Real;
  for (Index k = 0; k < stride; k += 8) {
#pragma GCC unroll 4
    for (Index lane = 0; lane < 8; lane += kWidth) {
      Real source;
      Real sum;
      std::memcpy(&source, from + k + lane, sizeof source);
      std::memcpy(&sum, to + k + lane, sizeof sum);
      sum += scale * source;
      std::memcpy(to + k + lane, &sum, sizeof sum);
    }
  }
}

struct ProductKernel {
  // Adds to the tile that starts at (i, j), and is kAcross vectors wide. Its sums stay in
  // registers, of which the widest vectors have twice as many.
  template <int kWidth, int kDown, int kAcross>
  [[gnu::always_inline]] static void add_tile(const Panel& left, const double* weight,
                                              const Panel& right, const Range rows,
                                              const Index i, const Index j, Panel& out) {
    using Real = typename Lanes<kWidth>::Real;
    constexpr int kSums = kDown * kAcross;
    Real sums[kSums] = {};
    for (int r = rows.begin; r < rows.end; ++r) {
      Real values[kAcross];
#pragma GCC unroll 3
      for (int v = 0; v < kAcross; ++v) {
        std::memcpy(values + v, right.row(r) + j + v * kWidth, sizeof(Real));
        values[v] *= weight[r];
      }
#pragma GCC unroll 24
      for (int k = 0; k < kSums; ++k) {
        sums[k] += left.row(r)[i + k / kAcross] * values[k % kAcross];
      }
    }
#pragma GCC unroll 24
    for (int k = 0; k < kSums; ++k) {
      double* const place = out.row(i + k / kAcross) + j + k % kAcross * kWidth;
      Real before;
      std::memcpy(&before, place, sizeof before);
      before += sums[k];
      std::memcpy(place, &before, sizeof before);
    }
  }

  // A few rows at a time, which stay in the cache. Of a symmetric product, this finds the
  // lower triangle, and whatever else shares its tiles.
  template <int kWidth>
  [[gnu::always_inline]] static void run(const Panel* left, const double* weight,
                                         const Panel* right, Panel* out) {
    constexpr int kRows = 48;
    constexpr int kDown = kWidth == 8 ? 8 : 4;
    constexpr int kNarrow = 8 / kDown;
    const int rows = static_cast<int>(left->rows());
    for (int first = 0; first < rows; first += kRows) {
      const Range block{first, std::min(first + kRows, rows)};
      for (Index i = 0; i < left->cols(); i += kDown) {
        const Index end = left == right ? i + kDown : right->cols();
        Index j = 0;
        if constexpr (kWidth == 8) {
          for (; j + 2 * kWidth < end; j += 3 * kWidth)
            add_tile<kWidth, kDown, 3>(*left, weight, *right, block, i, j, *out);
        }
        for (; j < end; j += kNarrow * kWidth)
          add_tile<kWidth, kDown, kNarrow>(*left, weight, *right, block, i, j, *out);
      }
    }
  }
};

struct RowSumKernel {
  template <int kWidth>
  [[gnu::always_inline]] static void run(const Panel* panel, const double* padded,
                                         double* out) {
    for (Index i = 0; i < panel->rows(); ++i) {
      Pack<kWidth> sums = 0.0;
      for (Place<kWidth> at{0}; at.first < panel->stride(); at.first += kWidth)
        sums = sums + at(panel->row(i)) * at(padded);
      out[i] = sums.sum();
    }
  }
};

struct ColumnSumKernel {
  template <int kWidth>
  [[gnu::always_inline]] static void run(const Panel* panel, const double* left,
                                         double* padded) {
    constexpr Index kRows = 32;
    for (Index first = 0; first < panel->rows(); first += kRows) {
      const Index end = std::min(first + kRows, panel->rows());
      for (Place<kWidth> at{0}; at.first < panel->stride(); at.first += kWidth) {
        Pack<kWidth> sums = 0.0;
        for (Index i = first; i < end; ++i) sums = sums + left[i] * at(panel->row(i));
        at.put(padded, at(padded) + sums);
      }
    }
  }
};

struct ScatterKernel {
  template <int kWidth>
  [[gnu::always_inline]] static void run(const Panel* from, const double* scale,
                                         const int* target, Panel* to) {
    for (Index i = 0; i < from->rows(); ++i) {
      add_row<kWidth>(from->row(i), scale[i], from->stride(), to->row(target[i]));
    }
  }
};

struct PlaceKernel {
  template <int kWidth>
  [[gnu::always_inline]] static void run(const Panel* first, const double* scale,
                                         const Panel* second, const int* target,
                                         Panel* to) {
    using Real = typename Lanes<kWidth>::Real;
    for (Index i = 0; i < to->rows(); ++i) {
      double* const row = to->row(target[i]);
      for (Index k = 0; k < first->stride(); k += kWidth) {
        Real values;
        std::memcpy(&values, first->row(i) + k, sizeof values);
        values *= scale[i];
        std::memcpy(row + k, &values, sizeof values);
      }
      for (Index k = 0; k < second->cols(); ++k)
        row[first->cols() + k] = second->row(i)[k];
    }
  }
};

struct LowerKernel {
  // kAcross vectors of each row, from `x`. Row j's stay in registers.
  template <int kWidth, int kAcross>
  [[gnu::always_inline]] static void spread(const Range entries, const int* row,
                                            const double* value, const Index j, double* x,
                                            const Index stride) {
    using Real = typename Lanes<kWidth>::Real;
    Real known[kAcross];
#pragma GCC unroll 8
    for (int k = 0; k < kAcross; ++k)
      std::memcpy(known + k, x + j * stride + k * kWidth, sizeof(Real));
    for (int a = entries.begin; a < entries.end; ++a) {
      double* const to = x + row[a] * stride;
      const double factor = value[a];
#pragma GCC unroll 8
      for (int k = 0; k < kAcross; ++k) {
        Real sum;
        std::memcpy(&sum, to + k * kWidth, sizeof sum);
        sum -= factor * known[k];
        std::memcpy(to + k * kWidth, &sum, sizeof sum);
      }
    }
  }

  template <int kWidth>
  [[gnu::always_inline]] static void run(const int* start, const int* row,
                                         const double* value, double* x, const Index rows,
                                         const Index stride) {
    for (Index j = 0; j < rows; ++j) {
      const Range entries{start[j], start[j + 1]};
      Index k = 0;
      for (; k + 8 * kWidth <= stride; k += 8 * kWidth)
        spread<kWidth, 8>(entries, row, value, j, x + k, stride);
      for (; k + 16 <= stride; k += 16)
        spread<kWidth, 16 / kWidth>(entries, row, value, j, x + k, stride);
      if (k < stride) spread<kWidth, 8 / kWidth>(entries, row, value, j, x + k, stride);
    }
  }
};

// Gaussian elimination, which leaves the pivots on the diagonal.
struct EliminateKernel {
  template <int kWidth>
  [[gnu::always_inline]] static void run(Panel* matrix) {
    for (Index k = 0; k + 1 < matrix->rows(); ++k) {
      const double* pivot = matrix->row(k);
      const double scale = -1 / pivot[k];
      for (Index i = k + 1; i < matrix->rows(); ++i) {
        const Index first = i - i % 8;
        add_row<kWidth>(pivot + first, scale * pivot[i], matrix->stride() - first,
                        matrix->row(i) + first);
      }
    }
  }
};

}  // namespace

double log_gaussian_integral(Panel& bordered) {
  const Index size = bordered.rows() - 1;
  bordered.values().row(size).setZero();
  run_widest<EliminateKernel>(&bordered);
  const Vector pivots = bordered.values().diagonal().head(size);
  if (!(pivots.array() > 0).all()) throw NotPositiveDefinite();
  return -(bordered.row(size)[size] + log_of(pivots).sum()) / 2;
}

Matrix weighted_product(const Panel& left, const Vector& weight, const Panel& right) {
  Panel padded(left.stride(), right.cols());
  run_widest<ProductKernel>(&left, weight.data(), &right, &padded);
  Matrix result = padded.values().topRows(left.cols());
  if (&left != &right) return result;
  for (Index j = 1; j < result.cols(); ++j) {
    for (Index i = 0; i < j; ++i) result(i, j) = result(j, i);
  }
  return result;
}

Vector operator*(const Panel& panel, const Vector& right) {
  Vector padded = Vector::Zero(panel.stride());
  padded.head(panel.cols()) = right;
  Vector product(panel.rows());
  run_widest<RowSumKernel>(&panel, padded.data(), product.data());
  return product;
}

Vector column_products(const Panel& panel, const Vector& left) {
  Vector padded = Vector::Zero(panel.stride());
  run_widest<ColumnSumKernel>(&panel, left.data(), padded.data());
  return padded.head(panel.cols());
}

void scatter_rows(const Panel& from, const Vector& scale, const Indices& target,
                  Panel& to) {
  std::fill(to.row(0), to.row(to.rows()), 0.0);
  run_widest<ScatterKernel>(&from, scale.data(), target.data(), &to);
}

void place_rows(const Panel& first, const Vector& scale, const Panel& second,
                const Indices& target, Panel& to) {
  run_widest<PlaceKernel>(&first, scale.data(), &second, target.data(), &to);
}

void solve_unit_lower(const int* start, const int* row, const double* value, Panel& x) {
  run_widest<LowerKernel>(start, row, value, x.row(0), x.rows(), x.stride());
}

}  // namespace lcar
