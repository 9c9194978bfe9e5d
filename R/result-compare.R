#' Compare fits in one table
#'
#' Sets the scores, risks and residual autocorrelation of several models side by side.
#' Each term has one increment in all of them.
#'
#' Judge prediction by the leave-one-out score, LPML: see [fit_criteria()]. A model that
#' is behind the best by less than about twice the standard error predicts no worse, as
#' far as these data show. A better score does not make an effect's interval more
#' trustworthy. An adaptive field's scores are too optimistic, and are flagged.
#'
#' Fits with different links are refused. Fits to different responses are flagged with a
#' warning and in the printed table, since their criteria cannot be compared.
#'
#' A `glm` has its point estimate and Wald interval, and no scores. It has a Moran's
#' I if an `lcar_fit` beside it has the same responses in the same order, since that
#' fit's map is then used.
#'
#' @param ... Fits from [fit_car()], or Poisson or quasi-Poisson fits from [glm()]; or one
#'   list of them. Their names label the rows.
#' @inheritParams relative_risk
#' @return A data frame of class `lcar_comparison`, with a row per `model` and `term`:
#'   the columns of [relative_risk()] (differences in mean, for Gaussian fits), then
#'   `dic`, `p_dic`, `waic`, and `moran`, the statistic of [moran_test()] averaged over
#'   any periods; and last `lpml`, its difference from the best (`lpml_diff`), and that
#'   difference's standard error (`se_diff`).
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
  rises <- shared_rises(fits, increment)
  different <- different_responses(fits)
  scores <- leave_one_out_scores(fits, different)
  rows <- lapply(names(fits), function(model) {
    table <- comparison_rows(fits[[model]], fits, rises[[model]], level)
    data.frame(model, table, as.list(scores[model, ]))
  })
  structure(
    do.call(rbind, rows),
    class = c("lcar_comparison", "data.frame"),
    level_labels = unlist(lapply(unname(fits), function(fit) {
      if (inherits(fit, "lcar_fit")) level_labels(fit)
    })),
    link = link, level = level, different = different,
    optimistic = names(Filter(is_adaptive, fits))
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
  stats::setNames(Map(check_comparable, fits, names), make.unique(names))
}

