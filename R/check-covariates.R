# The checks of each covariate: of its interval, and of a trend that it shares with the
# counts. See ?fit_checks.
#
# A probe has the `term` that it is for; the columns that it needs `solved` by
# working_products(); and a function to `judge` the result, which gives any check_row().

patterned_variables <- function(fit, map) {
  Filter(function(term) {
    values <- as.double(model_data(fit)[[term]])
    found <- dependence(
      values - mean(values), 1 + 0 * values, map, row_occasions(fit, values)
    )
    any(found["correlation", ] > 0.1 & found["z", ] > 2, na.rm = TRUE)
  }, sloped_variables(fit))
}

# The numeric covariates and pollutants, less those that are only used as factors.
sloped_variables <- function(fit) {
  variables <- model_variables(fit)
  by_levels <- lapply(fit$terms, function(term) names(term$xlevels))
  factors <- c(names(fit$design$contrasts), unlist(by_levels))
  sloped <- unlist(lapply(variables[setdiff(names(variables), factors)], all.vars))
  intersect(numeric_variables(fit), c(sloped, fit$exposure$pollutants))
}

# Finding a placebo's information is the costly part, so large data get that of only 4.
interval_probe <- function(term, laws, fit, map, cores) {
  read <- model_reader(fit, term)
  draw <- function(size) draw_placebos(laws[[term]], map, size, cores, read)
  placebos <- draw(40)
  list(
    term = term, judge = judge_interval, placebos = placebos, draw = draw,
    solved = placebo_columns(placebos, max(min(5000 %/% length(map$node), 16), 4)),
    significance = 0.01 / length(laws), remedy = field_remedy(fit, laws[[term]]$occasion)
  )
}

# An interval that the first placebos leave in doubt gets four times as many.
judge_interval <- function(probe, working) {
  information <- colSums(probe$solved * working$products)
  if (is_absorbed(probe$solved, information, working$weight)) {
    return(NULL)
  }
  sets <- list(probe$placebos)
  found <- interval_coverage(sets, probe, working)
  if (found$coverage < 0.88 && (found$passed || found$coverage > 0.75)) {
    found <- interval_coverage(c(sets, list(probe$draw(120))), probe, working)
  }
  check_row("interval", probe$term, found$coverage, found$passed, sprintf(
    "The interval of %s is too narrow: for made-up covariates as smooth, a 95%% interval
     holds the truth about %.0f%% of the time. %s",
    probe$term, 100 * found$coverage, probe$remedy
  ))
}

# If the model is right, the placebos' squared scores average their information. Each
# draw that was held gives such a test, whose ratio is about F. The coverage is that of
# the estimates, which average over the draws.
interval_coverage <- function(sets, probe, working) {
  scored <- placebo_scores(sets, probe$solved, working)
  ratio <- mean(scored$scores^2) / mean(scored$information)
  p_value <- stats::pf(
    ratio, placebo_freedom(scored$patterns, nrow(scored$scores)),
    scored$patterns * ncol(probe$solved), lower.tail = FALSE
  )
  widening <- sqrt(max(ratio - scored$lost, 0) / (1 - scored$lost))
  coverage <- 2 * stats::pnorm(stats::qnorm(0.975) / widening) - 1
  list(coverage = coverage, passed = coverage >= 0.85 || p_value >= probe$significance)
}

# The field to try, unless the model has its parts already.
field_remedy <- function(fit, occasion) {
  has <- function(property) length(terms_with(fit, property)) > 0
  if (has("flat")) {
    return("Try a smooth in time, `field_trend()` or the negative binomial.")
  }
  if (max(occasion) > 1 && !has("each_period")) {
    return(paste0("Try `field_st_robust()`", if (!has_time(fit)) ", with `time`", "."))
  }
  if (!has("step") || !has("dense")) {
    return("Try `field_robust()`.")
  }
  "Look for a missing covariate. `placebo_check()` says how wide an interval should be."
}

# A covariate's shared course should add nothing to a model that has the covariate. Nor
# should a straight line in time, if that course is much like one.
trend_probe <- function(term, laws, fit) {
  law <- laws[[term]]
  values <- model_data(fit)[[term]]
  course <- law$shared[law$occasion]
  if (length(law$shared) < 2 || stats::var(course) < 0.01 * stats::var(values)) {
    return(NULL)
  }
  is_straight <- abs(stats::cor(course, law$occasion)) > 0.5
  columns <- cbind(course, if (is_straight) law$occasion)
  has_strata <- length(terms_with(fit, "flat")) > 0
  list(
    term = term, judge = judge_trend, solved = sweep(columns, 2, colMeans(columns)),
    remedy = if (has_strata) "Add" else "Try `field_st_robust()`, or add"
  )
}

judge_trend <- function(probe, working) {
  z <- vapply(seq_len(ncol(probe$solved)), function(k) {
    column <- probe$solved[, k]
    information <- sum(column * working$products[, k])
    if (is_absorbed(column, information, working$weight)) {
      return(0)
    }
    abs(mean(crossprod(column, working$scores))) / sqrt(information)
  }, 0)
  check_row("trend", probe$term, max(z), max(z) <= 4, sprintf(
    "%s and the counts share a trend over time that no term absorbs, and it passes for an
     effect. %s `field_trend()` or a factor for the period.",
    probe$term, probe$remedy
  ))
}
