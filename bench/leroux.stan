// The Leroux model, centred: the parameters are the log risks themselves.
data {
  int<lower=1> n;
  int<lower=1> p;
  int<lower=1> edges;
  int<lower=1, upper=n> from[edges];
  int<lower=1, upper=n> to[edges];
  vector[n] eigenvalues;  // Of the Laplacian.
  matrix[n, p] x;         // Standardised.
  vector[n] log_expected;
  int<lower=0> y[n];
}
parameters {
  vector[n] eta;
  vector[p] beta;
  real<lower=0> tau2;
  real<lower=0, upper=1> rho;
}
model {
  vector[n] phi = eta - x * beta;
  real form = rho * dot_self(phi[from] - phi[to]) + (1 - rho) * dot_self(phi);
  target += (sum(log1p(rho * (eigenvalues - 1))) - n * log(tau2) - form / tau2) / 2;
  beta ~ normal(0, sqrt(1000));
  tau2 ~ inv_gamma(1, 0.01);
  y ~ poisson_log(log_expected + eta);
}
