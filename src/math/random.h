// Random numbers. Single ones come from dqrng's xoshiro256+ and Boost's distributions.
#ifndef LCAR_MATH_RANDOM_H_
#define LCAR_MATH_RANDOM_H_

#include <cstdint>
#include <memory>

#include "math/random_pool.h"
#include "math/types.h"

namespace lcar {

// P(lower < Z < upper) for a standard normal Z.
double normal_mass(double lower, double upper);

class Rng {
 public:
  // The streams of one seed do not overlap.
  Rng(std::uint64_t seed, int stream);
  ~Rng();
  Rng(const Rng&) = delete;
  Rng& operator=(const Rng&) = delete;

  double uniform();  // In (0, 1), ends excluded.
  double normal();
  double exponential();
  // About 1 or -1. Such steps mix better than Gaussian ones (Yang & Rodriguez 2013).
  double jump() {
    const double side = uniform() < 0.5 ? -1 : 1;
    return side + normal() / 3;
  }
  int index(const int size) { return static_cast<int>(size * uniform()); }

  // An index with probability proportional to exp(log_weight).
  int categorical(const ConstVectorRef& log_weight);

  // A standard normal, given that it lies between two values.
  double normal_between(double lower, double upper);

  // As RandomPool::take().
  const double* take_normals(const int size) { return normals_.take(size); }
  const double* take_uniforms(const int size) { return uniforms_.take(size); }

  void fill_normal(VectorRef out);
  Vector normals(Index size);
  Matrix normals(Index rows, Index columns);
  Vector gammas(const Vector& shape);  // With rate 1.

  // The Metropolis-Hastings decision. A ratio that is NaN is rejected.
  bool accept(const double log_ratio) {
    return log_ratio >= 0 || log_ratio + exponential() > 0;
  }

 private:
  struct Engine;
  std::unique_ptr<Engine> engine_;
  RandomPool normals_;
  RandomPool uniforms_;
};

}  // namespace lcar

#endif  // LCAR_MATH_RANDOM_H_
