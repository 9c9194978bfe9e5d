#' Can this model's interval be trusted on these data?
#'
#' Refits your model to your counts many times, each time with a made-up exposure in place
#' of the real one. A made-up exposure has no effect, so a 95% interval should hold zero
#' 95% of the time. If it does so much less often, the model mistakes smooth pattern in
#' the disease for an effect of whatever is as smooth, and its interval for the real
#' exposure is too narrow as well.
#'
#' Passing does not rule out a confounder that follows the real exposure, since the
#' placebos follow nothing. For that, see [effect_by_scale()].
#'
#' @section The placebos:
#' Each has the real exposure's values, rearranged over the map in the order of a random
#' surface. That surface is a Matern process plus noise, whose range, smoothness and share
#' of noise are fitted to the ranks of the real exposure, in real distance. Of ten such
#' surfaces, the one that best matches the differences between neighbours is used. If the
#' exposure changes over time, its lasting pattern, its shared trend and its local changes
#' are each matched. The pollutants of an `exposure` are moved together, with their cells
#' or errors.
#'
#' Whatever a field learns from the data is learnt again for each placebo: LCAR's order of
#' edges, an adaptive graph, an orthogonal basis. So [field_lcar()] must have been given
#' its history, not edges that were already elicited.
#'
#' The refits use the fit's engine and settings, and run on the workers of any
#' [future::plan()] that is set, with the same results.
#'
#' @inheritParams exposure_response
#' @inheritParams cross_validate.lcar_fit
#' @param coordinates The areas' positions, as for [field_robust()]: `sf` shapes or a data
#'   frame. `NULL` takes them from the fit's field, `neighbours` or `data`.
#' @param replicates Whole number of placebos, at least 2.
#' @param level Number between 0 and 1: the probability inside the intervals.
#' @param seed Whole number, or `NULL` to draw from R's random stream. Giving a seed
#'   leaves that stream as it was.
#' @return A list of class `lcar_placebo`:
#' * `coverage`, the share of intervals that hold zero; `se`, its Monte Carlo standard
#'   error; and `lower` and `upper`, its exact 95% limits.
#' * `verdict`, the same in words.
#' * `placebos`, a data frame with a row per refit: the `estimate`, `lower` and `upper` of
#'   the effect per unit on the scale of the link, `covered` and `converged`. `real` is
#'   such a row for the fit itself.
#' * `smoothness`, the fitted Matern `smoothness`, `range` and `nugget`; `term` and
#'   `level`.
#'
#' `print()` returns `x` invisibly, and `plot()` gives a ggplot2 object.
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours, field_none(),
#'   area = "zone", method = "laplace", seed = 1)
#' if (requireNamespace("sf", quietly = TRUE)) {
#'   check <- placebo_check(fit, "pm10", glasgow_zones, replicates = 20, seed = 1)
#'   print(check)
#'   plot(check)
#' }
#' @export
placebo_check <- function(fit, term, coordinates = NULL, replicates = 200, level = 0.95,
                          seed = NULL, cores = getOption("mc.cores", 2),
                          progress = interactive()) {
  fit <- check_fit(fit)
  check_supplied(missing(term), "term", "the name of a numeric covariate")
  check_curve_variable(fit, check_quoted(term, "term"), "term")
  check_count(replicates, "replicates", min = 2)
  check_size(3e3 * replicates, "This number of {.arg replicates}", "Use fewer.")
  check_probability(level, "level")
  check_seed(seed)
  check_count(cores, "cores")
  check_flag(progress, "progress")
  check_relearnable(fit)
  for (part in field_parts(fit$field)) coordinates <-
    coordinates %||% part[["coordinates"]]
  points <- area_points(
    fit, coordinates, "Placebos are as smooth as the exposure in distance"
  )
  real <- unit_effect(fit, term, level)
  fit[c("draws", "effects", "pointwise")] <- list(NULL, fit$effects["errors"], NULL)
  with_private_seed(seed, {
    law <- placebo_law(fit, term, points)
    arguments <- list(fit = fit, term = term, law = law, level = level)
    placebos <- map_refits(
      seq_len(replicates), fit_placebo, arguments, cores, "Fitting placebos", progress
    )
  })
  new_placebo(do.call(rbind, placebos), real, law, term, level)
}

