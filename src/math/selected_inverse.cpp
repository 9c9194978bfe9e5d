#include "math/selected_inverse.h"

#include <algorithm>
#include <utility>

#include "math/elimination.h"
#include "math/front.h"

namespace lcar {

// From the last supernode back, the inverse at the rows below it is known, and is
// extended over its columns. Each of those overwrites the factor's.
SelectedInverse::SelectedInverse(Factor factor) : inverse_(std::move(factor)) {
  const Indices& start = inverse_.start;
  const Indices& row = inverse_.row;
  double* const value = inverse_.value.data();
  const std::vector<Range> supernodes = find_supernodes(inverse_);
  Front front;
  for (auto columns = supernodes.rbegin(); columns != supernodes.rend(); ++columns) {
    const int width = columns->size();
    const int* const below = row.data() + start[columns->end - 1];
    const int size = width + start[columns->end] - start[columns->end - 1];
    front.reset(size);
    for (int c = width; c < size; ++c) {
      const int j = below[c - width];
      front.column(c)[c] = inverse_.pivot[j];
      for (int i = c + 1, a = start[j]; i < size; ++i) {
        while (row[a] != below[i - width]) ++a;
        front.column(c)[i] = front.column(i)[c] = value[a];
      }
    }
    for (int c = width - 1; c >= 0; --c) {
      const int j = columns->begin + c;
      front.extend_inverse(c, inverse_.pivot[j], value + start[j]);
      inverse_.pivot[j] = front.column(c)[c];
      std::copy(front.column(c) + c + 1, front.column(c) + size, value + start[j]);
    }
  }
}

double SelectedInverse::operator()(const int i, const int j) const {
  const auto [column, row] = std::minmax(inverse_.position[i], inverse_.position[j]);
  if (row == column) return inverse_.pivot[row];
  const auto rows = inverse_.row.begin();
  const auto found = std::lower_bound(rows + inverse_.start[column],
                                      rows + inverse_.start[column + 1], row);
  return inverse_.value[found - rows];
}

}  // namespace lcar
