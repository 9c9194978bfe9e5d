# Each statistic of the responses against its posterior predictive distribution.

plot_predictive <- function(fit, statistics = NULL, replicates = 200, seed = NULL) {
  values <- replicated_statistics(fit, statistics, replicates, seed)
  names <- factor(names(values$observed), unique(names(values$observed)))
  observed <- data.frame(statistic = names, value = unname(values$observed))
  simulated <- data.frame(
    statistic = rep(names, each = replicates), value = c(values$simulated)
  )
  ggplot2::ggplot(simulated, ggplot2::aes(.data$value)) +
    ggplot2::geom_histogram(bins = 20, fill = "#56B4E9") +
    ggplot2::geom_vline(ggplot2::aes(xintercept = .data$value), observed, linewidth = 1) +
    ggplot2::facet_wrap("statistic", scales = "free") +
    ggplot2::scale_x_continuous(guide = ggplot2::guide_axis(check.overlap = TRUE)) +
    ggplot2::labs(
      x = "Value of the statistic", y = "Simulated data sets",
      caption = "The line marks the observed data."
    ) +
    ggplot2::theme_bw()
}
