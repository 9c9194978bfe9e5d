#include "model/interaction.h"

#include <cmath>
#include <utility>

#include "math/dense_cholesky.h"
#include "model/registry.h"

namespace lcar {
namespace {

// R's eigenvalue in the directions that the constraints forbid.
constexpr double kStiffness = 1e7;

// R numbers the cells area by area within each period.
Layout lines_of(const Graph& map, const int periods) {
  const Indices place = Layout(map).position;
  Layout layout{Graph{}};
  layout.graph.size = map.size * periods;
  for (int t = 0; t < periods; ++t) {
    for (const int area : place) layout.position.push_back(area * periods + t);
  }
  return layout;
}

std::unique_ptr<const Structure> make_interaction(const StructureSpec& spec,
                                                  Monitor& /*monitor*/) {
  return std::make_unique<Interaction>(
      spec.graph, static_cast<int>(spec.number("periods")), spec.number("in_time") != 0,
      spec.number("in_space") != 0);
}

const Registration kInteraction("interaction", make_interaction);

}  // namespace

Interaction::Interaction(const Graph& map, const int periods, const bool in_time,
                         const bool in_space)
    : Structure(lines_of(map, periods)),
      space_(map, false),
      periods_(periods),
      in_time_(in_time),
      in_space_(in_space),
      component_(map.size),
      time_diagonal_(Vector::Ones(periods)) {
  if (in_time) time_diagonal_.segment(1, periods - 2).setConstant(2);
  if (map.edges.empty()) return;
  for (const Block& block : space_.layout().blocks) {
    for (const Run& run : block.runs) {
      for (int j = run.nodes.begin; j < run.nodes.end; ++j) component_[j] = run.component;
    }
  }
}

double Interaction::level(const int component) const {
  const Vector& levels = space_.precision().level;
  return levels.size() > 0 ? levels[component] : 0;
}

void Interaction::assemble(const Shape& /*shape*/, Precision& precision) const {
  precision.diagonal.resize(size());
  as_table(precision.diagonal.data()) =
      time_diagonal_ * space_.precision().diagonal.transpose();
}

Matrix Interaction::sum_components(const double* u) const {
  Matrix sums =
      Matrix::Zero(periods_, std::max<Index>(space_.precision().level.size(), 1));
  for (int j = 0; j < areas(); ++j) sums.col(component_[j]) += as_table(u).col(j);
  return sums;
}

void Interaction::pull_in_space(const double* u, const Matrix& sums, const int area,
                                VectorRef out) const {
  const auto table = as_table(u);
  const Adjacency& adjacency = space_.layout().adjacency;
  out = space_.precision().diagonal[area] * table.col(area) +
        level(component_[area]) * sums.col(component_[area]);
  for (int a = adjacency.start[area]; a < adjacency.start[area + 1]; ++a) {
    out -= table.col(adjacency.neighbour[a]);
  }
}

void Interaction::pull_in_time(VectorRef line) const {
  if (!in_time_) return;
  double rise = 0;
  for (int t = 0; t < periods_; ++t) {
    const double next = t + 1 < periods_ ? line[t + 1] - line[t] : 0;
    line[t] = std::exchange(rise, next) - next;
  }
}

Vector Interaction::kronecker(const ConstVectorRef& u) const {
  const Matrix sums = sum_components(u.data());
  Vector product(size());
  for (int j = 0; j < areas(); ++j) {
    pull_in_space(u.data(), sums, j, product.segment(j * periods_, periods_));
    pull_in_time(product.segment(j * periods_, periods_));
  }
  return product;
}

Vector Interaction::multiply(const Precision& /*precision*/,
                             const ConstVectorRef& u) const {
  return kronecker(u) + kStiffness * forbidden(u);
}

void Interaction::summarise(const Vector& u, Vector& statistics) const {
  statistics.setConstant(1, u.dot(kronecker(u)));
}

double Interaction::quadratic(const Vector& statistics, const Shape& /*shape*/) const {
  return statistics[0];
}

void Interaction::visit_entries(const Precision& /*precision*/,
                                const EntryVisitor& visit) const {
  space_.visit_entries(
      space_.precision(), [&](const int i, const int j, const double value) {
        for (int t = 0; t < periods_; ++t) {
          visit(i * periods_ + t, j * periods_ + t, value * time_diagonal_[t]);
          if (!in_time_ || t == 0) continue;
          visit(i * periods_ + t, j * periods_ + t - 1, -value);
          if (i != j) visit(i * periods_ + t - 1, j * periods_ + t, -value);
        }
      });
  for (int first = 0; in_time_ && first < size(); first += periods_) {
    for (int t = 0; t < periods_; ++t) {
      for (int s = 0; s <= t; ++s) visit(first + t, first + s, kStiffness / periods_);
    }
  }
}

// The map's own columns, completed so that they span the sum over areas, for each
// eigenvector of the precision in time. A walk's eigenvectors are cosines.
LowRank Interaction::low_rank() const {
  if (!in_space_) return Structure::low_rank();
  LowRank map = space_.low_rank();
  const Vector ones = Vector::Ones(areas());
  Vector total = Vector::Zero(map.columns.cols());
  if (total.size() > 0) {
    total = DenseCholesky(map.columns.transpose() * map.columns)
                .solve(map.columns.transpose() * ones);
  }
  const Vector rest = ones - map.columns * total;
  if (rest.norm() > 0.5) {
    const Index rank = total.size() + 1;
    map.columns.conservativeResize(Eigen::NoChange, rank);
    map.columns.rightCols(1) = rest;
    map.strength.conservativeResizeLike(Matrix::Zero(rank, rank));
    total.conservativeResizeLike(Vector::Ones(rank));
  }
  const Index each = total.size();
  const int skipped = in_time_ ? 1 : 0;
  const Index rank = each * (periods_ - skipped);
  LowRank result{Matrix(size(), rank), Matrix::Zero(rank, rank)};
  const Eigen::ArrayXd middles = Eigen::ArrayXd::LinSpaced(periods_, 0.5, periods_ - 0.5);
  for (int k = skipped; k < periods_; ++k) {
    const double angle = kPi * k / periods_;
    const Vector mode = in_time_ ? Vector((angle * middles).cos()).normalized()
                                 : Vector(Vector::Unit(periods_, k));
    const Index first = each * (k - skipped);
    for (Index c = 0; c < each; ++c) {
      as_table(result.columns.col(first + c).data()) =
          mode * map.columns.col(c).transpose();
    }
    result.strength.block(first, first, each, each) =
        (in_time_ ? 2 - 2 * std::cos(angle) : 1) * map.strength +
        kStiffness / areas() * total * total.transpose();
  }
  return result;
}

int Interaction::dimension() const {
  return (periods_ - (in_time_ ? 1 : 0)) * (areas() - (in_space_ ? 1 : 0));
}

// (I - P) u. It is built from means, so that its rounding errors are forbidden too.
Vector Interaction::forbidden(const ConstVectorRef& u) const {
  const auto table = as_table(u.data());
  Vector by_period = Vector::Zero(periods_);
  if (in_space_) by_period = table * Vector::Constant(areas(), 1.0 / areas());
  if (in_time_) by_period.array() -= by_period.mean();
  Vector result(size());
  for (int j = 0; j < areas(); ++j) {
    as_table(result.data()).col(j) =
        by_period.array() + (in_time_ ? table.col(j).mean() : 0);
  }
  return result;
}

void Interaction::project(Vector& u) const { u -= forbidden(u); }

std::vector<Grouping> Interaction::centring() const {
  Grouping by_area{-1.0 / periods_, Indices(size())};
  Grouping by_period{-1.0 / areas(), Indices(size())};
  for (int j = 0; j < size(); ++j) {
    by_area.group[j] = j / periods_;
    by_period.group[j] = j % periods_;
  }
  if (in_time_ && in_space_) return {by_area, by_period, {1.0 / size(), Indices(size())}};
  return {in_time_ ? by_area : by_period};
}

// Centring leaves a walk's precision as it is.
Vector Interaction::diagonal(const Precision& /*precision*/) const {
  Vector map = space_.diagonal(space_.precision());
  if (in_space_) {
    const Vector sums = space_.multiply(space_.precision(), Vector::Ones(areas()));
    map.array() += (sums.mean() - 2 * sums.array()) / areas();
  }
  Vector result(size());
  as_table(result.data()) = time_diagonal_ * map.transpose();
  return result;
}

}  // namespace lcar
