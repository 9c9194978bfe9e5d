# Plots of the terms' effects: over the map, over time, or by group.

plot_effects <- function(fit, map, term = NULL, time = NULL, level = 0.95,
                         boundaries = TRUE) {
  check_flag(boundaries, "boundaries")
  effects <- area_effects(fit, level, term)
  terms <- if (is.null(term)) fit$terms else choose_terms(fit$terms, term)
  if (is.null(term) && any(vapply(terms, is_intercept, NA))) {
    terms <- Filter(is_intercept, terms)
  }
  link <- link_record(fit$family$link)
  name <- paste(
    if (is_intercept(terms[[1]])) "Residual" else "Departure in", tolower(link$effect)
  )
  if (names(effects)[1] != "area") {
    check_unused(Filter(length, list(map = map, time = time)), "A plot of this term")
    return(plot_levels(effects, fit, link, interval_title(name, level)))
  }
  shown <- choose_periods(fit, time)
  polygons <- area_polygons(fit, map)
  boundaries <- boundaries && !is_points(polygons)
  edged <- Filter(function(one) boundaries && !is.null(term_boundaries(one, fit)), terms)
  choropleth(cell_shapes(fit, polygons, shown, effects, effects$estimate)) +
    effect_scale(wrap_label(name, 13), link) +
    (if (length(unique(term_field(edged, "effect"))) == 1) {
      edge_layers(fit, edged, polygons, shown)
    })
}

# For values on the scale of the link.
effect_scale <- function(name, link) {
  if (link$ratio) ratio_scale(name, 1) else diverging_scale(name, 0)
}

# A line if the first column is ordered, and otherwise a point for each of its values.
plot_levels <- function(effects, fit, link, title) {
  table <- data.frame(
    at = effects[[1]], lapply(effects[c("estimate", "lower", "upper")], link$effect_of)
  )
  if (ncol(effects) > 5) table$panel <- effects[[2]]
  by_time <- names(effects)[1] == "time" && !is.null(fit$time)
  axis <- axis_title(if (by_time) fit$time else names(effects)[1], fit[["titles"]])
  plot <- if (by_time || is.numeric(table$at) || is.ordered(table$at)) {
    series_plot(table) +
      ggplot2::labs(x = axis, y = title) +
      effect_axis(link)
  } else {
    table$label <- stats::reorder(as.character(table$at), table$estimate)
    forest_plot(table, link$ratio) + ggplot2::labs(x = title, y = axis)
  }
  plot + (if (ncol(effects) > 5) ggplot2::facet_wrap("panel"))
}

# An `estimate` with its `lower` and `upper` limits, against `at`.
series_plot <- function(table) {
  if (is.character(table$at)) table$at <- factor(table$at, unique(table$at))
  ggplot2::ggplot(table, ggplot2::aes(.data$at, group = 1)) +
    curve_layers() +
    period_axis(table$at) +
    ggplot2::theme_bw()
}

period_axis <- function(at) {
  if (is.factor(at)) {
    ggplot2::scale_x_discrete(guide = ggplot2::guide_axis(check.overlap = TRUE))
  } else if (is.numeric(at) && all(at %% 1 == 0)) {
    ggplot2::scale_x_continuous(breaks = whole_breaks)
  }
}

check_several_periods <- function(fit, user) {
  if (length(unique(fit$design$period)) < 2) {
    stop_input(c(
      "{user} needs several periods.", i = "Refit with {.arg time} set to their column."
    ))
  }
}

plot_trend <- function(fit, level = 0.95) {
  check_probability(level, "level")
  check_several_periods(fit, "A trend")
  report_few_draws(fit)
  design <- fit$design
  table <- by_outcome(fit, seq_along(design$y), function(rows) {
    do.call(rbind, lapply(split(rows, design$period[rows]), period_risk, fit, level))
  })
  series_plot(table) +
    ggplot2::geom_point(ggplot2::aes(y = .data$observed), na.rm = TRUE) +
    (if (outcome_count(fit) > 1) ggplot2::facet_wrap(rlang::syms(names(table)[1]))) +
    ggplot2::labs(
      x = axis_title(fit$time, fit[["titles"]]),
      y = interval_title(risk_meaning(fit)$name, level),
      caption = "All areas together. Points are observed, where no response is missing."
    )
}

# The pooled risk of one period's rows.
period_risk <- function(rows, fit, level) {
  totals <- lapply(row_chunks(fit, rows), function(own) rowSums(mean_draws(fit, own)))
  baseline <- baseline_counts(fit, rows)
  y <- replace(fit$design$y, censored_rows(fit), NA)[rows]
  data.frame(
    at = fit$periods[fit$design$period[rows[1]]],
    kept_estimates(fit, cbind(Reduce(`+`, totals) / sum(baseline)), level),
    observed = sum(y[baseline > 0]) / sum(baseline)
  )
}

# The covariates whose effect a term varies.
varying_slopes <- function(fit) {
  terms <- Filter(\(term) !is_intercept(term) && !reads_only_covariates(term), fit$terms)
  intersect(names(gather_variables(terms, "variables")), numeric_variables(fit))
}

plot_slopes <- function(fit, map, variable = NULL, increment = NULL) {
  if (length(varying_slopes(fit)) == 1) variable <- variable %||% varying_slopes(fit)
  if (is.null(variable)) {
    stop_input(c(
      "Name the {.arg variable}, since the fit does not have just one varying slope.",
      i = 'A slope varies under a field such as {.code field_leroux(by = "pm10")}.'
    ))
  }
  rise <- covariate_rise(check_curve_variable(fit, variable, "variable"), fit)
  rise$increment <- check_number(increment %||% rise$increment, "increment")
  polygons <- area_polygons(fit, map)
  groups <- distinct_rows(list(row_outcomes(fit), fit$design$area))
  contrast <- rise_contrast(fit, list(rise), list(), groups$node)
  link <- link_record(fit$family$link)
  slopes <- contrast_effects(fit, contrast, 0.95, on_link = TRUE)$estimate
  areas <- with_outcomes(
    data.frame(area = fit$graph$ids[fit$design$area[groups$first]]), fit,
    row_outcomes(fit)[groups$first]
  )
  name <- sprintf(
    "%s per %s of %s", link$effect, amount_of(rise$increment, variable, fit[["titles"]]),
    titled(variable, fit[["titles"]])
  )
  choropleth(
    cell_shapes(fit, polygons, 1, areas, if (link$ratio) log(slopes) else slopes)
  ) +
    effect_scale(wrap_label(name, 15), link)
}
