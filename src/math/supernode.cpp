#include "math/supernode.h"

#include <array>

#include "math/pack.h"

namespace lcar {
namespace {

// Columns are taken in groups. The last is filled up with repeats that count for nothing.
constexpr int kTogether = 4;

[[gnu::always_inline]] inline std::array<const double*, kTogether> columns_from(
    const Supernode& node, const int first) {
  std::array<const double*, kTogether> columns{};
  for (int k = 0; k < kTogether; ++k)
    columns[k] = node.column(std::min(first + k, node.width - 1));
  return columns;
}

struct ForwardKernel {
  template <int kWidth>
  LCAR_INLINE static void run(const Supernode* node, double* const x) {
    for (int first = 0; first < node->width; first += kTogether) {
      const auto columns = columns_from(*node, first);
      const int end = std::min(first + kTogether, node->width);
      double known[kTogether] = {};
      for (int c = first; c < end; ++c) {
        known[c - first] = x[c];
        for (int i = c + 1; i < end; ++i) x[i] -= x[c] * columns[c - first][i - 1];
      }
      const auto reduce = [&](const auto at) LCAR_INLINE {
        at.put(x + 1, at(x + 1) -
                          (known[0] * at(columns[0]) + known[1] * at(columns[1])) -
                          (known[2] * at(columns[2]) + known[3] * at(columns[3])));
      };
      int i = end;
      for (; (node->size - i) % kWidth != 0; ++i) reduce(Place<2, true>{i - 1});
      for (; i < node->size; i += kWidth) reduce(Place<kWidth>{i - 1});
    }
  }
};

struct BackwardKernel {
  template <int kWidth>
  LCAR_INLINE static void run(const Supernode* node, double* const x) {
    for (int first = (node->width - 1) / kTogether * kTogether; first >= 0;
         first -= kTogether) {
      const auto columns = columns_from(*node, first);
      const int end = std::min(first + kTogether, node->width);
      Pack<kWidth> sums[kTogether] = {0.0, 0.0, 0.0, 0.0};
      int rest = node->size;
      for (; rest - kWidth >= end; rest -= kWidth) {
        const Place<kWidth> at{rest - kWidth - 1};
#pragma GCC unroll 4
        for (int k = 0; k < kTogether; ++k)
          sums[k] = sums[k] + at(columns[k]) * at(x + 1);
      }
      const double totals[kTogether] = {sums[0].sum(), sums[1].sum(), sums[2].sum(),
                                        sums[3].sum()};
      for (int c = end - 1; c >= first; --c) {
        double sum = totals[c - first];
        for (int i = rest - 1; i > c; --i) sum += columns[c - first][i - 1] * x[i];
        x[c] -= sum;
      }
    }
  }
};

}  // namespace

void Supernode::forward(double* const x) const { run_widest<ForwardKernel, 4>(this, x); }

void Supernode::backward(double* const x) const {
  run_widest<BackwardKernel, 4>(this, x);
}

}  // namespace lcar
