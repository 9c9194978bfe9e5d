#' Can this model's interval be trusted on these data?
#'
#' Adds a simulated negative control exposure, or placebo, to your model beside the real
#' one, and estimates its effect on your counts. That is repeated for many placebos. A
#' placebo has no effect, so a 95% interval should hold zero 95% of the time. If it does
#' so much less often, the model mistakes smooth pattern in the disease for an effect of
#' whatever is as smooth, and its interval for the real exposure is too narrow as well.
#'
#' The coverage on one data set varies even if the model is right, since placebos that
#' vary only over long distances are much alike. The verdict allows for that: it compares
#' the placebos' mean squared z-score with its distribution under the fitted model.
#'
#' Passing does not rule out an unmeasured confounder that is correlated with the real
#' exposure, since the placebos are drawn at random. For that, see [effect_by_scale()].
#'
#' @section The placebos:
#' The exposure is split into a lasting pattern, a time series that all areas share, and
#' its main spatial patterns of local change, each with its own time series. A placebo
#' keeps the patterns' series, so it has the exposure's trends by area and its
#' year-to-year changes. Each pattern is replaced by a random surface that is as rough as
#' the pattern at every distance. The shared series is replaced by a random one with the
#' same spectrum, and so the same autocorrelation. Whatever is left, such as differences
#' between the rows of one area and period, is multiplied by a random surface.
#'
#' A panel that was fitted without `time` takes its periods from any column of the data
#' that tells an area's rows apart. A placebo always has a linear effect, and no
#' measurement error.
#'
#' @section The two methods:
#' `"quick"` needs no refit. It holds the hyperparameters at a typical posterior draw, and
#' takes each estimate from a Gaussian approximation of the likelihood. Steps, classes and
#' errors of exposure are averaged over 24 draws. It keeps a graph that was learnt from
#' the data, as those of [field_lcar()] and [field_adaptive()] are. With steps it can be
#' too severe, so confirm a borderline failure by refitting.
#'
#' `"refit"` fits each placebo in full, and learns such a graph again. So [field_lcar()]
#' must have been given its history, not edges that were already elicited. The refits use
#' the fit's engine and settings, and run on the workers of any [future::plan()] that is
#' set, with the same results. One `seed` gives both methods the same placebos.
#'
#' @inheritParams exposure_response
#' @inheritParams cross_validate.lcar_fit
#' @param coordinates The areas' positions, as for [field_robust()]: `sf` shapes or a data
#'   frame. `NULL` takes them from the fit's field, `neighbours` or `data`.
#' @param replicates Whole number of placebos, at least 2.
#' @param level Number between 0 and 1: the probability inside the intervals.
#' @param seed Whole number, or `NULL` to draw from R's random stream. Giving a seed
#'   leaves that stream as it was.
#' @param method A string, `"quick"` or `"refit"`.
#' @return A list of class `lcar_placebo`:
#' * `coverage`, the share of intervals that hold zero; `se`, its Monte Carlo standard
#'   error; and `lower` and `upper`, its exact 95% limits.
#' * `p_value`, the chance that a correct model would do so badly on one data set.
#' * `verdict`, the same in words.
#' * `placebos`, a data frame with a row for each: the `estimate`, `lower` and `upper` of
#'   the effect per unit on the scale of the link, `covered` and `converged`. `real` is
#'   such a row for the fit itself.
#' * `smoothness`, a rough description of the exposure's lasting pattern by a Matern
#'   `smoothness`, `range` and `nugget`; `term`, `level` and `method`.
#'
#' `print()` returns `x` invisibly, and `plot()` gives a ggplot2 object.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours, field_none(),
#'   area = "zone", method = "laplace", seed = 1, check = FALSE)
#' if (requireNamespace("sf", quietly = TRUE)) {
#'   check <- placebo_check(fit, "pm10", glasgow_zones, seed = 1)
#'   print(check)
#'   plot(check)
#' }
#' @export
placebo_check <- function(fit, term, coordinates = NULL, replicates = 200, level = 0.95,
                          seed = NULL, cores = getOption("mc.cores", 2),
                          progress = interactive(), method = "quick") {
  fit <- check_fit(fit)
  check_supplied(missing(term), "term", "the name of a numeric covariate")
  check_curve_variable(fit, check_quoted(term, "term"), "term")
  check_count(replicates, "replicates", min = 2)
  check_size(
    (3e3 + 64 * nrow(fit$data)) * replicates, "This number of {.arg replicates}",
    "Use fewer."
  )
  check_probability(level, "level")
  check_seed(seed)
  check_count(cores, "cores")
  check_flag(progress, "progress")
  check_choice(method, c("quick", "refit"), "method")
  if (method == "refit") check_relearnable(fit)
  read <- if (is.null(coordinates)) area_points else checked_points
  map <- placebo_map(fit, read(
    fit, coordinates %||% given_coordinates(fit),
    "Placebos are as smooth as the exposure in distance"
  ))
  if (length(unique(model_data(fit)[[term]])) < 3) {
    stop_input(
      "{.field {term}} takes fewer than 3 values, so it has no smoothness to match."
    )
  }
  real <- unit_effect(fit, term, level)
  law <- placebo_law(term, fit, map)
  with_private_seed(seed, {
    placebos <- draw_placebos(law, map, replicates, cores, model_reader(fit, term))
    scored <- score_placebos(fit, placebos, term, method == "quick", cores)
    table <- if (method == "quick") {
      quick_estimates(scored, level, real$converged)
    } else {
      refit_placebos(fit, placebo_columns(placebos), level, cores, progress)
    }
    smoothness <- unlist(fit_matern(law$patterns[, 1], map$points))
  })
  about <- list(
    real = real, term = term, level = level, smoothness = smoothness, method = method
  )
  new_placebo(table, scored$patterns, about)
}

