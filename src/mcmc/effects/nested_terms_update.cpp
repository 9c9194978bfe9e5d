#include "mcmc/effects/nested_terms_update.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace lcar {
namespace {

// Calls visit(i, j, value) for the sparse entries of D' R D, for the fine term's R.
template <typename Visit>
void visit_nested(const Structure& fine, const Precision& precision,
                  const Nesting& nesting, const Visit& visit) {
  fine.visit_entries(precision, [&](const int k, const int l, const double value) {
    const double product = nesting.ratio[k] * nesting.ratio[l];
    const int i = nesting.owner[k];
    const int j = nesting.owner[l];
    if (product != 0) visit(i, j, (i == j && k != l ? 2 : 1) * product * value);
  });
}

// Those of the coarse term's R, and then of that.
std::array<std::vector<Edge>, 2> nested_entries(const Model& model,
                                                const Nesting& nesting) {
  std::array<std::vector<Edge>, 2> entries;
  for (int side = 0; side < 2; ++side) {
    const Structure& structure =
        model.terms[side == 0 ? nesting.coarse : nesting.fine].structure();
    Precision precision;
    structure.assemble(Shape(structure.shape_count(), 0.5), precision);
    const auto add = [&](const int i, const int j, double /*value*/) {
      entries[side].push_back({i, j});
    };
    if (side == 0) {
      structure.visit_entries(precision, add);
    } else {
      visit_nested(structure, precision, nesting, add);
    }
  }
  return entries;
}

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

}  // namespace

// A planar map has under three links a node, and then its factor fills in little.
bool NestedTermsUpdate::is_affordable(const Model& model, const Nesting& nesting) {
  const int size = model.terms[nesting.coarse].size();
  if (size <= 5000 || size > 100000) return size <= 5000;
  std::set<std::pair<int, int>> links;
  for (const std::vector<Edge>& side : nested_entries(model, nesting)) {
    for (const auto& [i, j] : side) links.insert(std::minmax(i, j));
  }
  return count(links) <= 4.5 * size;
}

NestedTermsUpdate::NestedTermsUpdate(const Model& model, const Nesting& nesting)
    : coarse_(model.terms[nesting.coarse]),
      fine_(model.terms[nesting.fine]),
      nesting_(nesting) {
  const int size = coarse_.size();
  auto [entries, nested] = nested_entries(model, nesting);
  sides_[0].values.resize(count(entries));
  sides_[1].values.resize(count(nested));
  entries.insert(entries.end(), nested.begin(), nested.end());

  const LowRank own = coarse_.structure().low_rank();
  const LowRank other = fine_.structure().low_rank();
  Matrix all(size, own.columns.cols() + other.columns.cols());
  all.leftCols(own.columns.cols()) = own.columns;
  for (Index k = 0; k < other.columns.cols(); ++k) {
    all.col(own.columns.cols() + k) = nesting.to_coarse(other.columns.col(k), size);
  }
  const Matrix columns = orthonormal_span(all);
  cholesky_ = std::make_unique<CorrectedCholesky>(size, entries, columns);
  const Matrix first = columns.transpose() * all.leftCols(own.columns.cols());
  const Matrix second = columns.transpose() * all.rightCols(other.columns.cols());
  sides_[0].strength = first * own.strength * first.transpose();
  sides_[1].strength = second * other.strength * second.transpose();

  // The cost and the budget are roughly in nanoseconds.
  cholesky_->factorise(Vector::Ones(size), Vector::Zero(count(entries)),
                       0 * sides_[0].strength);
  const Indices start = cholesky_->sparse().factor().start;
  double cost = 10.0 * count(entries) + 6.0 * start.back() * (2 + columns.cols());
  for (int j = 0; j < size; ++j) cost += std::pow(start[j + 1] - start[j], 2);
  // The nearer the two terms are in size, the more their variances need this update.
  const double budget = 60.0 * model.rows() * count(model.terms) * size / fine_.size();
  period_ = static_cast<int>(std::ceil(cost / std::max(budget, 20.0 * model.rows())));
}

