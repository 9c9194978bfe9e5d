#' A fusion fit as tidy data frames
#'
#' @param x An `lcar_fusion`, from [fit_fusion()].
#' @inheritParams tidy.lcar_fit
#' @param hyperparameters `TRUE` or `FALSE`: whether to add rows for the variances, the
#'   correlations, `tau2`, `kappa`, `delta2` and those of any lasting effects.
#' @param by_period `TRUE` for each period's coefficients, or `FALSE` for their long-run
#'   means.
#' @param ... Must be empty.
#' @return A data frame. `tidy()` has a row per `term`, named as in
#'   [as_draws.lcar_fusion()], with the columns of [tidy.lcar_fit()]. `glance()` has one
#'   row: the numbers of readings (`nobs`), `pollutants`, `sites` and `periods`, and
#'   whether the chains `converged`.
#' @examples
#' fit <- fit_fusion(log(no2) ~ log(no2_modelled) + site_type, glasgow_monitors,
#'   site = "site", time = "year", seed = 1)
#' tidy(fit)
#' glance(fit)
#' @export
tidy.lcar_fusion <- function(x, conf.int = TRUE, conf.level = 0.95, # nolint: object_name.
                             hyperparameters = FALSE, by_period = FALSE, ...) {
  check_fusion_method(x, "x", list(...), "tidy()")
  check_flag(conf.int, "conf.int")
  check_probability(conf.level, "conf.level")
  check_flag(hyperparameters, "hyperparameters")
  check_flag(by_period, "by_period")
  all <- fusion_variables(x)
  names <- c(
    (if (!by_period) all$means) %||% t(all$coefficients),
    if (hyperparameters) c(t(all$variances), all$correlations, all$dynamics, all$lasting)
  )
  tidy_draws(parameter_draws(x, names), conf.level)[if (conf.int) 1:5 else 1:3]
}

#' @rdname tidy.lcar_fusion
#' @export
glance.lcar_fusion <- function(x, ...) {
  check_fusion_method(x, "x", list(...), "glance()")
  read <- !is.na(bind_designs(x$pollutants, "y"))
  data.frame(
    nobs = sum(read), pollutants = ncol(read), sites = read_sites(x, read),
    periods = length(x$periods), converged = judge_chains(x)$converged
  )
}

# How many sites have a reading.
read_sites <- function(fit, read) {
  length(unique(fit$data[[fit$site]][rowSums(read) > 0]))
}
