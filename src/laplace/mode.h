// The inner level of the approximation: the latent mode, given the hyperparameters.
#ifndef LCAR_LAPLACE_MODE_H_
#define LCAR_LAPLACE_MODE_H_

#include "laplace/gaussian.h"
#include "math/tasks.h"

namespace lcar {

class ModeFinder {
 public:
  // The first search starts from the fit to `eta`.
  ModeFinder(const Model& model, Vector eta, Monitor& monitor);
  ModeFinder(const ModeFinder&) = delete;
  ModeFinder& operator=(const ModeFinder&) = delete;

  // Moves to the mode under `hyper`, by Newton steps from the last one. Returns the
  // Laplace approximation of log p(y | hyper), up to a constant.
  double find(Hypers hyper);
  // Sets where the next search begins.
  void start_from(const Vector& x) { point_.x = x; }

  const Latent& latent() const { return latent_; }
  double dispersion() const { return setting_.dispersion; }
  const Vector& mode() const { return point_.x; }
  const Vector& eta() const { return point_.eta; }
  const Derivatives& derivatives() const { return point_.at; }
  const Gaussian& gaussian() const { return gaussian_; }  // At the mode.

 private:
  struct Point {
    Vector x;
    Vector eta;
    Derivatives at;
    Vector gradient;
    double log_density = 0;
  };

  Point evaluate(Vector x);
  void start();
  Point climb(const Vector& step);

  Latent latent_;
  Monitor& monitor_;
  Gaussian gaussian_;
  Setting setting_;
  Point point_;
};

}  // namespace lcar

#endif  // LCAR_LAPLACE_MODE_H_
