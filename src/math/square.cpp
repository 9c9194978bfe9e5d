#include "math/square.h"

#include "math/pack.h"

namespace lcar {
namespace {

constexpr int kLine = 8;  // The kernels take as many columns in each pass.

struct TimesKernel {
  template <int kWidth>
  LCAR_INLINE static void run(const double* columns, const Index size,
                              const double* right, double* out) {
    for (Index first = 0; first < size; first += kLine, columns += kLine * size) {
      double own[kLine];
      std::memcpy(own, right + first, sizeof own);
      for (Place<kWidth> at{0}; at.first < size; at.first += kWidth) {
        Pack<kWidth> sum = at(out);
#pragma GCC unroll 8
        for (int k = 0; k < kLine; ++k) sum = sum + at(columns + k * size) * own[k];
        at.put(out, sum);
      }
    }
  }
};

struct TransposeTimesKernel {
  template <int kWidth>
  LCAR_INLINE static void run(const double* columns, const Index size,
                              const double* right, double* out) {
    for (Index first = 0; first < size; first += kLine, columns += kLine * size) {
      // Filled from 0.0 instead, the sums draw a false warning from GCC 16.
      const typename Pack<kWidth>::Real zero{};
      Pack<kWidth> sums[kLine] = {zero, zero, zero, zero, zero, zero, zero, zero};
      for (Place<kWidth> at{0}; at.first < size; at.first += kWidth) {
#pragma GCC unroll 8
        for (int k = 0; k < kLine; ++k)
          sums[k] = sums[k] + at(columns + k * size) * at(right);
      }
#pragma GCC unroll 8
      for (int k = 0; k < kLine; ++k) out[first + k] = sums[k].sum();
    }
  }
};

}  // namespace

Square::Square(const Matrix& matrix)
    : padded_((matrix.rows() + kLine - 1) / kLine * kLine),
      lines_(padded_ * padded_ / kLine) {
  Eigen::Map<Matrix>(reinterpret_cast<double*>(lines_.data()), padded_, padded_)
      .topLeftCorner(matrix.rows(), matrix.rows()) = matrix;
}

template <typename Kernel>
Vector Square::apply(const Vector& right) const {
  Vector in = Vector::Zero(padded_);
  in.head(right.size()) = right;
  Vector out = Vector::Zero(padded_);
  run_widest<Kernel>(reinterpret_cast<const double*>(lines_.data()), padded_, in.data(),
                     out.data());
  return out.head(right.size());
}

Vector Square::times(const Vector& right) const { return apply<TimesKernel>(right); }

Vector Square::transpose_times(const Vector& right) const {
  return apply<TransposeTimesKernel>(right);
}

}  // namespace lcar
