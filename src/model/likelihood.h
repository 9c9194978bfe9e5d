// The likelihood of all the rows: a family, its dispersions, and any excess zeros.
#ifndef LCAR_MODEL_LIKELIHOOD_H_
#define LCAR_MODEL_LIKELIHOOD_H_

#include "model/distribution.h"

namespace lcar {

// The likelihood's parameters, other than eta.
struct Extras {
  Vector dispersion;  // By group.
  Vector zero;        // The coefficients of the log-odds of an excess zero.
};

// Its functions are those of Distribution. With probability omega a count is an excess
// zero, so a row that could be zero has likelihood (1 - omega) (odds + the family's).
class Likelihood {
 public:
  explicit Likelihood(const Response& response);

  // All that there is, unless there are groups or excess zeros.
  const Distribution& distribution() const { return *whole_; }
  bool has_dispersion() const { return whole_->has_dispersion(); }
  bool has_zeros() const { return zero_x_.cols() > 0; }
  bool has_extras() const { return has_dispersion() || has_zeros(); }
  double typical_variance() const { return whole_->typical_variance(); }
  Vector start() const { return whole_->start(); }
  // With one dispersion for all, and even odds of an excess zero.
  Extras extras(double dispersion) const;

  void log_kernel(int first, const ConstVectorRef& eta, const Extras& extras,
                  VectorRef out) const;
  Vector log_kernel(const Vector& eta, const Extras& extras) const;
  Vector log_constant(const Extras& extras) const;
  double total_constant(const Vector& dispersion) const;
  Vector log_density(const Vector& eta, const Extras& extras) const {
    return log_kernel(eta, extras) + log_constant(extras);
  }
  Derivatives derivatives(const Vector& eta, const Extras& extras) const;
  Vector mean(const Vector& eta, const Extras& extras) const;

  // The family's log-probability in each row that could be zero. With those,
  // zero_log_density() is the part of the total that depends on the zero coefficients.
  Vector family_at_zeros(const Vector& eta, const Extras& extras) const;
  double zero_log_density(const Vector& at_zeros, const Vector& coefficients) const;
  // Brings those rows of a log_kernel() up to date.
  void set_zero_kernels(const Vector& at_zeros, const Vector& coefficients,
                        Vector& log_kernel) const;

 private:
  struct Group {
    Indices rows;  // Increasing.
    std::unique_ptr<const Distribution> distribution;
  };

  void family_kernel(int first, const ConstVectorRef& eta, const Extras& extras,
                     VectorRef out) const;
  // log(1 - omega), for each row of zero_x_.
  Vector log_kept(const Vector& coefficients) const;

  std::unique_ptr<const Distribution> whole_;
  std::vector<Group> groups_;  // Empty if there is one.
  Matrix zero_x_;
  Indices zero_node_;
  Vector node_rows_;   // How many rows share each of zero_x_.
  Indices zero_rows_;  // Those that could be zero, whose family has no constant part.
  Matrix at_zero_x_;   // And their rows of zero_x_.
};

}  // namespace lcar

#endif  // LCAR_MODEL_LIKELIHOOD_H_
