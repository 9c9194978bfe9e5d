#' @rdname effect_by_scale
#' @param x An `lcar_scales`.
#' @inheritParams report_fit
#' @param ... Must be empty.
#' @export
plot.lcar_scales <- function(x, ..., labels = NULL) {
  check_unused(list(...), "plot()", "labels")
  columns <- c("scale", "estimate", "lower", "upper")
  ok <- all(columns %in% names(x)) && !is.null(attr(x, "term"))
  check_that(ok, x, "x", "a whole table from `effect_by_scale()`")
  scales_plot(x, read_labels(labels, term_variables(attr(x, "term"))))
}

# A table from an earlier release has only the coefficients.
scales_plot <- function(x, titles) {
  link <- attr(x, "link") %||% "identity"
  rise <- data.frame(term = attr(x, "term"), increment = attr(x, "increment") %||% 1)
  table <- as.data.frame(x)
  if ("risk" %in% names(x)) {
    table[c("estimate", "lower", "upper")] <- table[c("risk", "risk_lower", "risk_upper")]
  }
  has_distance <- "distance" %in% names(x)
  table$at <- if (has_distance) x$distance else x$scale
  overall <- link_record(link)$effect_of(rise$increment * attr(x, "overall"))
  ggplot2::ggplot(table, ggplot2::aes(.data$at)) +
    effect_axis(link_record(link)) +
    ggplot2::geom_hline(yintercept = overall, colour = "#D55E00") +
    curve_layers() +
    (if (has_distance) ggplot2::scale_x_log10(labels = format_number)) +
    ggplot2::labs(
      x = if (has_distance) {
        "Distance from a high of the pattern to a low, in the map's units"
      } else {
        "Scale, from the broadest patterns (0) to differences between neighbours"
      },
      y = paste0(
        rise_labels(rise, titles = titles), "\n", effect_title(link, attr(x, "level"))
      ),
      caption = "The orange line is the fit's one effect for all scales."
    ) +
    ggplot2::theme_bw()
}
