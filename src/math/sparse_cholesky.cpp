#include "math/sparse_cholesky.h"

#include <Eigen/SparseCholesky>
#include <algorithm>
#include <tuple>
#include <utility>

#include "math/exp.h"
#include "math/ordering.h"

namespace lcar {
namespace {

using Sparse = Eigen::SparseMatrix<double>;

Sparse upper_pattern(const int size, const std::vector<Edge>& entries) {
  std::vector<Eigen::Triplet<double>> triplets;
  triplets.reserve(entries.size());
  for (const Edge& entry : entries) {
    const auto [row, column] = std::minmax(entry.from, entry.to);
    triplets.emplace_back(row, column, 1);
  }
  Sparse upper(size, size);
  upper.setFromTriplets(triplets.begin(), triplets.end());
  return upper;
}

// The order of elimination, by approximate minimum degree.
Indices fill_reducing_order(const Sparse& upper) {
  Eigen::PermutationMatrix<Eigen::Dynamic> order;
  Eigen::AMDOrdering<int>()(upper, order);
  return {order.indices().data(), order.indices().data() + order.size()};
}

// Renumbers `places` by that order. Returns the order, and the pattern in it.
std::pair<Indices, Sparse> place_in_order(const int size, std::vector<Edge>& places) {
  const Indices order = fill_reducing_order(upper_pattern(size, places));
  const Indices position = invert(order);
  for (Edge& place : places) place = {position[place.from], position[place.to]};
  return {order, upper_pattern(size, places)};
}

}  // namespace

// Each row's entries are found by climbing the elimination tree (Davis 2006, chapter 4).
FactorCost factor_cost(const int size, const std::vector<Edge>& entries,
                       const double most_entries) {
  std::vector<Edge> places = entries;
  for (int j = 0; j < size; ++j) places.push_back({j, j});
  const Sparse upper = place_in_order(size, places).second;
  Indices parent(size, -1);
  Indices seen_in(size, -1);
  Indices below(size);
  FactorCost cost;
  for (int row = 0; row < size && cost.entries <= most_entries; ++row) {
    seen_in[row] = row;
    for (Sparse::InnerIterator entry(upper, row); entry; ++entry) {
      for (int j = entry.index(); seen_in[j] != row; j = parent[j]) {
        if (parent[j] < 0) parent[j] = row;
        seen_in[j] = row;
        cost.operations += 2 * below[j]++ + 1;
        ++cost.entries;
      }
    }
  }
  return cost;
}

// The matrix is held already permuted, which saves Eigen a copy at each factorisation.
struct SparseCholesky::Solver {
  const Sparse& lower() const { return ldlt.matrixL().nestedExpression(); }

  // Overwrites x with L^-1 x.
  template <typename Rows>
  void forward(Rows& x) const {
    for (Index j = 0; j < x.rows(); ++j) {
      const auto known = x.row(j).eval();
      for (Sparse::InnerIterator entry(lower(), j); entry; ++entry) {
        x.row(entry.row()) -= entry.value() * known;
      }
    }
  }

  // Overwrites x with L'^-1 x.
  template <typename Rows>
  void backward(Rows& x) const {
    for (Index j = x.rows() - 1; j >= 0; --j) {
      auto sum = x.row(j).eval();
      for (Sparse::InnerIterator entry(lower(), j); entry; ++entry) {
        sum -= entry.value() * x.row(entry.row());
      }
      x.row(j) = sum;
    }
  }

  // Applies `operation` to the permuted columns of `matrix`, four side by side, so that
  // one pass over the factor serves them all.
  template <typename Operation>
  Matrix by_panel(const Matrix& matrix, const Operation& operation) const {
    constexpr Index kWidth = 4;
    using Panel = Eigen::Matrix<double, Eigen::Dynamic, kWidth, Eigen::RowMajor>;
    Matrix result(matrix.rows(), matrix.cols());
    Panel panel = Panel::Zero(matrix.rows(), kWidth);
    for (Index first = 0; first < matrix.cols(); first += kWidth) {
      const Index width = std::min(kWidth, matrix.cols() - first);
      for (Index k = 0; k < width; ++k) {
        for (int j = 0; j < count(position); ++j)
          panel(position[j], k) = matrix(j, first + k);
      }
      operation(panel);
      for (Index k = 0; k < width; ++k) {
        for (int j = 0; j < count(position); ++j)
          result(j, first + k) = panel(position[j], k);
      }
    }
    return result;
  }

