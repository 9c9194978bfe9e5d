#include "math/front.h"

#include <algorithm>

#include "math/pack.h"

namespace lcar {
namespace {

constexpr int kTileColumns = 4;
constexpr int kTileRows = 8;  // The most: two vectors of four.

// Each group of columns takes the earlier pivots' updates in tiles that stay in
// registers, and is then eliminated within itself. A tile's overhang is never read as
// part of the lower triangle.
struct FrontKernel {
  template <int kWidth>
  LCAR_INLINE static void update_tile(const double* earlier, const Index stride,
                                      const double* multipliers, const int pivots,
                                      double* tile) {
    const Place<kWidth> upper{0};
    const Place<kWidth> lower{kWidth};
    Pack<kWidth> sums[kTileColumns][2] = {{0.0, 0.0}, {0.0, 0.0}, {0.0, 0.0}, {0.0, 0.0}};
    for (int p = 0; p < pivots; ++p, earlier += stride, multipliers += kTileColumns) {
#pragma GCC unroll 4
      for (int c = 0; c < kTileColumns; ++c) {
        sums[c][0] = sums[c][0] + multipliers[c] * upper(earlier);
        sums[c][1] = sums[c][1] + multipliers[c] * lower(earlier);
      }
    }
#pragma GCC unroll 4
    for (int c = 0; c < kTileColumns; ++c, tile += stride) {
      upper.put(tile, upper(tile) - sums[c][0]);
      lower.put(tile, lower(tile) - sums[c][1]);
    }
  }

  template <int kWidth>
  LCAR_INLINE static void run(double* const values, const Index stride, const int size,
                              const int pivots, double* const scratch) {
    double* const inverses = scratch;
    double* const multipliers = scratch + pivots;
    for (int first = 0; first < size; first += kTileColumns) {
      const int done = std::min(first, pivots);
      for (int p = 0; p < done; ++p) {
        for (int c = 0; c < kTileColumns; ++c) {
          multipliers[p * kTileColumns + c] =
              inverses[p] * values[p * stride + first + c];
        }
      }
      for (int i = first; i < size && done > 0; i += 2 * kWidth) {
        update_tile<kWidth>(values + i, stride, multipliers, done,
                            values + first * stride + i);
      }
      const int end = std::min(first + kTileColumns, size);
      for (int p = first; p < std::min(end, pivots); ++p) {
        const double* const from = values + p * stride;
        inverses[p] = 1 / from[p];
        for (int c = p + 1; c < end; ++c) {
          const double multiplier = inverses[p] * from[c];
          double* const to = values + c * stride;
          for (Place<kWidth> at{first}; at.first < size; at.first += kWidth) {
            at.put(to, at(to) - multiplier * at(from));
          }
        }
      }
    }
  }
};

// Sets `out` to minus a square of the matrix times `right`.
struct InverseKernel {
  template <int kWidth>
  LCAR_INLINE static void run(const double* const square, const Index stride,
                              const int size, const double* const right,
                              double* const out) {
    for (int i = 0; i < size; i += 2 * kWidth) {
      const Place<kWidth> upper{i};
      const Place<kWidth> lower{i + kWidth};
      Pack<kWidth> sums[4] = {0.0, 0.0, 0.0, 0.0};
      // The columns come in pairs, the last of which may have one of zeros.
      for (int c = 0; c < size; c += 2) {
        const double* const column = square + c * stride;
        const double next = c + 1 < size ? right[c + 1] : 0;
        sums[0] = sums[0] - right[c] * upper(column);
        sums[1] = sums[1] - right[c] * lower(column);
        sums[2] = sums[2] - next * upper(column + stride);
        sums[3] = sums[3] - next * lower(column + stride);
      }
      upper.put(out, sums[0] + sums[2]);
      lower.put(out, sums[1] + sums[3]);
    }
  }
};

}  // namespace

void Front::reset(const int size) {
  size_ = size;
  stride_ = (size + kTileRows + 3) / 4 * 4;
  const Index used = stride_ * (size / kTileColumns + 1) * kTileColumns;
  if (used > static_cast<Index>(values_.size())) {
    values_.resize(used);
    scratch_.resize((kTileColumns + 1) * stride_);
  }
  std::fill_n(values_.data(), used, 0.0);
}

void Front::eliminate(const int pivots) {
  run_widest<FrontKernel, 4>(values_.data(), stride_, size_, pivots, scratch_.data());
}

void Front::extend_inverse(const int j, const double pivot, const double* const below) {
  const int rest = size_ - j - 1;
  double* const own = column(j) + j;
  run_widest<InverseKernel, 4>(column(j + 1) + j + 1, stride_, rest, below, own + 1);
  own[0] = 1 / pivot;
  for (int i = 1; i <= rest; ++i) {
    own[0] -= own[i] * below[i - 1];
    own[i * stride_] = own[i];
  }
}

}  // namespace lcar
