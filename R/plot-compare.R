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
  risks$label <- term_labels(risks, attr(x, "level_labels"))
  risks$model <- factor(risks$model, rev(unique(x$model)))
  forest_plot(risks, link_record(link)$ratio) +
    ggplot2::aes(y = .data$model) +
    ggplot2::facet_wrap("label", scales = "free_x", labeller = wrapped_strips(24)) +
    ggplot2::guides(x = ggplot2::guide_axis(check.overlap = TRUE)) +
    ggplot2::labs(x = effect_title(link, attr(x, "level"), "interval"), y = NULL) +
    ggplot2::theme(panel.spacing.x = ggplot2::unit(1.5, "lines"))
}
