#include "math/sparse_cholesky.h"

#include <Eigen/SparseCholesky>
#include <algorithm>
#include <stdexcept>

namespace lcar {

struct SparseCholesky::Solver {
  Eigen::SparseMatrix<double> lower;
  Indices source;  // For each stored value, its place in (diagonal, off_diagonal).
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> ldlt;
};

SparseCholesky::SparseCholesky(const int size, const std::vector<Edge>& entries)
    : solver_(std::make_unique<Solver>()) {
  std::vector<Eigen::Triplet<double>> triplets;
  triplets.reserve(size + entries.size());
  for (int i = 0; i < size; ++i) triplets.emplace_back(i, i, i);
  for (const Edge& entry : entries) {
    const auto [column, row] = std::minmax(entry.from, entry.to);
    triplets.emplace_back(row, column, count(triplets));
  }
  Eigen::SparseMatrix<double>& lower = solver_->lower;
  lower.resize(size, size);
  lower.setFromTriplets(triplets.begin(), triplets.end());
  solver_->source.assign(lower.valuePtr(), lower.valuePtr() + lower.nonZeros());
  solver_->ldlt.analyzePattern(lower);
}

SparseCholesky::~SparseCholesky() = default;

void SparseCholesky::factorise(const Vector& diagonal, const Vector& off_diagonal) {
  const int size = count(diagonal);
  double* value = solver_->lower.valuePtr();
  for (const int source : solver_->source) {
    *value++ = source < size ? diagonal[source] : off_diagonal[source - size];
  }
  solver_->ldlt.factorize(solver_->lower);
  if (solver_->ldlt.info() != Eigen::Success ||
      !(solver_->ldlt.vectorD().array() > 0).all()) {
    throw std::runtime_error("A precision matrix is not positive definite.");
  }
}

double SparseCholesky::log_det() const {
  return solver_->ldlt.vectorD().array().log().sum();
}

Vector SparseCholesky::solve(const Vector& right) const {
  return solver_->ldlt.solve(right);
}

Factor SparseCholesky::factor() const {
  const auto& lower = solver_->ldlt.matrixL().nestedExpression();
  const int* position = solver_->ldlt.permutationP().indices().data();
  const Index size = lower.cols();
  const Index entries = lower.nonZeros();
  return {Indices(position, position + size),
          Indices(lower.outerIndexPtr(), lower.outerIndexPtr() + size + 1),
          Indices(lower.innerIndexPtr(), lower.innerIndexPtr() + entries),
          Eigen::Map<const Vector>(lower.valuePtr(), entries), solver_->ldlt.vectorD()};
}

}  // namespace lcar
