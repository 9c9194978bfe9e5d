# The rises of lagged() and the other terms of ?exposure_terms, and the curve over lags.

# The rise of the variable that one of `design$panel$calls` makes. For lags of a column of
# the data, that is a lasting rise in the column.
panel_rise <- function(label, fit) {
  call <- fit$design$panel$calls[[label]]
  name <- deparse1(call$source)
  if (call$kind == "lagged" && name %in% numeric_variables(fit)) {
    return(covariate_rise(name, fit))
  }
  values <- as.matrix(read_variables(fit, model_variables(fit)[label])[[1]])[, 1]
  increment <- default_increment(values)
  new_rise(
    label, "variable", increment,
    variable = label, parts = stats::setNames(increment, name)
  )
}

# The variable that a rise is a part of, as within_area(x) is of x; or else its own name.
rise_source <- function(rise) {
  (if (rise$kind == "variable") names(rise[["parts"]])) %||% rise$name
}

# The rises of a term whose variables have slopes.
straight_rises <- function(term, fit) {
  increments <- term[["increments"]]
  lapply(names(term$variables), function(name) {
    if (is.null(increments)) {
      panel_rise(name, fit)
    } else if (name %in% numeric_variables(fit)) {
      replace(covariate_rise(name, fit), "increment", increments[[name]])
    } else {
      new_rise(name, "variable", increments[[name]], variable = name)
    }
  })
}

# Whether the model reads a column only as its area's mean, or its departure from that.
is_only_split <- function(fit, column) {
  users <- Filter(function(one) column %in% all.vars(one), model_variables(fit))
  split <- Filter(function(call) call$kind != "lagged", fit$design[["panel"]]$calls)
  length(users) > 0 && all(names(users) %in% names(split))
}

# The lagged() calls that are terms by themselves, by their text.
lag_calls <- function(fit) {
  calls <- Filter(function(call) call$kind == "lagged", fit$design[["panel"]]$calls)
  calls[names(calls) %in% names(model_variables(fit))]
}

# The effect of a rise at each `lag` alone; or if `cumulative`, at all the lags from 0 to
# that one. `rises` have the increments, and the rest is as in effect_table().
lag_table <- function(fit, rises, level, at = list(), summarise = contrast_effects,
                      cumulative = FALSE) {
  calls <- lag_calls(fit)
  tables <- Map(function(call, label) {
    own <- rises[[panel_rise(label, fit)$name]]
    lags <- if (cumulative) call$lags[call$lags >= 0] else call$lags
    do.call(rbind, lapply(lags, function(lag) {
      pattern <- if (cumulative) call$lags %in% 0:lag else call$lags == lag
      rise <- new_rise(
        own$name, "variable", own$increment,
        variable = label, pattern = if (call$shape == "mean") mean(pattern) else pattern
      )
      contrast <- rise_contrast(fit, list(rise), at, rep(1L, nrow(fit$data)))
      data.frame(
        term = own$name, increment = own$increment, summarise(fit, contrast, level), lag
      )
    }))
  }, calls, names(calls))
  do.call(rbind, unname(tables))
}

# A rise over all the lags includes any that are only a negative control.
report_negative_lags <- function(fit) {
  leading <- Filter(function(call) any(call$lags < 0), fit$design[["panel"]]$calls)
  if (length(leading) > 0) {
    inform_user(c(
      "A lasting change includes the negative lags of {.code {names(leading)}}.",
      i = "Read a negative control with {.code relative_risk(fit, by = \"lag\")}, and
           refit without it for the effect."
    ))
  }
}

# What a scenario does to the variables that follow an area over time.
report_panel_scenario <- function(fit) {
  panel <- fit$design[["panel"]]
  report_negative_lags(fit)
  within <- Filter(function(call) call$kind == "within_area", panel$calls)
  if (length(within) > 0) {
    inform_user(
      "A change in an area's mean leaves {.code {names(within)}} as it was. So that
       term's effect applies only to how the change varies between the periods."
    )
  }
  if (length(panel$incomplete) > 0) {
    inform_user(
      "The cases of {count_of(length(panel$incomplete), 'row')} without all their lags are
       not counted."
    )
  }
}

plot_lags <- function(fit, increment = NULL, level = 0.95, cumulative = FALSE) {
  check_probability(level, "level")
  check_flag(cumulative, "cumulative")
  rises <- model_rises(fit, names(increment))
  if (!is.null(increment)) check_increment(increment, names(rises))
  table <- lag_table(fit, choose_rises(rises, increment), level, cumulative = cumulative)
  if (is.null(table)) {
    stop_input(c(
      "The model has no lags to plot.", i = "Add a term such as {.code lagged(x, 0:2)}."
    ))
  }
  table$label <- rise_labels(table, titles = fit[["titles"]])
  ggplot2::ggplot(table, ggplot2::aes(.data$lag, .data$estimate)) +
    effect_axis(link_record(fit$family$link)) +
    ggplot2::geom_pointrange(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper), colour = "#0072B2"
    ) +
    ggplot2::facet_wrap("label") +
    ggplot2::scale_x_continuous(breaks = function(limits) unique(round(pretty(limits)))) +
    ggplot2::labs(
      x = if (cumulative) "All lags up to this one, in periods" else "Lag, in periods",
      y = effect_title(fit$family$link, level)
    ) +
    ggplot2::theme_bw()
}