# The placebo_scores(), with the information of `all` the placebos or of only a few.
score_placebos <- function(fit, placebos, term, all, cores) {
  solved <- placebo_columns(placebos, if (all) Inf else 10)
  working <- working_products(fit, solved, if (all) 24 else 1, cores)
  scored <- placebo_scores(list(placebos), solved, working)
  if (is_absorbed(solved, scored$information, working$weight)) {
    stop_input(c(
      "The other covariates leave nothing of a placebo like {.field {term}}, so its effect
       could not be estimated.",
      i = "Choose a {.arg term} that is not a factor in {.arg formula}."
    ))
  }
  scored
}

quick_estimates <- function(scored, level, converged) {
  information <- scored$information * (1 - scored$lost)
  estimate <- rowMeans(scored$scores) / information
  reach <- stats::qnorm(interval_tails(level)[2]) / sqrt(information)
  data.frame(
    estimate, lower = estimate - reach, upper = estimate + reach,
    covered = abs(estimate) <= reach, converged
  )
}

# The effect of one unit of a covariate, averaged over a rise of one SD.
unit_effect <- function(fit, term, level) {
  label <- covariate_panel_call(fit, term)$label
  is_term <- isTRUE(label %in% names(model_variables(fit)))
  rise <- if (is_term) panel_rise(label, fit) else covariate_rise(term, fit)
  contrast <- rise_contrast(fit, list(rise), list(), rep(1L, nrow(fit$data)))
  effect <- kept_estimates(fit, contrast_draws(fit, contrast) / rise$increment, level)
  effect$covered <- effect$lower <= 0 & effect$upper >= 0
  effect$converged <- judge_fit(fit)$converged
  effect
}

# `patterns` is that of placebo_scores().
new_placebo <- function(placebos, patterns, about) {
  size <- nrow(placebos)
  coverage <- mean(placebos$covered)
  limits <- stats::binom.test(sum(placebos$covered), size)$conf.int
  freedom <- placebo_freedom(patterns, size)
  z <- stats::qnorm(interval_tails(about$level)[2]) * needed_widths(placebos)
  p_value <- stats::pchisq(freedom * mean(z^2), freedom, lower.tail = FALSE)
  results <- list(
    coverage = coverage, se = sqrt(coverage * (1 - coverage) / size),
    lower = limits[1], upper = limits[2],
    verdict = placebo_verdict(limits, placebos, about$level, p_value), placebos = placebos
  )
  structure(c(results, about, p_value = p_value), class = "lcar_placebo")
}

