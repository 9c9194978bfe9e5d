// Memory for large arrays. Linux hands it out 4 kB at a time unless it is asked for
// larger pages, and those are several times quicker to fill. Elsewhere this changes
// nothing.
#ifndef LCAR_MATH_LARGE_PAGES_H_
#define LCAR_MATH_LARGE_PAGES_H_

#include "math/types.h"

namespace lcar {

// For room that has not yet been written to.
void prefer_large_pages(double* values, Index size);

// Its values are not set.
inline Matrix large_matrix(const Index rows, const Index columns) {
  Matrix result(rows, columns);
  prefer_large_pages(result.data(), result.size());
  return result;
}

}  // namespace lcar

#endif  // LCAR_MATH_LARGE_PAGES_H_