check_relearnable <- function(fit) {
  lacks <- function(part) has_history(part) && is.null(part[["history"]])
  if (any(vapply(field_parts(fit$field), lacks, NA))) {
    stop_input(c(
      "Each placebo needs its own order of edges, and {.arg fit} does not hold the history
       that they are elicited from.",
      i = "Refit with the earlier counts in {.fn field_lcar}."
    ))
  }
}

# The effect of one unit of a covariate, averaged over a rise of one SD.
unit_effect <- function(fit, term, level) {
  rise <- covariate_rise(term, fit)
  contrast <- rise_contrast(fit, list(rise), list(), rep(1L, nrow(fit$data)))
  effect <- kept_estimates(fit, contrast_draws(fit, contrast) / rise$increment, level)
  effect$covered <- effect$lower <= 0 & effect$upper >= 0
  effect$converged <- judge_fit(fit)$converged
  effect
}

fit_placebo <- function(replicate, fit, term, law, level, cores) {
  unit_effect(placebo_refit(fit, term, law, cores), term, level)
}

# A refit's messages repeat the fit's own, and its warnings are summed up in `converged`.
placebo_refit <- function(fit, term, law, cores) {
  rows <- draw_placebo(law)
  pollutants <- fit$exposure$pollutants
  if (term %in% pollutants) {
    fit$design$x[, pollutants] <- fit$design$x[rows, pollutants]
    fit$design$unit <- fit$design$unit[rows]
  }
  if (term %in% names(fit$data)) fit$data[[term]] <- fit$data[[term]][rows]
  changes <- list(
    field = forget_edges(as_field(fit$field)), method = fit$method, cores = cores,
    seed = random_seed(), progress = FALSE
  )
  arguments <- updated_arguments(fit, changes, function(name, class) NULL)
  suppressMessages(suppressWarnings(do.call(fit_car, arguments, quote = TRUE)))
}

new_placebo <- function(placebos, real, law, term, level) {
  coverage <- mean(placebos$covered)
  limits <- stats::binom.test(sum(placebos$covered), nrow(placebos))$conf.int
  structure(
    list(
      coverage = coverage, se = sqrt(coverage * (1 - coverage) / nrow(placebos)),
      lower = limits[1], upper = limits[2],
      verdict = placebo_verdict(limits, placebos, level),
      placebos = placebos, real = real, term = term, level = level,
      smoothness = unlist(law$lasting[c("smoothness", "range", "nugget")])
    ),
    class = "lcar_placebo"
  )
}

# Intervals pass if they can be shown to miss no more than three times as often as they
# should.
placebo_verdict <- function(limits, placebos, level) {
  widening <- stats::quantile(
    2 * abs(placebos$estimate) / (placebos$upper - placebos$lower), level, names = FALSE
  )
  unconverged <- sum(!placebos$converged)
  c(
    if (limits[2] < level) {
      sprintf(
        "Do NOT trust this model's interval: it is too narrow. It would have to be about
         %s times as wide.", signif(widening, 2)
      )
    } else if (limits[1] > 1 - 3 * (1 - level)) {
      "The interval passes: it holds zero about as often as it should."
    } else {
      "These placebos are too few to tell. Raise `replicates`."
    },
    if (unconverged > 0) {
      sprintf(
        "%s did not pass the checks of convergence.", count_of(unconverged, "refit")
      )
    }
  ) |> gsub(pattern = "\\s+", replacement = " ")
}

#' @rdname placebo_check
#' @param x An `lcar_placebo`.
#' @param ... Must be empty.
#' @export
print.lcar_placebo <- function(x, ...) {
  check_unused(list(...), "print()")
  writeLines(strwrap(sprintf(
    "With %s as smooth as %s, the %s interval held zero %.0f%% of the time (Monte Carlo SE
     %.1f; between %.0f%% and %.0f%%).",
    count_of(nrow(x$placebos), "made-up exposure"), x$term, format_percent(x$level),
    100 * x$coverage, 100 * x$se, 100 * x$lower, 100 * x$upper
  )))
  print_verdict(x$verdict)
  invisible(x)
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
