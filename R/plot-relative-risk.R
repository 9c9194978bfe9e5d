# The covariates' effects and their intervals.

plot_relative_risk <- function(fit, increment = NULL, level = 0.95) {
  risks <- relative_risk(fit, increment, level)
  if (nrow(risks) == 0) {
    stop_input(c(
      "The model has no covariates with a single relative risk to plot.",
      i = 'For the risk in each area, use {.code type = "risk"}.'
    ))
  }
  labels <- rise_labels(risks, level_labels(fit), fit[["titles"]])
  risks$label <- factor(labels, rev(labels))
  forest_plot(risks, TRUE) +
    ggplot2::labs(x = effect_title(fit$family$link, level), y = "Covariate")
}

plot_coefficients <- function(fit, variables = NULL, level = 0.95) {
  check_probability(level, "level")
  slopes <- setdiff(
    coefficient_names(fit), c("(Intercept)", term_field(fit$terms, "columns"))
  )
  variables <- variables %||% if (length(slopes) > 0) slopes else coefficient_names(fit)
  variables <- unique(check_known(variables, coefficient_names(fit), "variables"))
  table <- column_estimates(parameter_draws(fit, variables), level)
  labels <- make.unique(titled(without_factor_calls(variables), fit[["titles"]]))
  table$label <- factor(labels, rev(labels))
  forest_plot(table, FALSE) +
    ggplot2::labs(x = interval_title("Coefficient", level), y = "Covariate")
}

# An `estimate` with its `lower` and `upper` limits for each `label`. Ratios have a log
# axis.
forest_plot <- function(table, ratio) {
  ggplot2::ggplot(table, ggplot2::aes(.data$estimate, .data$label)) +
    ggplot2::geom_vline(xintercept = as.double(ratio), linetype = 2, colour = "grey40") +
    ggplot2::geom_pointrange(
      ggplot2::aes(xmin = .data$lower, xmax = .data$upper),
      colour = "#0072B2", size = if (nrow(table) > 25) 0.1 else 0.5
    ) +
    (if (ratio) ggplot2::scale_x_log10()) +
    ggplot2::scale_y_discrete(guide = ggplot2::guide_axis(check.overlap = TRUE)) +
    ggplot2::theme_bw()
}

# "factor(year)2004" becomes "year 2004".
without_factor_calls <- function(names) {
  trimws(gsub("(?:as[.])?factor[(]([^(),]+)[^()]*[)]", "\\1 ", names, perl = TRUE))
}

# "year: 2004 vs 2002" for each level of a factor, named by its row of relative_risk().
level_labels <- function(fit) {
  vapply(Filter(function(rise) rise$kind == "level", model_rises(fit)), function(rise) {
    sprintf("%s: %s vs %s", without_factor_calls(rise$variable), rise$level, rise$base)
  }, "")
}

# For the rows of a table of relative risks, given any level_labels(). A level's own text
# is left as it is.
rise_labels <- function(risks, levels = character(), titles = NULL) {
  per <- sprintf(" (per %s)", amount_of(risks$increment, risks$term, titles))
  is_level <- risks$term %in% names(levels)
  plain <- without_factor_calls(risks$term)
  per[risks$increment %in% 1 & (is_level | plain != risks$term)] <- ""
  plain[is_level] <- sub(": .*", "", levels[risks$term[is_level]])
  contrast <- ifelse(is_level, substring(levels[risks$term], nchar(plain) + 1), "")
  is_joint <- is.na(risks$increment) & grepl(" + ", plain, fixed = TRUE)
  plain[is_joint] <- vapply(strsplit(plain[is_joint], " + ", fixed = TRUE), in_words, "")
  paste0(titled(plain, titles), contrast, replace(per, is_joint, " together"))
}

effect_title <- function(link, level, interval = "credible interval") {
  interval_title(link_record(link)$effect, level, interval)
}

interval_title <- function(name, level, interval = "credible interval") {
  sprintf("%s, with %s %s", name, format_percent(level), interval)
}
