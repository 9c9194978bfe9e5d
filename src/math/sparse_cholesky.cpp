#include "math/sparse_cholesky.h"

#include <algorithm>
#include <utility>

#include "math/elimination.h"
#include "math/exp.h"
#include "math/front.h"
#include "math/ordering.h"
#include "math/supernode.h"

namespace lcar {

FactorCost factor_cost(const int size, const std::vector<Edge>& entries,
                       const double most_entries) {
  return Elimination::choose(size, entries, most_entries).cost();
}

// Each supernode is eliminated in a dense Front. What that leaves of the rows below waits
// on a stack, until it is added to the front of the supernode's parent. Most of a
// map's columns are too short to repay that, and are eliminated where they are stored.
struct SparseCholesky::Solver {
  Solver(int size, const std::vector<Edge>& entries);

  // The places in the factor's `row` of those below a supernode.
  Range below(const int s) const {
    return {factor.start[supernodes[s].end - 1], factor.start[supernodes[s].end]};
  }
  int depth(int column, int row) const;
  void list_targets(int column);
  void eliminate_in_place();
  void add_child(int child);
  void eliminate(int s);

  // One column's part in overwriting x with L^-1 x.
  template <typename Rows>
  [[gnu::always_inline]] void forward(const int j, Rows& x) const {
    const int* const row = factor.row.data();
    const double* const value = factor.value.data();
    const auto known = x.row(j).eval();
    for (int a = factor.start[j], end = factor.start[j + 1]; a < end; ++a) {
      x.row(row[a]) -= value[a] * known;
    }
  }

  // The same for L'^-1 x. Two sums go side by side, so that neither waits, and the rows
  // that were found last come last.
  template <typename Rows>
  [[gnu::always_inline]] void backward(const int j, Rows& x) const {
    const int* const row = factor.row.data();
    const double* const value = factor.value.data();
    auto sum = x.row(j).eval();
    auto other = decltype(sum)::Zero().eval();
    int a = factor.start[j + 1] - 1;
    for (; a > factor.start[j]; a -= 2) {
      sum -= value[a] * x.row(row[a]);
      other += value[a - 1] * x.row(row[a - 1]);
    }
    if (a == factor.start[j]) sum -= value[a] * x.row(row[a]);
    x.row(j) = sum - other;
  }

  // Copies the elements of x at a supernode's rows to the start of `work`.
  Supernode load(const int s, const Vector& x, Vector& work) const {
    const Range own = supernodes[s];
    int size = own.size();
    work.head(size) = part(x, own);
    for (int a = below(s).begin, end = below(s).end; a < end; ++a)
      work[size++] = x[factor.row[a]];
    return {factor.value.data() + factor.start[own.begin], own.size(), size};
  }