check_comparable <- function(fit, name) {
  if (inherits(fit, "lcar_fit")) {
    return(check_fit(fit, name))
  }
  ok <- inherits(fit, "glm") && fit$family$family %in% c("poisson", "quasipoisson") &&
    identical(fit$family$link, family_records()$poisson$link)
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

# The responses that a fit has, and the upper ends of any that are censored.
compared_responses <- function(fit) {
  if (inherits(fit, "lcar_fit")) {
    return(list(y = fit$design$y[rows_with_response(fit)], upper = fit$design$upper))
  }
  list(y = stats::model.response(stats::model.frame(fit)), upper = NULL)
}

# What the contrasts read from a fit, for a glm too.
compared_model <- function(fit) {
  if (inherits(fit, "lcar_fit")) {
    return(fit)
  }
  frame <- stats::model.frame(fit)
  x <- stats::model.matrix(fit)
  rownames(x) <- NULL
  data <- frame
  if (is.data.frame(fit$data) && all(rownames(frame) %in% rownames(fit$data))) {
    data <- as.data.frame(fit$data)[rownames(frame), , drop = FALSE]
  }
  rows <- rep(1L, nrow(x))
  list(data = plain_data(data), terms = list(), design = list(
    x = x, terms = fit$terms, xlevels = fit$xlevels, contrasts = fit$contrasts,
    values = c(frame), area = rows, period = rows
  ))
}

# The rises of each fit. A term's default increment comes from the first fit that has it.
shared_rises <- function(fits, increment) {
  rises <- lapply(fits, function(fit) model_rises(compared_model(fit), names(increment)))
  all <- do.call(c, unname(rises))
  if (!is.null(increment)) check_increment(increment, unique(names(all)))
  all <- choose_rises(all[!duplicated(names(all))], increment)
  report_rises(all)
  increments <- vapply(all, `[[`, 0, "increment")
  lapply(rises, function(own) {
    choose_rises(own[intersect(names(all), names(own))], increments, names(increment))
  })
}

sorted_responses <- function(fit) {
  lapply(compared_responses(fit), function(values) sort(as.double(values)))
}

# The names of the fits whose responses are not the first one's, in any order.
different_responses <- function(fits) {
  responses <- lapply(fits, sorted_responses)
  different <- names(fits)[!vapply(responses, identical, NA, responses[[1]])]
  if (length(different) > 0) {
    warn_user(c(
      "The responses of {.val {different}} differ from those of {.val {names(fits)[1]}}.",
      i = "Their scores cannot be compared. Fit every model to the same rows."
    ))
  }
  different
}

# Matrix: for each fit its `lpml`, and how far that is behind the best, with a standard
# error. Fits to `different` responses have no difference.
leave_one_out_scores <- function(fits, different) {
  scores <- matrix(
    NA_real_, length(fits), 3,
    dimnames = list(names(fits), c("lpml", "lpml_diff", "se_diff"))
  )
  rows <- lapply(Filter(function(fit) inherits(fit, "lcar_fit"), fits), scored_rows)
  scores[names(rows), "lpml"] <- vapply(rows, function(own) sum(own$score), 0)
  rows <- rows[setdiff(names(rows), different)]
  # An adaptive field's score is too good to be the mark for others.
  honest <- !vapply(fits[names(rows)], is_adaptive, NA)
  best <- names(rows)[order(!honest, -scores[names(rows), "lpml"])[1]]
  for (name in names(rows)) {
    scores[name, "lpml_diff"] <- scores[name, "lpml"] - scores[best, "lpml"]
    gaps <- paired_gaps(rows[[name]], rows[[best]])
    scores[name, "se_diff"] <- sqrt(length(gaps)) * stats::sd(gaps)
  }
  scores
}

scored_rows <- function(fit) {
  rows <- rows_with_response(fit)
  data.frame(
    area = fit$graph$ids[fit$design$area[rows]], y = fit$design$y[rows],
    period = fit$design$period[rows], offset = fit$design$offset[rows],
    score = fit$pointwise$log_cpo[rows]
  )
}

# The differences in score of the same rows, in whatever order; NA if they cannot be
# paired.
paired_gaps <- function(one, other) {
  if (identical(one$y, other$y)) {
    return(one$score - other$score)
  }
  sorted <- lapply(list(one, other), function(rows) {
    rows[do.call(order, c(unname(rows[1:4]), method = "radix")), ]
  })
  same <- identical(c(sorted[[1]][1:2]), c(sorted[[2]][1:2]))
  if (same) sorted[[1]]$score - sorted[[2]]$score else c(NA, NA)
}

comparison_rows <- function(fit, fits, rises, level) {
  is_glm <- inherits(fit, "glm")
  summarise <- if (is_glm) \(model, ...) glm_effects(fit, ...) else contrast_effects
  effects <- effect_table(compared_model(fit), rises, level, summarise = summarise)
  if (nrow(effects) == 0) effects[1, ] <- NA
  criteria <- c(dic = NA_real_, p_dic = NA_real_, waic = NA_real_)
  if (!is_glm) criteria <- criteria_values(fit)[names(criteria)]
  moran <- mean_moran(if (is_glm) glm_on_map(fit, fits) else fit)
  data.frame(effects, as.list(criteria), moran)
}

glm_effects <- function(fit, contrast, level) {
  used <- contrast$x[1, ] != 0
  weights <- contrast$x[1, used]
  centre <- sum(weights * stats::coef(fit)[used])
  se <- sqrt(drop(weights %*% stats::vcov(fit)[used, used] %*% weights))
  margin <- stats::qnorm(interval_tails(level)[2]) * se
  exp(data.frame(estimate = centre, lower = centre - margin, upper = centre + margin))
}

# One of `fits` that has the same rows, given the fitted values of `glm`; or NULL.
glm_on_map <- function(glm, fits) {
  y <- as.double(compared_responses(glm)$y)
  fit <- Find(function(fit) {
    inherits(fit, "lcar_fit") && identical(as.double(compared_responses(fit)$y), y)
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
