#' The BYM field in space and time
#'
#' The globally smooth models that Lee and Mitchell (2014) compare with
#' [field_st_adaptive()]. They need the `time` of [fit_car()].
#'
#' The non-separable model (their equation 4) is BYM on a graph with a node for
#' each area in each period. A node's neighbours are the adjacent areas in its
#' period, and its own area in the periods before and after. `tau2` is the
#' variance of the intrinsic effects and `sigma2` that of the independent ones.
#'
#' The separable model (equation 3) adds a BYM field on the map (`tau2_space`,
#' `sigma2_space`) to a first-order random walk and independent effects in time
#' (`tau2_time`, `sigma2_time`).
#'
#' @param separable A logical: is the effect a sum of one for the area and one
#'   for the period?
#' @param variance A variance [prior][priors], for the structured effects.
#' @param iid_variance A variance [prior][priors], for the independent effects.
#' @section How far an effect's interval can be trusted:
#' For a smooth exposure it is too narrow if the residual has steps, and far too narrow
#' if the field is separable and the steps move over time. See `vignette("choosing")` for
#' the figures, [field_st_robust()] for a safer field, and [placebo_check()] for a test
#' on your own data.
#' @return An object of class `lcar_field`, for the `field` of [fit_car()].
#' @inherit field_adaptive references
#' @examples
#' fit_car(observed ~ offset(log(expected)) + pm10 + jsa + price,
#'   subset(glasgow, year >= 2010), glasgow_neighbours,
#'   field = field_st_bym(), area = "zone", time = "year", method = "laplace"
#' )
#' @export
field_st_bym <- function(separable = FALSE, variance = prior_inv_gamma(1, 0.0005),
                         iid_variance = variance) {
  default <- c(missing(variance), missing(variance) && missing(iid_variance))
  priors <- variance_priors(default, variance, iid_variance)
  new_space_time_field("st_bym", "BYM", priors, separable)
}

# `domains` says what each term has an effect for.
new_space_time_field <- function(name, label, priors, separable, ...) {
  check_flag(separable, "separable")
  if (separable) {
    names <- c(paste0(names(priors), "_space"), paste0(names(priors), "_time"))
    priors <- stats::setNames(rep(priors, 2), names)
  }
  label <- paste(if (separable) "separable" else "non-separable", "space-time", label)
  domains <- if (separable) c("area", "period") else "cell"
  new_field(name, label, priors, domains = domains, ...)
}

# The field's priors, split among its terms.
priors_by_term <- function(field) {
  terms <- length(field$domains)
  unname(split(field$priors, rep(seq_len(terms), each = length(field$priors) / terms)))
}

#' @export
field_terms.lcar_field_st_bym <- function(field, frame) { # nolint
  Map(function(priors, domain) {
    new_term(
      "intrinsic", frame, priors[[1]], names(priors), nugget = priors[[2]],
      domain = domain, independent = TRUE, weighted = domain != "cell"
    )
  }, priors_by_term(field), field$domains)
}
