// Tall matrices stored by row, for work on all their columns in one pass.
#ifndef LCAR_MATH_PANEL_H_
#define LCAR_MATH_PANEL_H_

#include <new>

#include "math/types.h"

namespace lcar {

// For arrays that begin on a line of the cache. A vector that straddles two is much
// slower.
template <typename Value>
struct LineAllocator {
  using value_type = Value;
  static constexpr std::align_val_t kLine{64};

  LineAllocator() = default;
  template <typename Other>
  explicit LineAllocator(const LineAllocator<Other>& /*other*/) {}

  Value* allocate(const std::size_t size) {
    return static_cast<Value*>(::operator new(size * sizeof(Value), kLine));
  }
  void deallocate(Value* const values, std::size_t /*size*/) {
    ::operator delete(values, kLine);
  }
  bool operator==(const LineAllocator& /*other*/) const { return true; }
  bool operator!=(const LineAllocator& /*other*/) const { return false; }
};

// Zeros pad each row to whole vectors.
class Panel {
 public:
  using Rows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  using Stride = Eigen::OuterStride<>;

  Panel() = default;
  Panel(const Index rows, const Index columns)
      : rows_(rows),
        columns_(columns),
        stride_((columns + 7) / 8 * 8),
        padded_(rows * stride_) {}
  explicit Panel(const ConstMatrixRef& matrix) : Panel(matrix.rows(), matrix.cols()) {
    values() = matrix;
  }

  Index rows() const { return rows_; }
  Index cols() const { return columns_; }
  Eigen::Map<Rows, 0, Stride> values() {
    return {row(0), rows_, columns_, Stride(stride_)};
  }
  Eigen::Map<const Rows, 0, Stride> values() const {
    return {row(0), rows_, columns_, Stride(stride_)};
  }

  Index stride() const { return stride_; }
  double* row(const Index i) { return padded_.data() + i * stride_; }
  const double* row(const Index i) const { return padded_.data() + i * stride_; }

 private:
  Index rows_ = 0;
  Index columns_ = 0;
  Index stride_ = 0;
  std::vector<double, LineAllocator<double>> padded_;
};

// left' diag(weight) right. It takes half the time if the two are one object.
Matrix weighted_product(const Panel& left, const Vector& weight, const Panel& right);

// panel * right, and panel' * left.
Vector operator*(const Panel& panel, const Vector& right);
Vector column_products(const Panel& panel, const Vector& left);

// Adds scale[i] times row i of `from` to row target[i] of `to`, which is first cleared.
void scatter_rows(const Panel& from, const Vector& scale, const Indices& target,
                  Panel& to);

// Sets row target[i] of `to` to row i of diag(scale) first, and then that of `second`.
// The targets must be different.
void place_rows(const Panel& first, const Vector& scale, const Panel& second,
                const Indices& target, Panel& to);

// Overwrites x with L^-1 x, for a unit lower triangular L. Column j of L, without its
// diagonal, is the entries start[j] to start[j + 1] - 1 of `row` and `value`.
void solve_unit_lower(const int* start, const int* row, const double* value, Panel& x);

// (b' A^-1 b - log |A|) / 2. Throws NotPositiveDefinite unless A is. The upper
// triangle of the square `bordered` holds A, and b in the last column. It is overwritten.
double log_gaussian_integral(Panel& bordered);

}  // namespace lcar

#endif  // LCAR_MATH_PANEL_H_
