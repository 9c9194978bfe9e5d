# The method of the posterior package's `generic`, for a fit.
draws_method <- function(generic) {
  function(x, effects = FALSE, ...) {
    x <- check_method(x, "x", list(...), paste0(generic, "()"))
    getExportedValue("posterior", generic)(draws_array_of(x, effects))
  }
}

#' Posterior draws in the formats of the posterior package
#'
#' These methods open a fit to the posterior package and to the tools built on it.
#'
#' The draws of a Laplace fit are independent, and its chains are only batches of them.
#'
#' @param x An `lcar_fit`, from [fit_car()].
#' @param effects `TRUE` or `FALSE`: whether to add each area's random effect, as
#'   `phi[<area>]`, or `phi[<area>,<time>]` if the field varies in time. That is
#'   the sum in [area_effects()]. With several terms each is added too, as in
#'   `phi_trend[<time>]`. A fit stores the effects for a thinned set of iterations,
#'   so with `TRUE` every variable is thinned to those.
#' @param ... Must be empty.
#' @return A [posterior::draws] object in the format named; `as_draws()` gives an
#'   array. The coefficients come first, then the hyperparameters, then any effects.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours, area = "zone", seed = 1)
#' posterior::summarise_draws(as_draws(fit))
#' mean(as_draws_df(fit)$pm10 > 0)
#' dim(as_draws_array(fit, effects = TRUE))
#' dim(as_draws_matrix(fit))
#' length(as_draws_list(fit))
#' as_draws_rvars(fit)$pm10
#' @export
as_draws.lcar_fit <- draws_method("as_draws")

#' @rdname as_draws.lcar_fit
#' @export
as_draws_array.lcar_fit <- draws_method("as_draws_array")

#' @rdname as_draws.lcar_fit
#' @export
as_draws_df.lcar_fit <- draws_method("as_draws_df")

#' @rdname as_draws.lcar_fit
#' @export
as_draws_matrix.lcar_fit <- draws_method("as_draws_matrix")

#' @rdname as_draws.lcar_fit
#' @export
as_draws_list.lcar_fit <- draws_method("as_draws_list")

#' @rdname as_draws.lcar_fit
#' @export
as_draws_rvars.lcar_fit <- function(x, effects = FALSE, ...) {
  x <- check_method(x, "x", list(...), "as_draws_rvars()")
  draws <- draws_array_of(x, effects)
  rvars <- scalar_rvars(draws, dimnames(x$draws)[[3]])
  if (effects) {
    rvars <- c(rvars, lapply(effect_arrays(x), posterior::rvar, nchains = ncol(draws)))
  }
  as_draws_rvars(rvars)
}

# One rvar for each of the `variables` of an array of draws. They are built directly,
# since posterior would read brackets in a name as positions in an array.
scalar_rvars <- function(draws, variables = dimnames(draws)[[3]]) {
  lapply(asplit(unclass(draws)[, , variables, drop = FALSE], 3), function(values) {
    posterior::rvar(as.vector(values), nchains = ncol(draws))
  })
}

draws_array_of <- function(fit, effects) {
  check_flag(effects, "effects")
  as_draws_array(if (effects) draws_with_effects(fit) else fit$draws)
}

# Array: kept iteration x chain x variable.
draws_with_effects <- function(fit) {
  arrays <- effect_arrays(fit)
  if (length(arrays) == 0) {
    stop_input(c(
      "{.arg effects} is TRUE, but this fit has no random effects.",
      i = "Leave it FALSE, or refit with a {.arg field} such as {.fn field_leroux}."
    ))
  }
  parameters <- parameter_draws(fit)[fit$effects$draw, , drop = FALSE]
  names <- Map(function(phi, name) {
    paste0(name, "[", do.call(paste, c(expand.grid(dimnames(phi)[-1]), sep = ",")), "]")
  }, arrays, names(arrays))
  variables <- c(colnames(parameters), unlist(names, use.names = FALSE))
  chains <- ncol(fit$draws)
  array(
    c(parameters, unlist(arrays, use.names = FALSE)),
    c(nrow(parameters) / chains, chains, length(variables)),
    dimnames = list(NULL, NULL, variables)
  )
}

#' @importFrom posterior as_draws
#' @export
posterior::as_draws

#' @importFrom posterior as_draws_array
#' @export
posterior::as_draws_array

#' @importFrom posterior as_draws_df
#' @export
posterior::as_draws_df

#' @importFrom posterior as_draws_list
#' @export
posterior::as_draws_list

#' @importFrom posterior as_draws_matrix
#' @export
posterior::as_draws_matrix

#' @importFrom posterior as_draws_rvars
#' @export
posterior::as_draws_rvars
