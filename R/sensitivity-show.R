#' @rdname sensitivity_analysis
#' @param x An `lcar_sensitivity`.
#' @param digits Whole number of decimal places for the effects.
#' @export
print.lcar_sensitivity <- function(x, digits = 3, ...) {
  if (!is_whole_sensitivity(x)) {
    return(NextMethod())
  }
  check_unused(list(...), "print()", "digits")
  check_count(digits, "digits", max = 15)
  print(sensitivity_table(x, NULL, digits), right = FALSE, row.names = FALSE)
  faults <- x[x$checks != "passed" & !duplicated(x$model), ]
  if (nrow(faults) > 0) {
    writeLines(c("", strwrap(paste0(faults$model, ": ", faults$reason), exdent = 2)))
  }
  if (any(nzchar(x$notes))) print_verdict("Some fits gave messages: see `$notes`.")
  invisible(x)
}

# Selecting columns leaves the class, but not all that the methods read.
is_whole_sensitivity <- function(x) {
  columns <- names(empty_rows(list(), ""))
  nrow(x) > 0 && all(c("model", columns) %in% names(x)) && !is.null(attr(x, "link"))
}

# The table as text.
sensitivity_table <- function(x, titles, digits = 3) {
  link <- attr(x, "link")
  table <- data.frame(
    x$model, effect_labels(x, titles), interval_text(x, link, digits),
    format_fixed(x$e_value, 2), x$checks,
    ifelse(is.na(x$rows), "-", format_count(x$rows)), format_fixed(x$lpml, 1)
  )
  effect <- sprintf(
    "%s (%s interval)", link_record(link)$effect, format_percent(attr(x, "level"))
  )
  names(table) <- c("Model", "Effect of", effect, "E-value", "Checks", "Rows", "LPML")
  table
}

effect_labels <- function(x, titles) {
  labels <- rep("-", nrow(x))
  known <- !is.na(x$term)
  labels[known] <- rise_labels(x[known, ], attr(x, "level_labels"), titles)
  labels
}

# "1.040 (1.007, 1.073)", for each row of a table of effects. Differences in mean have
# `digits` significant figures.
interval_text <- function(table, link, digits = 3) {
  text <- if (link_record(link)$ratio) format_fixed else format_signif
  shown <- lapply(as.data.frame(table)[c("estimate", "lower", "upper")], text, digits)
  ifelse(is.na(table$estimate), "-", do.call(sprintf, c("%s (%s, %s)", unname(shown))))
}

#' @rdname sensitivity_analysis
#' @inheritParams report_fit
#' @export
plot.lcar_sensitivity <- function(x, digits = 3, labels = NULL, ...) {
  check_unused(list(...), "plot()", c("digits", "labels"))
  check_that(is_whole_sensitivity(x), x, "x", "a table from `sensitivity_analysis()`")
  check_count(digits, "digits", max = 15)
  sensitivity_plot(x, read_labels(labels, term_variables(x$term)), digits)
}

# The variables that some terms name.
term_variables <- function(terms) {
  unique(unlist(lapply(unique(terms[!is.na(terms)]), function(term) {
    tryCatch(c(term, all.vars(str2lang(term))), error = function(error) term)
  })))
}

# A continuous axis can have a second set of labels, which gives the column of numbers.
sensitivity_plot <- function(x, titles, digits = 3) {
  link <- attr(x, "link")
  ratio <- link_record(link)$ratio
  effects <- effect_labels(x, titles)
  table <- data.frame(as.data.frame(x), place = rev(seq_len(nrow(x))))
  fitted <- table[!is.na(table$estimate), ]
  several <- length(unique(effects[!is.na(x$estimate)])) > 1
  rows <- if (several) paste0(x$model, ifelse(is.na(x$estimate), "", ":\n")) else x$model
  if (several) rows <- paste0(rows, ifelse(is.na(x$estimate), "", effects))
  numbers <- ifelse(is.na(x$estimate), "No estimate", interval_text(x, link, digits))
  title <- effect_title(link, attr(x, "level"))
  ggplot2::ggplot(fitted, ggplot2::aes(.data$estimate, .data$place)) +
    ggplot2::geom_vline(xintercept = as.double(ratio), linetype = 2, colour = "grey40") +
    ggplot2::geom_pointrange(
      ggplot2::aes(xmin = .data$lower, xmax = .data$upper, fill = .data$checks),
      colour = "#0072B2", shape = 21, show.legend = FALSE
    ) +
    ggplot2::scale_fill_manual(values = c(passed = "#0072B2", failed = "white")) +
    (if (ratio) ggplot2::scale_x_log10()) +
    ggplot2::scale_y_continuous(
      NULL, table$place, labels = rows, limits = c(0.5, nrow(x) + 0.5), expand = c(0, 0),
      sec.axis = ggplot2::dup_axis(labels = numbers)
    ) +
    ggplot2::labs(
      x = if (several) title else paste0(effects[!is.na(x$estimate)][1], "\n", title),
      caption = if (any(x$checks == "failed")) "An open circle's fit failed its checks."
    ) +
    ggplot2::theme_bw() +
    ggplot2::theme(
      panel.grid.minor = ggplot2::element_blank(),
      axis.ticks.y = ggplot2::element_blank(),
      axis.text.y = ggplot2::element_text(colour = "black", size = 9)
    )
}
