// One pollutant's monitors and the areas' counts in one model: fit_fusion(lasting = TRUE),
// and a Poisson regression with independent area effects. The places are the sites and
// then the areas, each of which is one cell.
data {
  int sites;
  int areas;
  int periods;
  int choices;
  vector[choices] ranges;
  matrix[sites + areas, sites + areas] apart;
  matrix[sites + areas, periods] modelled;
  matrix[sites, periods] reading;
  int cases[areas, periods];
  real expected;
  real rate;  // Of each SD's exponential prior.
}
transformed data {
  int places = sites + areas;
  matrix[places, places] vectors[choices];
  vector[places] values[choices];
  for (k in 1:choices) {
    vectors[k] = eigenvectors_sym(exp(-apart / ranges[k]))';
    values[k] = eigenvalues_sym(exp(-apart / ranges[k]));
  }
}
parameters {
  vector[2] long_run;
  matrix[2, periods] steps;
  real<lower=0> tau;
  real<lower=0, upper=1> kappa;
  real log_variance;
  vector[periods - 1] variance_steps;
  real<lower=0> delta;
  real<lower=0> surface_sd;
  real<lower=0> own_sd;
  vector[places] lasting;
  matrix[areas, periods] yearly;
  real intercept;
  real effect;
  real<lower=0> area_sd;
  vector[areas] area_level;  // The area's effect, plus that of its lasting error.
}
model {
  vector[2] away = rep_vector(0, 2);
  real level = log_variance;
  vector[choices] by_range;
  for (t in 1:periods) {
    vector[places] regression;
    if (t > 1) level += delta * variance_steps[t - 1];
    away = kappa * away + tau * steps[, t];
    regression = long_run[1] + away[1] + (long_run[2] + away[2]) * modelled[, t];
    reading[, t] ~ normal(head(regression + lasting, sites), exp(level / 2));
    cases[, t] ~ poisson_log(log(expected) + area_level +
                             effect * (tail(regression, areas) + exp(level / 2) * yearly[, t]));
  }
  for (k in 1:choices) {
    by_range[k] = normal_lpdf(vectors[k] * lasting | 0,
                              sqrt(square(surface_sd) * values[k] + square(own_sd)));
  }
  target += log_sum_exp(by_range);
  area_level ~ normal(intercept + effect * tail(lasting, areas), area_sd);
  long_run ~ normal(0, sqrt(1000));
  [intercept, effect] ~ normal(0, sqrt(1000));
  to_vector(steps) ~ std_normal();
  variance_steps ~ std_normal();
  to_vector(yearly) ~ std_normal();
  [tau, delta, surface_sd, own_sd, area_sd] ~ exponential(rate);
}
