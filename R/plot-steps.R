# The number of edges that an adaptive field removed at each iteration.

# Iteration 0 has no edges at all, and would flatten the rest.
plot_steps <- function(fit) {
  steps <- adaptive_steps(fit)
  shown <- steps[steps$iteration > 0 | steps$chosen, ]
  ggplot2::ggplot(shown, ggplot2::aes(.data$iteration, .data$removed)) +
    (if (nrow(shown) > 1) ggplot2::geom_line(colour = "#0072B2")) +
    ggplot2::geom_point(colour = "#0072B2") +
    ggplot2::geom_point(data = shown[shown$chosen, ], shape = 1, size = 5) +
    ggplot2::scale_x_continuous(breaks = whole_breaks) +
    ggplot2::scale_y_continuous(breaks = whole_breaks) +
    ggplot2::labs(
      x = "Iteration",
      y = sprintf("Number of edges removed, of %s", format_count(steps$removed[1])),
      caption = paste(ending_description(fit), "The circled graph is used.", sep = "\n")
    ) +
    ggplot2::theme_bw()
}

whole_breaks <- function(limits) {
  unique(round(pretty(limits)))
}
