// Dense algebra that would be slow in R, whose own BLAS uses no vector instructions.
#include "bindings/convert.h"
#include "math/exp.h"
#include "math/matern.h"
#include "math/pack.h"
#include "math/products.h"

namespace lcar {
namespace {

// Calls visit(rows) for pieces of a matrix, between which R can be interrupted.
template <typename Visit>
void for_pieces(const Eigen::Map<const Matrix>& matrix, const Visit& visit) {
  for_runs(matrix.rows(), 4 * kCachedRows, [&](const Range rows) {
    if (rows.begin > 0) Rcpp::checkUserInterrupt();
    visit(rows);
  });
}

// One value stands for `size` of it.
Vector recycled(const Rcpp::NumericVector& values, const Index size) {
  if (values.size() == 1) return Vector::Constant(size, values[0]);
  if (values.size() != size) Rcpp::stop("A vector does not match its matrix.");
  return as_vector(values);
}

Matrix centred_rows(const Rcpp::NumericMatrix& x, const Range rows,
                    const Rcpp::NumericVector& centre) {
  const auto whole = view(x);
  return rows_of(whole, rows).rowwise() - recycled(centre, x.ncol()).transpose();
}

}  // namespace
}  // namespace lcar

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_matern_sum(const Rcpp::NumericMatrix& points,
                                   const Rcpp::NumericMatrix& knots,
                                   const Rcpp::NumericVector& ranges,
                                   const Rcpp::NumericVector& weights) {
  return lcar::wrap_matrix(
      lcar::matern_sum(lcar::as_matrix(points), lcar::as_matrix(knots),
                       lcar::as_vector(ranges), lcar::as_vector(weights)));
}

// As crossprod(left, weight * right).
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_crossprod(const Rcpp::NumericMatrix& left,
                                  const Rcpp::NumericMatrix& right,
                                  const Rcpp::NumericVector& weight) {
  const auto first = lcar::view(left);
  const auto second = lcar::view(right);
  if (second.rows() != first.rows()) Rcpp::stop("The two matrices' rows differ.");
  const lcar::Vector weights = lcar::recycled(weight, first.rows());
  lcar::Matrix sum = lcar::Matrix::Zero(first.cols(), second.cols());
  lcar::for_pieces(first, [&](const lcar::Range rows) {
    sum += lcar::cross_product(rows_of(first, rows), part(weights, rows),
                               rows_of(second, rows));
  });
  return lcar::wrap_matrix(sum);
}

// As x %*% right, after `centre` is taken from each row of x.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_product(const Rcpp::NumericMatrix& x,
                                const Rcpp::NumericMatrix& right,
                                const Rcpp::NumericVector& centre) {
  if (x.ncol() != right.nrow()) Rcpp::stop("The two matrices do not conform.");
  Rcpp::NumericMatrix result = lcar::new_matrix(x.nrow(), right.ncol());
  auto out = lcar::fill(result);
  lcar::for_pieces(lcar::view(x), [&](const lcar::Range rows) {
    rows_of(out, rows).setZero();
    lcar::add_product(lcar::centred_rows(x, rows, centre), lcar::view(right),
                      rows_of(out, rows));
  });
  return result;
}

// As tcrossprod(x, sparse), for a sparse matrix of so many `rows` that has these `values`
// at rows `i` and columns `j`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_sparse_tcrossprod(const Rcpp::NumericMatrix& x, const int rows,
                                          const Rcpp::IntegerVector& i,
                                          const Rcpp::IntegerVector& j,
                                          const Rcpp::NumericVector& values) {
  const lcar::Indices to = lcar::as_indices(i, rows);
  const lcar::Indices from = lcar::as_indices(j, x.ncol());
  Rcpp::NumericMatrix result = lcar::new_matrix(x.nrow(), rows);
  auto out = lcar::fill(result);
  out.setZero();
  const auto columns = lcar::view(x);
  const lcar::Vector entries = lcar::recycled(values, i.size());
  for (int e = 0; e < lcar::count(to); ++e) {
    lcar::for_packs(x.nrow(),
                    [sums = out.col(to[e]).data(), value = entries[e],
                     column = columns.col(from.at(e)).data()](const auto at)
                        LCAR_INLINE { at.put(sums, at(sums) + value * at(column)); });
  }
  return result;
}

// As x[, columns], each times its `weight` and plus its `shift`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_take_columns(const Rcpp::NumericMatrix& x,
                                     const Rcpp::IntegerVector& columns,
                                     const Rcpp::NumericVector& weight,
                                     const Rcpp::NumericVector& shift) {
  const lcar::Indices from = lcar::as_indices(columns, x.ncol());
  const lcar::Vector weights = lcar::recycled(weight, columns.size());
  const lcar::Vector shifts = lcar::recycled(shift, columns.size());
  Rcpp::NumericMatrix result = lcar::new_matrix(x.nrow(), columns.size());
  const auto whole = lcar::view(x);
  auto out = lcar::fill(result);
  for (int k = 0; k < lcar::count(from); ++k) {
    out.col(k) = weights[k] * whole.col(from[k]).array() + shifts[k];
  }
  return result;
}

// As exp(), to within 2 units in the last place.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_quick_exp(const Rcpp::NumericVector& x) {
  Rcpp::NumericVector result = Rcpp::clone(x);
  Eigen::Map<lcar::Vector> values(result.begin(), result.size());
  lcar::for_runs(values.size(), 4 * lcar::kCachedRows, [&](const lcar::Range run) {
    auto own = part(values, run);
    if ((own.array().abs() < 708).all()) return lcar::exp_in_place(own);
    own = own.unaryExpr([](const double value) { return std::exp(value); });
  });
  return result;
}

// A short matrix with the cross-product that x has, after `centre` is taken from each
// row. If x is short itself, that is all that is done to it.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_fewer_rows(const Rcpp::NumericMatrix& x,
                                   const Rcpp::NumericVector& centre) {
  lcar::Matrix kept(0, x.ncol());
  lcar::for_pieces(lcar::view(x), [&](const lcar::Range rows) {
    lcar::Matrix stacked(kept.rows() + rows.size(), x.ncol());
    stacked.topRows(kept.rows()) = kept;
    stacked.bottomRows(rows.size()) = lcar::centred_rows(x, rows, centre);
    kept = rows.size() == x.nrow() ? stacked : lcar::triangular_factor(stacked);
  });
  return lcar::wrap_matrix(kept);
}

// Rounds each column to a power of 2 that is at most `share` of its SD, and of `most_sd`.
// It changes `draws` itself, since a copy would double a large fit's memory.
// [[Rcpp::export(rng = false)]]
void cpp_round_in_place(Rcpp::NumericMatrix& draws, const double most_sd,
                        const double share) {
  Eigen::Map<Eigen::ArrayXXd> values(draws.begin(), draws.nrow(), draws.ncol());
  for (lcar::Index k = 0; k < values.cols(); ++k) {
    auto own = values.col(k);
    const double sd = std::min(std::sqrt((own - own.mean()).square().mean()), most_sd);
    const double step = std::exp2(std::floor(std::log2(share * sd)));
    if (!(own.abs().maxCoeff() < 0x1p50 * step)) continue;
    // Beside this, a double has no digits left for anything finer than the step.
    const double large = 0x1.8p52 * step;
    own += large;
    own -= large;
  }
}
