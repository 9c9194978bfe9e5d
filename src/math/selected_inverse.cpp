#include "math/selected_inverse.h"

#include <algorithm>
#include <utility>

namespace lcar {

// From the last column back, Z[, j] = -Z L[, j] on the pattern of column j, and
// Z[j, j] = 1 / D[j] - L[, j]' Z[, j]. Each column overwrites the factor's.
SelectedInverse::SelectedInverse(Factor factor) : inverse_(std::move(factor)) {
  const Indices& start = inverse_.start;
  const Indices& row = inverse_.row;
  Vector& value = inverse_.value;
  const int size = count(inverse_.pivot);
  Vector column = Vector::Zero(size);
  Vector product = Vector::Zero(size);
  for (int j = size - 1; j >= 0; --j) {
    for (int a = start[j]; a < start[j + 1]; ++a) {
      column[row[a]] = value[a];
      product[row[a]] = 0;
    }
    for (int a = start[j]; a < start[j + 1]; ++a) {
      const int k = row[a];
      double sum = inverse_.pivot[k] * value[a];
      for (int b = start[k]; b < start[k + 1]; ++b) {
        product[row[b]] += value[b] * value[a];
        sum += value[b] * column[row[b]];
      }
      product[k] += sum;
    }
    double diagonal = 1 / inverse_.pivot[j];
    for (int a = start[j]; a < start[j + 1]; ++a) {
      diagonal += value[a] * product[row[a]];
      value[a] = -product[row[a]];
      column[row[a]] = 0;
    }
    inverse_.pivot[j] = diagonal;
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
