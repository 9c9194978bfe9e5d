// The robust model, written without lcar's weights or blocks. The log risks are
// parameters, and the surface and independent effects are integrated out of their prior.
data {
  int<lower=1> n;
  int<lower=1> p;
  int<lower=0> y[n];
  vector[n] log_expected;
  matrix[n, p] x;
  int<lower=1> edges;
  int<lower=1, upper=n> from[edges];
  int<lower=1, upper=n> to[edges];
  vector[edges] exponent;
  int<lower=1> components;
  matrix[components, n] component_means;
  // The eigenvectors and eigenvalues of the surface's covariance at each range.
  int<lower=1> ranges;
  int<lower=1> patterns;
  vector[ranges] values;
  matrix[patterns, n] vectors[ranges];
  vector[patterns] variances[ranges];
  real<lower=0> rate;
}
parameters {
  vector[n] eta;
  vector[p] beta;
  vector[n] steps;  // At a scale of 1.
  real<lower=0> tau;
  real<lower=0> sigma;
  real<lower=0> tau_surface;
}
transformed parameters {
  vector[ranges] by_range;
  {
    vector[n] rest = eta - x * beta - tau * steps;
    for (k in 1:ranges) {
      vector[patterns] along = vectors[k] * rest;
      vector[patterns] total = square(sigma) + square(tau_surface) * variances[k];
      by_range[k] = -(n - patterns) * log(sigma) - sum(log(total)) / 2 -
        (dot_self(rest) - dot_self(along)) / (2 * square(sigma)) -
        dot_product(along, along ./ total) / 2;
    }
  }
}
model {
  y ~ poisson_log(log_expected + eta);
  target += log_sum_exp(by_range);
  target += -dot_product(exponent, log1p(square(steps[from] - steps[to]) / 2));
  target += -dot_self(component_means * steps) / 2;
  beta ~ normal(0, sqrt(1000));
  [tau, sigma, tau_surface] ~ exponential(rate);
}
generated quantities {
  real range = values[categorical_logit_rng(by_range)];
}
