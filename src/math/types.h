// The dense types that the whole core shares.
#ifndef LCAR_MATH_TYPES_H_
#define LCAR_MATH_TYPES_H_

#include <vector>

#include "math/eigen.h"

namespace lcar {

using Index = Eigen::Index;
using Vector = Eigen::VectorXd;
using Matrix = Eigen::MatrixXd;
using VectorRef = Eigen::Ref<Vector>;
using ConstVectorRef = Eigen::Ref<const Vector>;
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
