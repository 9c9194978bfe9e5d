#include "model/likelihood.h"

#include <algorithm>

#include "math/exp.h"
#include "math/ordering.h"

namespace lcar {
namespace {

// log(exp(a) + exp(b)).
Vector log_add(const Vector& a, const Vector& b) {
  Vector sum = -(a - b).cwiseAbs();
  exp_in_place(sum);
  sum.array() += 1;
  log_in_place(sum);
  sum += a.cwiseMax(b);
  return sum;
}

// The places in the increasing `rows` of those in a range.
Range places_within(const Indices& rows, const int first, const Index size) {
  const auto place = [&](const Index row) {
    return static_cast<int>(std::lower_bound(rows.begin(), rows.end(), row) -
                            rows.begin());
  };
  return {place(first), place(first + size)};
}

void scatter(const Vector& values, const Indices& rows, Vector& out) {
  for (int k = 0; k < count(rows); ++k) out[rows[k]] = values[k];
}

}  // namespace

Response Response::select(const Indices& rows) const {
  const auto labels = [&](const Indices& own) {
    return own.empty() ? own : gather(own, rows);
  };
  return {family,
          gather(y, rows),
          gather(upper, rows),
          gather(trials, rows),
          gather(offset, rows),
          groups,
          labels(group),
          zero_x,
          labels(zero_node)};
}

Likelihood::Likelihood(const Response& response)
    : zero_x_(response.zero_x), zero_node_(response.zero_node) {
  Response plain = response;
  plain.zero_x = Matrix();
  whole_ = make_distribution(plain);
  if (response.groups > 1) groups_.resize(response.groups);
  for (int i = 0; i < count(response.y); ++i) {
    if (!groups_.empty()) groups_[response.group[i]].rows.push_back(i);
    if (has_zeros() && response.y[i] == 0) zero_rows_.push_back(i);
  }
  for (Group& group : groups_) {
    group.distribution = make_distribution(plain.select(group.rows));
  }
  node_rows_ = sum_by(Vector::Ones(count(zero_node_)), zero_node_,
                      static_cast<int>(zero_x_.rows()));
  at_zero_x_ = gather_rows(zero_x_, gather(zero_node_, zero_rows_));
}

Extras Likelihood::extras(const double dispersion) const {
  return {Vector::Constant(std::max(count(groups_), 1), dispersion),
          Vector::Zero(zero_x_.cols())};
}

void Likelihood::family_kernel(const int first, const ConstVectorRef& eta,
                               const Extras& extras, VectorRef out) const {
  if (groups_.empty()) whole_->log_kernel(first, eta, extras.dispersion[0], out);
  for (int g = 0; g < count(groups_); ++g) {
    const Range places = places_within(groups_[g].rows, first, eta.size());
    if (places.size() == 0) continue;
    const int* rows = groups_[g].rows.data() + places.begin;
    Vector own(places.size());
    Vector values(places.size());
    for (int k = 0; k < places.size(); ++k) own[k] = eta[rows[k] - first];
    groups_[g].distribution->log_kernel(places.begin, own, extras.dispersion[g], values);
    for (int k = 0; k < places.size(); ++k) out[rows[k] - first] = values[k];
  }
}

void Likelihood::log_kernel(const int first, const ConstVectorRef& eta,
                            const Extras& extras, VectorRef out) const {
  family_kernel(first, eta, extras, out);
  if (zero_rows_.empty()) return;
  const Range places = places_within(zero_rows_, first, eta.size());
  if (places.size() == 0) return;
  const int* rows = zero_rows_.data() + places.begin;
  Vector own(places.size());
  for (int k = 0; k < places.size(); ++k) own[k] = out[rows[k] - first];
  own = log_add(own, at_zero_x_.middleRows(places.begin, places.size()) * extras.zero);
  for (int k = 0; k < places.size(); ++k) out[rows[k] - first] = own[k];
}

Vector Likelihood::log_kernel(const Vector& eta, const Extras& extras) const {
  Vector out(eta.size());
  log_kernel(0, eta, extras, out);
  return out;
}

Vector Likelihood::log_kept(const Vector& coefficients) const {
  return -log_add(zero_x_ * coefficients, Vector::Zero(zero_x_.rows()));
}

Vector Likelihood::log_constant(const Extras& extras) const {
  Vector constant = whole_->log_constant(extras.dispersion[0]);
  for (int g = 1; g < count(groups_); ++g) {
    scatter(groups_[g].distribution->log_constant(extras.dispersion[g]), groups_[g].rows,
            constant);
  }
  if (has_zeros()) constant += gather(log_kept(extras.zero), zero_node_);
  return constant;
}

double Likelihood::total_constant(const Vector& dispersion) const {
  double total = groups_.empty() ? whole_->total_constant(dispersion[0]) : 0;
  for (int g = 0; g < count(groups_); ++g) {
    total += groups_[g].distribution->total_constant(dispersion[g]);
  }
  return total;
}

// A row that could be zero is not log-concave, so its weight has a floor.
Derivatives Likelihood::derivatives(const Vector& eta, const Extras& extras) const {
  Derivatives at = whole_->derivatives(eta, extras.dispersion[0]);
  for (int g = 1; g < count(groups_); ++g) {
    const Indices& rows = groups_[g].rows;
    const Derivatives own =
        groups_[g].distribution->derivatives(gather(eta, rows), extras.dispersion[g]);
    scatter(own.gradient, rows, at.gradient);
    scatter(own.weight, rows, at.weight);
  }
  if (zero_rows_.empty()) return at;
  const Eigen::ArrayXd ordinary =  // The probability that the zero is the family's.
      (1 + exp_of(at_zero_x_ * extras.zero - family_at_zeros(eta, extras))).inverse();
  const Eigen::ArrayXd slope = gather(at.gradient, zero_rows_);
  const Eigen::ArrayXd weight = gather(at.weight, zero_rows_);
  scatter(ordinary * slope, zero_rows_, at.gradient);
  scatter((ordinary * weight - ordinary * (1 - ordinary) * slope * slope).max(1e-10),
          zero_rows_, at.weight);
  return at;
}

Vector Likelihood::mean(const Vector& eta, const Extras& extras) const {
  if (!has_zeros()) return whole_->mean(eta);
  return whole_->mean(eta).cwiseProduct(
      gather(exp_of(log_kept(extras.zero)), zero_node_));
}

Vector Likelihood::family_at_zeros(const Vector& eta, const Extras& extras) const {
  Vector all(eta.size());
  family_kernel(0, eta, extras, all);
  return gather(all, zero_rows_);
}

void Likelihood::set_zero_kernels(const Vector& at_zeros, const Vector& coefficients,
                                  Vector& log_kernel) const {
  scatter(log_add(at_zeros, at_zero_x_ * coefficients), zero_rows_, log_kernel);
}

double Likelihood::zero_log_density(const Vector& at_zeros,
                                    const Vector& coefficients) const {
  return log_add(at_zeros, at_zero_x_ * coefficients).sum() +
         node_rows_.dot(log_kept(coefficients));
}

}  // namespace lcar
