// The dense types that the whole core shares.
#ifndef LCAR_MATH_TYPES_H_
#define LCAR_MATH_TYPES_H_

#include <algorithm>
#include <vector>

#include "math/eigen.h"

namespace lcar {

using Index = Eigen::Index;
using Vector = Eigen::VectorXd;
using Matrix = Eigen::MatrixXd;
using VectorRef = Eigen::Ref<Vector>;
using ConstVectorRef = Eigen::Ref<const Vector>;
using MatrixRef = Eigen::Ref<Matrix>;
using ConstMatrixRef = Eigen::Ref<const Matrix>;
using Indices = std::vector<int>;

constexpr double kPi = 3.14159265358979323846;

// The half-open range [begin, end).
struct Range {
  int begin = 0;
  int end = 0;
  int size() const { return end - begin; }
};

template <typename Container>
int count(const Container& container) {
  return static_cast<int>(container.size());
}

template <typename V>
auto part(V& vector, const Range range) {
  return vector.segment(range.begin, range.size());
}

template <typename M>
auto rows_of(M& matrix, const Range range) {
  return matrix.middleRows(range.begin, range.size());
}

// Calls visit(run) for runs of at most `most` that make up 0 to size - 1, in order.
template <typename Visit>
void for_runs(const Index size, const Index most, const Visit& visit) {
  for (Index first = 0; first < size; first += most) {
    visit(Range{static_cast<int>(first), static_cast<int>(std::min(first + most, size))});
  }
}

// Element i of the result is values[index[i]].
inline Vector gather(const Vector& values, const Indices& index) {
  Vector result(count(index));
  for (int i = 0; i < count(index); ++i) result[i] = values[index[i]];
  return result;
}

// Element j of the result is the sum of values[i] over i with index[i] == j.
inline Vector sum_by(const Vector& values, const Indices& index, const int size) {
  Vector result = Vector::Zero(size);
  for (int i = 0; i < count(index); ++i) result[index[i]] += values[i];
  return result;
}

}  // namespace lcar

#endif  // LCAR_MATH_TYPES_H_
