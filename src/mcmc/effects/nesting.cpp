#include "mcmc/effects/nesting.h"

namespace lcar {
namespace {

Matrix orthonormal_span(const Matrix& columns) {
  Matrix span(columns.rows(), 0);
  for (Index k = 0; k < columns.cols(); ++k) {
    Vector rest = columns.col(k);
    for (int pass = 0; pass < 2; ++pass) rest -= span * (span.transpose() * rest);
    if (rest.norm() <= 1e-9 * columns.col(k).norm()) continue;
    span.conservativeResize(Eigen::NoChange, span.cols() + 1);
    span.rightCols(1) = rest.normalized();
  }
  return span;
}

Precision typical_precision(const Structure& structure) {
  Precision precision;
  structure.assemble(Shape(structure.shape_count(), 0.5), precision);
  return precision;
}

}  // namespace

std::optional<Nesting> Nesting::find(const Model& model, const int coarse,
                                     const int fine) {
  const Term& outer = model.terms[coarse];
  const Term& inner = model.terms[fine];
  if (outer.has_basis() || inner.has_basis() || outer.structure().is_constrained())
    return {};
  Nesting nesting{coarse, fine, Indices(inner.size()), Vector::Zero(inner.size()),
                  inner.structure().is_constrained()};
  std::vector<bool> seen(inner.size());
  for (int i = 0; i < model.rows(); ++i) {
    if (inner.weight(i) == 0) {
      if (outer.weight(i) != 0) return {};
      continue;
    }
    const int k = inner.node()[i];
    const double ratio = outer.weight(i) / inner.weight(i);
    const int owner = ratio == 0 ? 0 : outer.node()[i];
    if (seen[k] && (nesting.owner[k] != owner || nesting.ratio[k] != ratio)) return {};
    seen[k] = true;
    nesting.owner[k] = owner;
    nesting.ratio[k] = ratio;
  }
  if (!nesting.centred) return nesting;

  // Any step that sums to zero must keep the constraints. Test them on one arbitrary
  // zero-sum vector.
  Vector step = Vector::LinSpaced(outer.size(), 1, outer.size()).array().square().sin();
  step.array() -= step.mean();
  const Vector change = nesting.to_fine(step);
  Vector allowed = change;
  inner.structure().project(allowed);
  if ((allowed - change).norm() > 1e-12 * change.norm()) return {};
  return nesting;
}

Nesting::Entries Nesting::entries(const Model& model) const {
  const Structure& outer = model.terms[coarse].structure();
  const Structure& inner = model.terms[fine].structure();
  Entries result;
  const auto add = [&](const int i, const int j, double /*value*/) {
    result.all.push_back({i, j});
  };
  outer.visit_entries(typical_precision(outer), add);
  result.own = count(result.all);
  visit_fine(inner, typical_precision(inner), add);
  return result;
}

Nesting::SharedLowRank Nesting::low_rank(const Model& model) const {
  const int size = model.terms[coarse].size();
  const LowRank own = model.terms[coarse].structure().low_rank();
  const LowRank other = model.terms[fine].structure().low_rank();
  Matrix all(size, own.columns.cols() + other.columns.cols());
  all.leftCols(own.columns.cols()) = own.columns;
  for (Index k = 0; k < other.columns.cols(); ++k) {
    all.col(own.columns.cols() + k) = to_coarse(other.columns.col(k), size);
  }
  SharedLowRank result;
  result.span = orthonormal_span(all);
  const Matrix first = result.span.transpose() * all.leftCols(own.columns.cols());
  const Matrix second = result.span.transpose() * all.rightCols(other.columns.cols());
  result.coarse_strength = first * own.strength * first.transpose();
  result.fine_strength = second * other.strength * second.transpose();
  return result;
}

}  // namespace lcar
