# The method of the posterior package's `generic`, for a fusion fit.
fusion_draws_method <- function(generic) {
  function(x, ...) {
    check_fusion_method(x, "x", list(...), paste0(generic, "()"))
    getExportedValue("posterior", generic)(as_draws_array(x$draws))
  }
}

#' Draws of a fusion fit in the formats of the posterior package
#'
#' @param x An `lcar_fusion`, from [fit_fusion()].
#' @param ... Must be empty.
#' @return A [posterior::draws] object in the format named; `as_draws()` gives an array.
#'   Its variables are each period's coefficients, such as `no2:temperature[2008]`; their
#'   long-run means, `no2:temperature[mean]`; the residual `variance[no2,2008]` and
#'   `correlation[no2,pm10]`; and `tau2`, `kappa` and `delta2`. Lasting effects add
#'   `surface_variance[no2]`, `own_variance[no2]`, the two parts' correlations, `range`,
#'   and each site's `place[no2,<site>]`.
#' @examples
#' fit <- fit_fusion(log(no2) ~ log(no2_modelled) + site_type, glasgow_monitors,
#'   site = "site", time = "year", seed = 1)
#' mean(as_draws_df(fit)$kappa > 0.5)
#' @export
as_draws.lcar_fusion <- fusion_draws_method("as_draws")

#' @rdname as_draws.lcar_fusion
#' @export
as_draws_array.lcar_fusion <- fusion_draws_method("as_draws_array")

#' @rdname as_draws.lcar_fusion
#' @export
as_draws_df.lcar_fusion <- fusion_draws_method("as_draws_df")

#' @rdname as_draws.lcar_fusion
#' @export
as_draws_matrix.lcar_fusion <- fusion_draws_method("as_draws_matrix")

#' @rdname as_draws.lcar_fusion
#' @export
as_draws_list.lcar_fusion <- fusion_draws_method("as_draws_list")

#' @rdname as_draws.lcar_fusion
#' @export
as_draws_rvars.lcar_fusion <- function(x, ...) {
  check_fusion_method(x, "x", list(...), "as_draws_rvars()")
  as_draws_rvars(scalar_rvars(x$draws))
}
