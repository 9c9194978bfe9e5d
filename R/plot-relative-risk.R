# The covariates' relative risks and their intervals, on a log axis.

plot_relative_risk <- function(fit, increment = NULL, level = 0.95) {
  risks <- relative_risk(fit, increment, level)
  if (nrow(risks) == 0) {
    stop_input(c(
      "The model has no covariates with a single relative risk to plot.",
      i = 'For the risk in each area, use {.code type = "risk"}.'
    ))
  }
  labels <- sprintf("%s (per %s)", risks$term, signif(risks$increment, 3))
  risks$label <- factor(labels, rev(labels))
  ggplot2::ggplot(risks, ggplot2::aes(.data$estimate, .data$label)) +
    ggplot2::geom_vline(xintercept = 1, linetype = "dashed", colour = "grey40") +
    ggplot2::geom_pointrange(
      ggplot2::aes(xmin = .data$lower, xmax = .data$upper),
      colour = "#0072B2"
    ) +
    ggplot2::scale_x_log10() +
    ggplot2::labs(
      x = effect_title(fit$family$link, level),
      y = "Covariate"
    ) +
    ggplot2::theme_bw()
}

effect_title <- function(link, level, interval = "credible interval") {
  sprintf("%s, with %s %s", link_record(link)$effect, format_percent(level), interval)
}
