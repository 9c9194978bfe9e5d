#' @rdname compare_fits
#' @param terms Character vector of the terms to plot, or `NULL` for all.
#' @export
plot.lcar_comparison <- function(x, terms = NULL, ...) {
  check_unused(list(...), "plot()", "terms")
  check_that(is_whole_comparison(x), x, "x", "a whole table from `compare_fits()`")
  link <- attr(x, "link")
  risks <- as.data.frame(x)[!is.na(x$estimate), ]
  if (nrow(risks) == 0) stop_input("The models have no covariate effects to plot.")
  if (!is.null(terms)) {
    risks <- risks[risks$term %in% check_known(terms, unique(risks$term), "terms"), ]
  }
  risks$label <- term_labels(risks)
  risks$model <- factor(risks$model, rev(unique(x$model)))
  ggplot2::ggplot(risks, ggplot2::aes(.data$estimate, .data$model)) +
    ggplot2::geom_vline(
      xintercept = link_record(link)$effect_of(0), linetype = "dashed", colour = "grey40"
    ) +
    ggplot2::geom_pointrange(
      ggplot2::aes(xmin = .data$lower, xmax = .data$upper),
      colour = "#0072B2"
    ) +
    ggplot2::facet_wrap("label", scales = "free_x") +
    (if (link != "identity") ggplot2::scale_x_log10()) +
    ggplot2::labs(x = effect_title(link, attr(x, "level"), "interval"), y = NULL) +
    ggplot2::theme_bw() +
    ggplot2::theme(panel.spacing.x = ggplot2::unit(1.5, "lines"))
}
