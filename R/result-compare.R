#' Compare fits in one table
#'
#' Sets the risks, criteria and residual autocorrelation of several models side by side.
#' Each term has one increment in all of them.
#'
#' Fits with different links are refused. Fits to different responses are flagged with a
#' warning and in the printed table, since their criteria cannot be compared.
#'
#' A `glm` has its point estimate and Wald interval, and no DIC or WAIC. It has a Moran's
#' I if an `lcar_fit` beside it has the same responses in the same order, and so lends it
#' a map.
#'
#' @param ... Fits from [fit_car()], or Poisson or quasi-Poisson fits from [glm()]; or one
#'   list of them. Their names label the rows.
#' @inheritParams relative_risk
#' @return A data frame of class `lcar_comparison`, with a row per `model` and `term`:
#'   the columns of [relative_risk()] (differences in mean, for Gaussian fits), then
#'   `dic`, `p_dic`, `waic`, and `moran`, the statistic of [moran_test()] averaged over
#'   any periods.
#'
#'   `print()` shows a line per model and returns `x` invisibly. `plot()` gives a
#'   forest plot, as a ggplot2 object.
#' @examples
#' study <- subset(glasgow, year == 2011)
#' model <- observed ~ offset(log(expected)) + pm10 + jsa
#' fit <- fit_car(model, study, glasgow_neighbours, area = "zone", method = "laplace")
#' table <- compare_fits(
#'   GLM = glm(model, quasipoisson(), study),
#'   Leroux = fit,
#'   increment = c(pm10 = 5)
#' )
#' table
#' plot(table)
#' @export
compare_fits <- function(..., increment = NULL, level = 0.95) {
  fits <- named_fits(list(...), as.list(substitute(list(...)))[-1])
  check_probability(level, "level")
  link <- shared_link(fits)
  increments <- shared_increments(fits, increment)
  rows <- lapply(names(fits), function(model) {
    data.frame(model, comparison_rows(fits[[model]], fits, increments, level))
  })
  structure(
    do.call(rbind, rows),
    class = c("lcar_comparison", "data.frame"),
    link = link, level = level, different = different_responses(fits)
  )
}

named_fits <- function(fits, expressions) {
  if (length(fits) == 1 && is.list(fits[[1]]) && !is.object(fits[[1]])) {
    fits <- fits[[1]]
    expressions <- vector("list", length(fits))
  }
  check_supplied(length(fits) == 0, "...", "the fits to compare")
  names <- rlang::names2(fits)
  for (k in which(names == "")) {
    own <- expressions[[k]]
    names[k] <- if (is.name(own)) as.character(own) else paste("Model", k)
  }
  Map(check_comparable, fits, names)
  stats::setNames(fits, make.unique(names))
}

check_comparable <- function(fit, name) {
  if (inherits(fit, "lcar_fit")) {
    return(check_fit(fit, name))
  }
  ok <- inherits(fit, "glm") && fit$family$family %in% c("poisson", "quasipoisson") &&
    fit$family$link == "log"
  check_that(ok, fit, name, "a fit from `fit_car()`, or a log-link (quasi-)Poisson `glm`")
}

shared_link <- function(fits) {
  links <- vapply(fits, function(fit) fit$family$link, "")
  if (any(links != links[1])) {
    stop_input(c(
      "The fits have different links, so their effects cannot share a table.",
      x = "{enumerate(paste0(names(links), ': ', links))}.",
      i = "Compare the fits of each link separately."
    ))
  }
  links[[1]]
}

# The parts of a design that the comparison reads, with the rows that have a response.
compared_design <- function(fit) {
  if (inherits(fit, "lcar_fit")) {
    rows <- rows_with_response(fit)
    return(replace(fit$design, "y", list(fit$design$y[rows])))
  }
  y <- stats::model.response(stats::model.frame(fit))
  list(y = y, x = stats::model.matrix(fit), terms = fit$terms, contrasts = fit$contrasts)
}

# A term's default increment comes from the first fit that has it.
shared_increments <- function(fits, increment) {
  designs <- lapply(unname(fits), compared_design)
  defaults <- unlist(lapply(designs, default_increments))
  defaults <- defaults[!duplicated(names(defaults))]
  if (!is.null(increment)) check_increment(increment, names(defaults))
  curved <- unique(unlist(lapply(designs, curved_columns)))
  linear <- unlist(lapply(designs, function(design) {
    setdiff(colnames(design$x), curved_columns(design))
  }))
  chosen <- choose_increments(defaults, increment, curved)
  structure(
    c(chosen, defaults[setdiff(intersect(curved, linear), names(chosen))]),
    asked = names(increment)
  )
}

# The names of the fits whose responses are not the first one's, in any order.
different_responses <- function(fits) {
  responses <- lapply(fits, function(fit) {
    design <- compared_design(fit)
    lapply(list(design$y, design$upper), function(values) sort(as.double(values)))
  })
  different <- names(fits)[!vapply(responses, identical, NA, responses[[1]])]
  if (length(different) > 0) {
    warn_user(c(
      "The responses of {.val {different}} differ from those of {.val {names(fits)[1]}}.",
      i = "Their DIC and WAIC cannot be compared. Fit every model to the same rows."
    ))
  }
  different
}

comparison_rows <- function(fit, fits, increments, level) {
  design <- compared_design(fit)
  hidden <- setdiff(curved_columns(design), attr(increments, "asked"))
  own <- increments[intersect(names(increments), setdiff(colnames(design$x), hidden))]
  is_glm <- inherits(fit, "glm")
  effects <- if (is_glm) glm_effects(fit, own, level) else effect_table(fit, own, level)
  if (nrow(effects) == 0) effects[1, ] <- NA
  criteria <- c(dic = NA_real_, p_dic = NA_real_, waic = NA_real_)
  if (!is_glm) criteria <- fit_criteria(fit)[names(criteria)]
  moran <- mean_moran(if (is_glm) glm_on_map(fit, fits) else fit)
  data.frame(effects, as.list(criteria), moran)
}

glm_effects <- function(fit, increments, level) {
  terms <- as.character(names(increments))
  increments <- as.double(increments)
  centre <- unname(stats::coef(fit)[terms]) * increments
  se <- unname(sqrt(diag(stats::vcov(fit)))[terms]) * abs(increments)
  margin <- stats::qnorm(interval_tails(level)[2]) * se
  data.frame(
    term = terms, increment = increments, estimate = exp(centre),
    lower = exp(centre - margin), upper = exp(centre + margin)
  )
}

# One of `fits` that has the same rows, given the fitted values of `glm`; or NULL.
glm_on_map <- function(glm, fits) {
  y <- as.double(compared_design(glm)$y)
  fit <- Find(function(fit) {
    inherits(fit, "lcar_fit") && identical(as.double(compared_design(fit)$y), y)
  }, fits)
  if (!is.null(fit)) {
    fit$family <- as_family("poisson")
    fit$pointwise$fitted[rows_with_response(fit)] <- glm$fitted.values
  }
  fit
}

mean_moran <- function(fit) {
  if (is.null(fit)) {
    return(NA_real_)
  }
  tryCatch(
    mean(residual_moran(fit, 0)$statistic, na.rm = TRUE),
    lcar_error = function(error) NA_real_
  )
}
