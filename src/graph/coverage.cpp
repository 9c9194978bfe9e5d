#include "graph/coverage.h"

#include <algorithm>
#include <cmath>

namespace lcar {
namespace {

// The cells, among `within`, that the values from `low` to `high` reach.
Range cells_reached(const double low, const double high, const Range within) {
  const auto inside = [&](const double place) {
    return static_cast<int>(std::clamp<double>(place, within.begin, within.end));
  };
  return {inside(std::floor(low)), inside(std::floor(high) + 1)};
}

// By Green's theorem, each side of a polygon adds the area to its right, with the sign of
// its direction. The areas are kept as differences along each row of cells.
class SignedAreas {
 public:
  SignedAreas(const Range columns, const Range rows)
      : columns_(columns),
        rows_(rows),
        differences_(Matrix::Zero(columns.size() + 1, rows.size())) {}

  // `sign` is 1 for an outline, and -1 for a hole.
  void add_ring(const Matrix& ring, const double sign) {
    const Index corners = ring.rows();
    double twice_area = 0;
    for (Index k = 0; k < corners; ++k) {
      const Eigen::RowVector2d from = ring.row(k) - ring.row(0);
      const Eigen::RowVector2d to = ring.row((k + 1) % corners) - ring.row(0);
      twice_area += from.x() * to.y() - from.y() * to.x();
    }
    for (Index k = 0; k < corners; ++k) {
      add_side(ring.row(k), ring.row((k + 1) % corners), twice_area > 0 ? -sign : sign);
    }
  }

  // An outline that crosses itself has lobes of both signs.
  void visit(const std::function<void(int, int, double)>& visitor) const {
    constexpr double kRounding = 1e-9;
    for (int j = 0; j < rows_.size(); ++j) {
      double area = 0;
      for (int i = 0; i < columns_.size(); ++i) {
        area += differences_(i, j);
        const double share = std::abs(area);
        if (share < kRounding) continue;
        visitor(columns_.begin + i, rows_.begin + j, share > 1 - kRounding ? 1 : share);
      }
    }
  }

 private:
  void add_side(const Eigen::RowVector2d& from, const Eigen::RowVector2d& to,
                const double sign) {
    if (from.y() == to.y()) return;
    const double low = std::min(from.y(), to.y());
    const double high = std::max(from.y(), to.y());
    const auto x_at = [&](const double y) {
      return from.x() + (to.x() - from.x()) * ((y - from.y()) / (to.y() - from.y()));
    };
    const Range rows = cells_reached(low, high, rows_);
    for (int row = rows.begin; row < rows.end; ++row) {
      const double bottom = std::max<double>(low, row);
      const double top = std::min(high, row + 1.0);
      const double left = std::min(x_at(bottom), x_at(top));
      const double right = std::max(x_at(bottom), x_at(top));
      add_piece(row, left, right, (to.y() > from.y() ? sign : -sign) * (top - bottom));
    }
  }

  // A piece of a side that lies in one row, and has a signed `height`.
  void add_piece(const int row, const double left, const double right,
                 const double height) {
    auto own = differences_.col(row - rows_.begin);
    const Range columns = cells_reached(left, right, columns_);
    for (int column = columns.begin; column < columns.end; ++column) {
      const double start = std::max<double>(left, column);
      const double end = std::min(right, column + 1.0);
      const double risen = end > start ? ((start + end) / 2 - left) / (right - left) : 0;
      const double area = height * ((end - start) * risen + (column + 1 - end));
      own[column - columns_.begin] += area;
      own[column - columns_.begin + 1] -= area;
    }
    own[columns.end - columns_.begin] += height;
  }

  Range columns_;
  Range rows_;
  Matrix differences_;
};

}  // namespace

void visit_covered(const Polygon& polygon, const int columns, const int rows,
                   const std::function<void(int, int, double)>& visit) {
  if (polygon.empty() || polygon[0].rows() == 0) return;
  const auto reached = [&](const Index axis, const int cells) {
    const auto values = polygon[0].col(axis);
    return cells_reached(values.minCoeff(), values.maxCoeff(), {0, cells});
  };
  SignedAreas areas(reached(0, columns), reached(1, rows));
  for (int ring = 0; ring < count(polygon); ++ring) {
    areas.add_ring(polygon[ring], ring == 0 ? 1 : -1);
  }
  areas.visit(visit);
}

}  // namespace lcar
