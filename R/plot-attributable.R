#' @rdname attributable_cases
#' @param fraction A logical: plot the share of cases that is avoided, and not their
#'   number?
#' @inheritParams report_fit
#' @export
plot.lcar_attributable <- function(x, fraction = FALSE, labels = NULL, ...) {
  check_unused(list(...), "plot()", c("fraction", "labels"))
  check_flag(fraction, "fraction")
  attributable_plot(x, read_labels(labels, group_columns(x)), fraction)
}

group_columns <- function(x) {
  utils::head(as.character(names(x$groups)), -ncol(x$total))
}

# A period, or anything else that is ordered, runs along a line; and other groups are the
# rows of a forest plot. Any further columns of the groups make panels.
attributable_plot <- function(x, titles, fraction = FALSE) {
  source <- x$groups %||% x$total
  source <- source[!is.na(source[[ncol(source)]]), ] # Some periods only supply lags.
  by <- group_columns(x)
  shown <- utils::tail(seq_along(source), 6)[if (fraction) 4:6 else 1:3]
  table <- stats::setNames(source[shown], c("estimate", "lower", "upper"))
  if (fraction) table <- 100 * table
  name <- if (fraction) "Cases avoided (%)" else "Cases avoided"
  title <- interval_title(name, x$level)
  is_ordered <- function(values) {
    length(unique(values)) > 2 && (is.ordered(values) || !is.character(values) &&
      !is.factor(values))
  }
  along <- c(intersect(by, x[["time"]]), by[vapply(source[by], is_ordered, NA)])[1]
  axis <- if (is.na(along)) by[1] else along
  others <- setdiff(by, axis)
  if (length(others) > 0) table$panel <- do.call(paste, c(source[others], sep = ", "))
  plot <- if (is.na(along)) {
    labels <- if (length(by) > 0) as.character(source[[axis]]) else "All areas"
    table$label <- factor(labels, rev(unique(labels)))
    forest_plot(table, FALSE) +
      ggplot2::labs(x = title, y = if (length(by) > 0) axis_title(axis, titles))
  } else {
    table$at <- source[[axis]]
    series_plot(table) +
      ggplot2::geom_hline(yintercept = 0, linetype = 2, colour = "grey40") +
      ggplot2::labs(x = axis_title(axis, titles), y = title)
  }
  plot + (if (length(others) > 0) ggplot2::facet_wrap("panel"))
}
