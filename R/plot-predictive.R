# Each statistic of the responses against its posterior predictive distribution.

plot_predictive <- function(fit, statistics = NULL, replicates = 200, seed = NULL) {
  values <- replicated_statistics(fit, statistics, replicates, seed)
  names <- factor(names(values$observed), unique(names(values$observed)))
  observed <- data.frame(statistic = names, value = unname(values$observed))
  bars <- do.call(rbind, lapply(seq_along(names), function(k) {
    data.frame(statistic = names[k], histogram_bars(values$simulated[, k]))
  }))
  ggplot2::ggplot(bars) +
    ggplot2::geom_rect(
      ggplot2::aes(xmin = .data$from, xmax = .data$to, ymin = 0, ymax = .data$count),
      fill = "#56B4E9"
    ) +
    ggplot2::geom_vline(ggplot2::aes(xintercept = .data$value), observed, linewidth = 1) +
    ggplot2::facet_wrap("statistic", scales = "free") +
    ggplot2::scale_x_continuous(
      breaks = statistic_breaks, guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    ggplot2::labs(
      x = "Value of the statistic", y = "Simulated data sets",
      caption = "The line marks the observed data."
    ) +
    ggplot2::theme_bw()
}

# About 20 bars. Each holds equally many whole numbers, if the values are such, and then
# two empty bars on either side show how wide one is.
histogram_bars <- function(values) {
  span <- diff(range(values))
  whole <- all(values %% 1 == 0)
  width <- if (whole) ceiling((span + 1) / 20) else if (span > 0) span / 20 else 1
  first <- min(values) - (if (whole) 0.5 else width / 2)
  bar <- floor((values - first) / width)
  place <- if (whole || span == 0) -2:(max(bar) + 2) else 0:max(bar)
  if (min(values) >= 0) place <- place[first + width * (place + 1) > 0]
  data.frame(
    from = first + width * place, to = first + width * (place + 1),
    count = tabulate(bar - place[1] + 1, length(place))
  )
}

statistic_breaks <- function(limits) {
  if (diff(limits) >= 3) whole_breaks(limits) else pretty(limits, 3)
}
