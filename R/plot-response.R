# The exposure-response curve of one variable, against a reference value.

plot_response <- function(fit, variable = NULL, reference = NULL, level = 0.95,
                          at = NULL, by = NULL) {
  curved <- curve_variables(fit)
  if (is.null(variable) && length(curved) == 1) variable <- curved
  values <- model_data(fit)[[check_curve_variable(fit, variable, "variable")]]
  reference <- reference %||% stats::median(values)
  curve <- exposure_response(fit, variable, NULL, reference, level, at, by)
  titles <- fit[["titles"]]
  panels <- names(curve)[-(1:4)] <- titled(names(curve)[-(1:4)], titles)
  rug <- data.frame(value = stats::quantile(values, 0:500 / 500, type = 1, names = FALSE))
  ggplot2::ggplot(curve, ggplot2::aes(.data$value)) +
    effect_axis(link_record(fit$family$link)) +
    curve_layers() +
    ggplot2::geom_rug(data = rug, alpha = 0.3) +
    (if (length(panels) > 0) {
      ggplot2::facet_wrap(rlang::syms(panels), labeller = ggplot2::label_both)
    }) +
    ggplot2::labs(
      x = axis_title(variable, titles), y = effect_title(fit$family$link, level),
      caption = sprintf(
        "Compared with %s = %s.", titled(variable, titles),
        trimws(paste(signif(reference, 4), term_units(variable, titles)))
      )
    ) +
    ggplot2::theme_bw()
}

# The numeric variables that have a spline, a polynomial or a smooth.
curve_variables <- function(fit) {
  intersect(c(curved_names(fit), smoothed_names(fit)), numeric_variables(fit))
}

# A line at no effect, on a vertical axis that is logarithmic for ratios.
effect_axis <- function(link) {
  list(
    ggplot2::geom_hline(yintercept = link$effect_of(0), linetype = 2, colour = "grey40"),
    if (link$ratio) ggplot2::scale_y_log10()
  )
}

curve_layers <- function() {
  list(
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper),
      fill = "#0072B2", alpha = 0.2
    ),
    ggplot2::geom_line(ggplot2::aes(y = .data$estimate), colour = "#0072B2")
  )
}