  Indices order;
  Indices position;
  Sparse upper;
  Vector inverse_pivots;
  Indices slot;  // Where each entry, and then each diagonal element, is stored.
  Eigen::SimplicialLDLT<Sparse, Eigen::Upper, Eigen::NaturalOrdering<int>> ldlt;
};

SparseCholesky::SparseCholesky(const int size, const std::vector<Edge>& entries)
    : solver_(std::make_unique<Solver>()) {
  Solver& solver = *solver_;
  std::vector<Edge> places = entries;
  for (int j = 0; j < size; ++j) places.push_back({j, j});
  std::tie(solver.order, solver.upper) = place_in_order(size, places);
  solver.position = invert(solver.order);
  for (const Edge& place : places) {
    const auto [row, column] = std::minmax(place.from, place.to);
    solver.slot.push_back(
        static_cast<int>(&solver.upper.coeffRef(row, column) - solver.upper.valuePtr()));
  }
  solver.ldlt.analyzePattern(solver.upper);
}

SparseCholesky::~SparseCholesky() = default;

void SparseCholesky::factorise(const Vector& diagonal, const Vector& values) {
  Solver& solver = *solver_;
  auto stored = solver.upper.coeffs();
  stored.setZero();
  for (int a = 0; a < count(values); ++a) stored[solver.slot[a]] += values[a];
  for (int j = 0; j < count(diagonal); ++j) {
    stored[solver.slot[count(values) + j]] += diagonal[j];
  }
  solver.ldlt.factorize(solver.upper);
  if (solver.ldlt.info() != Eigen::Success ||
      !(solver.ldlt.vectorD().array() > 0).all()) {
    throw NotPositiveDefinite();
  }
  solver.inverse_pivots = solver.ldlt.vectorD().cwiseInverse();
}

double SparseCholesky::log_det() const { return log_of(solver_->ldlt.vectorD()).sum(); }

Vector SparseCholesky::solve(const Vector& right) const {
  return gather(solver_->ldlt.solve(gather(right, solver_->order)), solver_->position);
}

Matrix SparseCholesky::solve_columns(const Matrix& right) const {
  const Vector& scale = inverse_pivots();
  return solver_->by_panel(right, [&](auto& panel) {
    solver_->forward(panel);
    panel.array().colwise() *= scale.array();
    solver_->backward(panel);
  });
}

Matrix SparseCholesky::correlate(const Matrix& noise) const {
  const Vector scale = inverse_pivots().cwiseSqrt();
  return solver_->by_panel(noise, [&](auto& panel) {
    panel.array().colwise() *= scale.array();
    solver_->backward(panel);
  });
}

Vector SparseCholesky::whiten(const Vector& right) const {
  Vector result = gather(right, solver_->order);
  solver_->forward(result);
  return result.cwiseProduct(inverse_pivots().cwiseSqrt());
}

Vector SparseCholesky::colour(const Vector& white) const {
  Vector result = white.cwiseProduct(inverse_pivots().cwiseSqrt());
  solver_->backward(result);
  return gather(result, solver_->position);
}

void SparseCholesky::eliminate(const Panel& right, const Vector& scale,
                               Panel& out) const {
  const Sparse& lower = solver_->lower();
  scatter_rows(right, scale, solver_->position, out);
  solve_unit_lower(lower.outerIndexPtr(), lower.innerIndexPtr(), lower.valuePtr(), out);
}

const Vector& SparseCholesky::inverse_pivots() const { return solver_->inverse_pivots; }

Factor SparseCholesky::factor() const {
  const Sparse& lower = solver_->lower();
  const Index entries = lower.nonZeros();
  return {solver_->position,
          Indices(lower.outerIndexPtr(), lower.outerIndexPtr() + lower.cols() + 1),
          Indices(lower.innerIndexPtr(), lower.innerIndexPtr() + entries),
          Eigen::Map<const Vector>(lower.valuePtr(), entries), solver_->ldlt.vectorD()};
}

}  // namespace lcar
