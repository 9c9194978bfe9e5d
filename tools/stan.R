# Compiles a Stan model, for the benchmarks and the validation. Needs tools/setup.R.

compile_stan <- function(file) {
  install_needs(c(rstan = "0.0"))
  # Debian's BH points to the system's Boost, where rstan does not look.
  boost <- if (!nzchar(system.file("include", package = "BH"))) "/usr/include"
  rstan::stan_model(file, boost_lib = boost)
}