# How many times as wide each interval would have to be, just to reach zero.
needed_widths <- function(placebos) {
  2 * abs(placebos$estimate) / (placebos$upper - placebos$lower)
}

# Intervals pass if they can be shown to miss no more than three times as often as they
# should. They fail if they miss too often, by more than one data set's chance explains.
placebo_verdict <- function(limits, placebos, level, p_value = 0) {
  unconverged <- sum(!placebos$converged)
  c(
    if (is_too_narrow(limits[2], level, p_value)) {
      sprintf(
        "Do NOT trust this model's interval: it is too narrow. It would have to be about
         %s times as wide.", signif(stats::quantile(needed_widths(placebos), level), 2)
      )
    } else if (limits[1] > 1 - 3 * (1 - level)) {
      "The interval passes: it holds zero about as often as it should."
    } else if (limits[2] < level) {
      sprintf(
        "That is low, but a right model can do as badly by chance on one data set, with so
         broad an exposure (p = %.2f). These data cannot settle it.", p_value
      )
    } else {
      "These placebos are too few to tell. Raise `replicates`."
    },
    if (unconverged > 0) {
      sprintf(
        "The estimates of %s are from a fit that had not converged.",
        count_of(unconverged, "placebo")
      )
    }
  ) |> gsub(pattern = "\\s+", replacement = " ")
}

# `upper` is the upper limit of the placebos' coverage.
is_too_narrow <- function(upper, level, p_value) {
  upper < level && p_value < 0.02
}

#' @rdname placebo_check
#' @param x An `lcar_placebo`.
#' @param ... Must be empty.
#' @export
print.lcar_placebo <- function(x, ...) {
  check_unused(list(...), "print()")
  writeLines(strwrap(placebo_sentence(x)))
  print_verdict(x$verdict)
  invisible(x)
}

placebo_sentence <- function(x) {
  sprintf(
    "With %s as smooth as %s, the %s interval held zero %.0f%% of the time (Monte Carlo SE
     %.1f; between %.0f%% and %.0f%%).",
    count_of(nrow(x$placebos), "made-up exposure"), x$term, format_percent(x$level),
    100 * x$coverage, 100 * x$se, 100 * x$lower, 100 * x$upper
  )
}

#' @rdname placebo_check
#' @export
plot.lcar_placebo <- function(x, ...) {
  check_unused(list(...), "plot()")
  kinds <- c("Holds zero", "Misses zero", paste("Real", x$term))
  table <- rbind(x$placebos[order(x$placebos$estimate), ], x$real)
  size <- nrow(x$placebos)
  table$place <- c(seq_len(size), size + max(2, size / 15))
  table$kind <- factor(kinds[c(2 - table$covered[seq_len(size)], 3)], kinds)
  ggplot2::ggplot(table, ggplot2::aes(.data$place, .data$estimate, colour = .data$kind)) +
    ggplot2::geom_hline(yintercept = 0, linetype = "dashed", colour = "grey40") +
    ggplot2::geom_linerange(ggplot2::aes(ymin = .data$lower, ymax = .data$upper)) +
    ggplot2::geom_point(size = 0.8) +
    ggplot2::scale_colour_manual(
      NULL, values = stats::setNames(c("grey60", "#D55E00", "#0072B2"), kinds),
      drop = FALSE
    ) +
    ggplot2::scale_x_continuous(breaks = NULL) +
    ggplot2::labs(
      x = "Placebos, in order of their estimates",
      y = sprintf("Effect per unit, with %s interval", format_percent(x$level)),
      caption = sprintf("%.0f%% of the placebos' intervals hold zero.", 100 * x$coverage)
    ) +
    ggplot2::theme_bw() +
    ggplot2::theme(legend.position = "top")
}
