// A small square matrix that is multiplied very often.
#ifndef LCAR_MATH_SQUARE_H_
#define LCAR_MATH_SQUARE_H_

#include "math/types.h"

namespace lcar {

// Zeros pad it so that each column is whole cache lines, which saves a third of the time.
class Square {
 public:
  explicit Square(const Matrix& matrix);

  Vector times(const Vector& right) const;
  Vector transpose_times(const Vector& right) const;

 private:
  struct alignas(64) Line {
    double values[8];
  };

  template <typename Kernel>
  Vector apply(const Vector& right) const;

  Index padded_;
  std::vector<Line> lines_;
};

}  // namespace lcar

#endif  // LCAR_MATH_SQUARE_H_