  // Applies `operation` to the permuted columns of `matrix`, four side by side, so that
  // one pass over the factor serves them all.
  template <typename Operation>
  Matrix by_panel(const Matrix& matrix, const Operation& operation) const {
    constexpr Index kWidth = 4;
    const Indices& position = factor.position;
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

  Factor factor;
  Indices order;
  Vector inverse_pivots;
  Indices slot;  // Each entry's place in the factor's values; or -1 - its pivot's.
  Indices short_columns;
  // For each pair of entries in those, the place in the values that its product reduces.
  Indices targets;
  std::vector<Range> supernodes;  // Of the other columns.
  Indices children;               // How many each supernode has.
  // For each supernode in turn, where the rows below it are in its parent's front.
  Indices in_parent;
  Indices in_parent_start;

  Front front;
  Indices waiting;            // The supernodes on the stack.
  std::vector<double> stack;  // Their lower triangles.
};

SparseCholesky::Solver::Solver(const int size, const std::vector<Edge>& entries)
    : factor(Elimination::choose(size, entries).pattern()),
      order(invert(factor.position)) {
  constexpr int kShort = 16;
  slot.reserve(entries.size());
  for (const auto& [i, j] : entries) {
    const auto [column, row] = std::minmax(factor.position[i], factor.position[j]);
    slot.push_back(i == j ? -1 - column : factor.start[column] + depth(column, row) - 1);
  }
  const std::vector<Range> all = find_supernodes(factor);
  Indices owner;
  for (int s = 0; s < count(all); ++s) owner.resize(all[s].end, s);
  Indices fronts(all.size());  // Among each one's children.
  for (int s = 0; s < count(all); ++s) {
    const auto [first, end] = all[s];
    if (fronts[s] == 0 && factor.start[first + 1] - factor.start[first] <= kShort) {
      for (int j = first; j < end; ++j) list_targets(j);
      continue;
    }
    supernodes.push_back(all[s]);
    children.push_back(fronts[s]);
    in_parent_start.push_back(count(in_parent));
    const Range rows = below(count(supernodes) - 1);
    if (rows.size() == 0) continue;
    const int parent = owner[factor.row[rows.begin]];
    ++fronts[parent];
    for (int a = rows.begin; a < rows.end; ++a) {
      in_parent.push_back(depth(all[parent].begin, factor.row[a]));
    }
  }
  factor.value.resize(count(factor.row));
  factor.pivot.resize(size);
  inverse_pivots.resize(size);
}

// How many places below its diagonal a column has a row.
int SparseCholesky::Solver::depth(const int column, const int row) const {
  const auto first = factor.row.begin() + factor.start[column];
  const auto last = factor.row.begin() + factor.start[column + 1];
  return static_cast<int>(std::upper_bound(first, last, row) - first);
}

void SparseCholesky::Solver::list_targets(const int column) {
  short_columns.push_back(column);
  const Indices& row = factor.row;
  const int end = factor.start[column + 1];
  for (int a = factor.start[column]; a < end; ++a) {
    for (int b = a + 1, target = factor.start[row[a]]; b < end; ++b) {
      while (row[target] != row[b]) ++target;
      targets.push_back(target);
    }
  }
}

void SparseCholesky::Solver::eliminate_in_place() {
  double* const value = factor.value.data();
  double* const pivot = factor.pivot.data();
  const int* target = targets.data();
  for (const int j : short_columns) {
    if (!(pivot[j] > 0)) throw NotPositiveDefinite();
    const double inverse = inverse_pivots[j] = 1 / pivot[j];
    for (int a = factor.start[j], end = factor.start[j + 1]; a < end; ++a) {
      const double multiplier = inverse * value[a];
      pivot[factor.row[a]] -= multiplier * std::exchange(value[a], multiplier);
      for (int b = a + 1; b < end; ++b) value[*target++] -= multiplier * value[b];
    }
  }
}

void SparseCholesky::Solver::add_child(const int child) {
  const int size = below(child).size();
  const int* const place = in_parent.data() + in_parent_start[child];
  const std::size_t rest = stack.size() - static_cast<std::size_t>(size) * (size + 1) / 2;
  const double* next = stack.data() + rest;
  for (int c = 0; c < size; ++c) {
    double* const column = front.column(place[c]);
    for (int i = c; i < size; ++i) column[place[i]] += *next++;
  }
  stack.resize(rest);
}

void SparseCholesky::Solver::eliminate(const int s) {
  const auto [first, end] = supernodes[s];
  const int width = end - first;
  const int size = width + below(s).size();
  front.reset(size);
  for (int c = 0; c < width; ++c) {
    front.column(c)[c] = factor.pivot[first + c];
    std::copy_n(factor.value.data() + factor.start[first + c], size - c - 1,
                front.column(c) + c + 1);
  }
  for (int k = 0; k < children[s]; ++k) {
    add_child(waiting.back());
    waiting.pop_back();
  }
  front.eliminate(width);
  for (int c = 0; c < width; ++c) {
    const double* const column = front.column(c) + c;
    if (!(column[0] > 0)) throw NotPositiveDefinite();
    factor.pivot[first + c] = column[0];
    const double inverse = inverse_pivots[first + c] = 1 / column[0];
    double* const value = factor.value.data() + factor.start[first + c];
    for (int i = 1; i < size - c; ++i) value[i - 1] = inverse * column[i];
  }
  if (size > width) waiting.push_back(s);
  for (int c = width; c < size; ++c) {
    stack.insert(stack.end(), front.column(c) + c, front.column(c) + size);
  }
}

SparseCholesky::SparseCholesky(const int size, const std::vector<Edge>& entries)
    : solver_(std::make_unique<Solver>(size, entries)) {}

SparseCholesky::~SparseCholesky() = default;

void SparseCholesky::factorise(const Vector& diagonal, const Vector& values) {
  Solver& solver = *solver_;
  Factor& factor = solver.factor;
  factor.value.setZero();
  factor.pivot.setZero();
  for (int a = 0; a < count(values); ++a) {
    const int slot = solver.slot[a];
    (slot < 0 ? factor.pivot[-1 - slot] : factor.value[slot]) += values[a];
  }
  for (int j = 0; j < count(diagonal); ++j)
    factor.pivot[factor.position[j]] += diagonal[j];
  solver.eliminate_in_place();
  solver.waiting.clear();
  solver.stack.clear();
  for (int s = 0; s < count(solver.supernodes); ++s) solver.eliminate(s);
}

double SparseCholesky::log_det() const { return log_of(solver_->factor.pivot).sum(); }

Vector SparseCholesky::eliminate(const Vector& right) const {
  Vector result = gather(right, solver_->order);
  const Solver& solver = *solver_;
  for (const int j : solver.short_columns) solver.forward(j, result);
  Vector work(result.size());
  for (int s = 0; s < count(solver.supernodes); ++s) {
    const Supernode node = solver.load(s, result, work);
    node.forward(work.data());
    part(result, solver.supernodes[s]) = work.head(node.width);
    const int* const row = solver.factor.row.data() + solver.below(s).begin;
    for (int i = node.width; i < node.size; ++i) result[row[i - node.width]] = work[i];
  }
  return result;
}

Vector SparseCholesky::substitute(Vector eliminated) const {
  const Solver& solver = *solver_;
  Vector work(eliminated.size());
  for (int s = count(solver.supernodes) - 1; s >= 0; --s) {
    const Supernode node = solver.load(s, eliminated, work);
    node.backward(work.data());
    part(eliminated, solver.supernodes[s]) = work.head(node.width);
  }
  for (int k = count(solver.short_columns) - 1; k >= 0; --k)
    solver.backward(solver.short_columns[k], eliminated);
  return gather(eliminated, solver_->factor.position);
}

Vector SparseCholesky::solve(const Vector& right) const {
  return substitute(eliminate(right).cwiseProduct(inverse_pivots()));
}

Matrix SparseCholesky::solve_columns(const Matrix& right) const {
  const Vector& scale = inverse_pivots();
  return solver_->by_panel(right, [&](auto& panel) {
    for (int j = 0; j < panel.rows(); ++j) solver_->forward(j, panel);
    panel.array().colwise() *= scale.array();
    for (int j = count(scale) - 1; j >= 0; --j) solver_->backward(j, panel);
  });
}

Matrix SparseCholesky::correlate(const Matrix& noise) const {
  const Vector scale = inverse_pivots().cwiseSqrt();
  return solver_->by_panel(noise, [&](auto& panel) {
    panel.array().colwise() *= scale.array();
    for (int j = count(scale) - 1; j >= 0; --j) solver_->backward(j, panel);
  });
}

Vector SparseCholesky::whiten(const Vector& right) const {
  return eliminate(right).cwiseProduct(inverse_pivots().cwiseSqrt());
}

Vector SparseCholesky::colour(const Vector& white) const {
  return substitute(white.cwiseProduct(inverse_pivots().cwiseSqrt()));
}

void SparseCholesky::eliminate(const Panel& first, const Vector& scale,
                               const Panel& second, Panel& out) const {
  const Factor& factor = solver_->factor;
  const Index width = first.cols() + second.cols();
  if (out.cols() != width) out = Panel(count(factor.position), width);
  place_rows(first, scale, second, factor.position, out);
  solve_unit_lower(factor.start.data(), factor.row.data(), factor.value.data(), out);
}

const Vector& SparseCholesky::inverse_pivots() const { return solver_->inverse_pivots; }

Factor SparseCholesky::factor() const { return solver_->factor; }

Index SparseCholesky::entries() const { return solver_->factor.value.size(); }

}  // namespace lcar
