# Plots of the draws, by chain where there are chains.

plot_trace <- function(fit, variables = dimnames(fit$draws)[[3]]) {
  check_known(variables, dimnames(fit$draws)[[3]], "variables")
  if (is_laplace(fit)) {
    return(plot_marginals(fit, unique(variables)))
  }
  strips <- wrapped_strips(strip_width(length(unique(variables))))
  ggplot2::ggplot(
    long_draws(fit, unique(variables)),
    ggplot2::aes(.data$draw, .data$value, colour = .data$chain)
  ) +
    ggplot2::geom_line(linewidth = 0.25, alpha = 0.7) +
    ggplot2::facet_wrap("variable", scales = "free_y", labeller = strips) +
    ggplot2::scale_x_continuous(breaks = function(limits) pretty(limits, 2)) +
    ggplot2::labs(x = "Draw after warm-up", y = "Value") +
    chain_style(fit) +
    ggplot2::theme(plot.margin = ggplot2::margin(6, 14, 6, 6))
}

# Independent draws have no order to trace.
plot_marginals <- function(fit, variables) {
  ggplot2::ggplot(long_draws(fit, variables), ggplot2::aes(.data$value)) +
    ggplot2::geom_histogram(bins = 30, fill = "#0072B2") +
    ggplot2::facet_wrap(
      "variable", scales = "free",
      labeller = wrapped_strips(strip_width(length(variables)))
    ) +
    ggplot2::scale_x_continuous(
      n.breaks = 4, guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    ggplot2::labs(x = "Value", y = "Independent draws") +
    ggplot2::theme_bw()
}

plot_edges <- function(fit, term = NULL) {
  term <- boundary_terms(fit, term)[[1]]
  if (is_adaptive(fit)) {
    return(plot_steps(fit))
  }
  counted <- grep("^edges_removed", term$names, value = TRUE)
  if (length(counted) == 0) {
    stop_input(c(
      "This field removes no edges, so there are none to count.",
      i = 'Use {.code type = "boundaries"}.',
      i = if (!is.null(term[["classes"]])) 'Or use {.code type = "classes"}.'
    ))
  }
  edges <- length(fit$graph$from)
  draws <- long_draws(fit, counted)
  bins <- edge_bins(draws$value, edges)
  pooled <- edge_histogram(draws$value, bins)
  ggplot2::ggplot(pooled, ggplot2::aes(.data$removed, .data$probability)) +
    (if (is_laplace(fit)) ggplot2::theme_bw() else chain_histograms(fit, draws, bins)) +
    ggplot2::geom_line(linewidth = 0.9) +
    ggplot2::labs(
      x = sprintf("Number of edges removed, of %s", format_count(edges)),
      y = "Posterior probability"
    )
}

chain_histograms <- function(fit, draws, bins) {
  by_chain <- lapply(split(draws, draws$chain), function(chain) {
    data.frame(chain = chain$chain[1], edge_histogram(chain$value, bins))
  })
  lines <- ggplot2::geom_line(
    ggplot2::aes(colour = .data$chain), do.call(rbind, by_chain),
    linewidth = 0.5
  )
  caption <- ggplot2::labs(caption = "The black line pools the chains.")
  c(list(lines, caption), chain_style(fit))
}

# Data frame with a row per draw, chain and variable.
long_draws <- function(fit, variables) {
  long <- expand.grid(
    draw = seq_len(nrow(fit$draws)),
    chain = factor(seq_len(ncol(fit$draws))),
    variable = factor(variables, variables),
    KEEP.OUT.ATTRS = FALSE
  )
  long$value <- as.vector(fit$draws[, , variables])
  long
}

# Breaks that group the counts 0, ..., `edges` into bins, about 25 of which cover
# most draws. A kernel density would spread mass beyond the ends of that range.
edge_bins <- function(removed, edges) {
  width <- max(1, round(diff(stats::quantile(removed, c(0.01, 0.99))) / 25))
  c(seq(0, edges, by = width), edges + 1) - 0.5
}

# Data frame: each bin's middle, and the mean probability of the counts in it.
edge_histogram <- function(removed, bins) {
  width <- diff(bins)
  share <- tabulate(findInterval(removed, bins), length(width)) / length(removed)
  data.frame(removed = bins[-1] - width / 2, probability = share / width)
}

# The Okabe-Ito colours, less black and yellow, or viridis for more chains.
chain_style <- function(fit) {
  colours <- c("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00")
  key <- ggplot2::guide_legend(override.aes = list(linewidth = 1, alpha = 1))
  scale <- if (ncol(fit$draws) <= length(colours)) {
    ggplot2::scale_colour_manual(name = "Chain", values = colours, guide = key)
  } else {
    ggplot2::scale_colour_viridis_d(name = "Chain", end = 0.9, guide = key)
  }
  list(scale, ggplot2::theme_bw(), ggplot2::theme(legend.position = "bottom"))
}