void NestedTermsUpdate::tune(const Tuning& /*tuning*/) { width_.adjust(0.4, 5); }

void NestedTermsUpdate::read_priors(const State& state) {
  const TermState& coarse = state.terms[nesting_.coarse];
  const TermState& fine = state.terms[nesting_.fine];
  double* next = sides_[0].values.data();
  const auto add = [&](int /*i*/, int /*j*/, const double value) { *next++ = value; };
  coarse_.structure().visit_entries(coarse.precision, add);
  next = sides_[1].values.data();
  visit_nested(fine_.structure(), fine.precision, nesting_, add);

  sides_[0].gradient = -coarse_.structure().multiply(coarse.precision, coarse.smooth);
  sides_[0].quadratic = -sides_[0].gradient.dot(coarse.smooth);
  const Vector pull = fine_.structure().multiply(fine.precision, fine.smooth);
  sides_[1].gradient = nesting_.to_coarse(pull, coarse_.size());
  sides_[1].quadratic = pull.dot(fine.smooth);
}

std::optional<NestedTermsUpdate::Conditional> NestedTermsUpdate::condition(
    const double ratio, Rng& rng) {
  Vector values(sides_[0].values.size() + sides_[1].values.size());
  values << sides_[0].values / ratio, sides_[1].values;
  if (!cholesky_->factorise(Vector(), values,
                            sides_[0].strength / ratio + sides_[1].strength))
    return {};
  const Vector gradient = sides_[0].gradient / ratio + sides_[1].gradient;
  Conditional result{cholesky_->solve(gradient),
                     cholesky_->draw(Vector::Zero(coarse_.size()), rng),
                     cholesky_->log_det()};
  result.quadratic =
      sides_[0].quadratic / ratio + sides_[1].quadratic - gradient.dot(result.mean);
  return result;
}

// Of the logarithms of the variances, where quadratic / the fine variance is fixed.
double NestedTermsUpdate::log_density(const Hyper& coarse, const Hyper& fine,
                                      const Conditional& at) const {
  const int free = coarse_.size() - (nesting_.centred ? 1 : 0);
  return coarse_.log_prior(coarse.smooth, coarse.nugget) +
         fine_.log_prior(fine.smooth, fine.nugget) -
         (coarse_.size() * coarse.smooth.log +
          (fine_.structure().dimension() - free) * fine.smooth.log + at.log_det) /
             2;
}

void NestedTermsUpdate::apply(State& state, const Proposal proposal, Rng& rng) {
  if (proposal == Proposal::kStart || ++calls_ % period_ != 0) return;
  TermState& coarse = state.terms[nesting_.coarse];
  TermState& fine = state.terms[nesting_.fine];
  read_priors(state);
  const double log_ratio = coarse.hyper.smooth.log - fine.hyper.smooth.log;
  const double proposed = log_ratio + width_.value() * rng.normal();
  std::optional<Conditional> at = condition(std::exp(log_ratio), rng);
  if (!at) return;

  bool accepted = false;
  if (std::optional<Conditional> next = condition(std::exp(proposed), rng)) {
    Hyper outer = coarse.hyper;
    Hyper inner = fine.hyper;
    inner.smooth =
        Variance::from_value(inner.smooth.value * next->quadratic / at->quadratic);
    outer.smooth = Variance::from_log(inner.smooth.log + proposed);
    if (rng.accept(log_density(outer, inner, *next) -
                   log_density(coarse.hyper, fine.hyper, *at))) {
      coarse.hyper = outer;
      fine.hyper = inner;
      at.swap(next);
      accepted = true;
    }
  }
  width_.record(accepted);
  Vector step = at->mean + std::sqrt(fine.hyper.smooth.value) * at->noise;
  if (nesting_.centred) step.array() -= step.mean();  // What the stiff prior has left.
  coarse.smooth += step;
  fine.smooth -= nesting_.to_fine(step);
}

}  // namespace lcar
