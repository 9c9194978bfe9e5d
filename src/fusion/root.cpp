#include "fusion/root.h"

#include <cmath>
#include <limits>

namespace lcar::fusion {

// Column j of U follows from those before it, by bordering. At these sizes that is
// quicker than a blocked factorisation followed by two solves.
double InverseRoot::compute(const Matrix& matrix) {
  const Index size = matrix.rows();
  upper_.setZero(size, size);
  inverse_.setZero(size, size);
  work_.resize(size);
  double log_det = 0;
  for (Index j = 0; j < size; ++j) {
    for (Index k = 0; k < j; ++k) {
      work_[k] = upper_.col(k).head(k + 1).dot(matrix.col(j).head(k + 1));
    }
    const double pivot = matrix(j, j) - work_.head(j).squaredNorm();
    if (!(pivot > 0)) return -std::numeric_limits<double>::infinity();
    log_det -= std::log(pivot);
    auto column = upper_.col(j);
    column[j] = 1;
    for (Index k = 0; k < j; ++k)
      column.head(k + 1) -= work_[k] * upper_.col(k).head(k + 1);
    column /= std::sqrt(pivot);
  }
  inverse_.noalias() = upper_ * upper_.transpose();
  return log_det;
}

}  // namespace lcar::fusion
