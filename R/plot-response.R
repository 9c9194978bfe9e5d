# The exposure-response curve of one variable, against a reference value.

plot_response <- function(fit, variable = NULL, reference = NULL, level = 0.95) {
  check_probability(level, "level")
  variable <- choose_variable(fit, variable)
  values <- variable_values(fit, variable)
  reference <- check_number(reference %||% stats::median(values), "reference")
  grid <- sort(unique(c(seq(min(values), max(values), length.out = 101), reference)))
  link <- fit$family$link
  curve <- response_curve(fit, variable, grid, reference, level)
  rug <- data.frame(value = stats::quantile(values, 0:500 / 500, type = 1, names = FALSE))
  ggplot2::ggplot(curve, ggplot2::aes(.data$value)) +
    ggplot2::geom_hline(
      yintercept = as_effect(0, link), linetype = "dashed", colour = "grey40"
    ) +
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper),
      fill = "#0072B2", alpha = 0.2
    ) +
    ggplot2::geom_line(ggplot2::aes(y = .data$estimate), colour = "#0072B2") +
    ggplot2::geom_rug(data = rug, alpha = 0.3) +
    (if (link != "identity") ggplot2::scale_y_log10()) +
    ggplot2::labs(
      x = variable, y = effect_title(link, level),
      caption = sprintf("Compared with %s = %s.", variable, signif(reference, 4))
    ) +
    ggplot2::theme_bw()
}

# The numeric covariates and pollutants, which can be varied.
numeric_variables <- function(fit) {
  is_plain <- function(column) is.numeric(column) && NCOL(column) == 1
  c(names(Filter(is_plain, fit$data[covariate_names(fit)])), fit$exposure$pollutants)
}

choose_variable <- function(fit, variable) {
  known <- numeric_variables(fit)
  if (length(known) == 0) {
    stop_input("The model has no numeric covariate, so there is no curve to plot.")
  }
  curved <- intersect(names(curves(fit$design)), known)
  if (is.null(variable) && length(curved) == 1) variable <- curved
  check_choice(variable, known, "variable")
}

variable_values <- function(fit, variable) {
  is_pollutant <- variable %in% fit$exposure$pollutants
  if (is_pollutant) fit$design$x[, variable] else fit$data[[variable]]
}

response_curve <- function(fit, variable, grid, reference, level) {
  values <- c(reference, grid)
  x <- matrix(values, dimnames = list(NULL, variable))
  if (!variable %in% fit$exposure$pollutants) {
    data <- fit$data[rep(1, length(values)), , drop = FALSE]
    for (name in covariate_names(fit)) {
      data[[name]] <- fit$data[rep(typical_row(fit$data[[name]]), length(values)), name]
    }
    data[[variable]] <- values
    x <- recoded_design(fit, data, "variable")$x
  }
  contrasts <- sweep(x[-1, , drop = FALSE], 2, x[1, ])
  difference <- tcrossprod(parameter_draws(fit, colnames(x)), contrasts)
  effects <- as_effect(difference, fit$family$link)
  data.frame(value = grid, column_estimates(effects, level))
}

# A row that holds the median, or the commonest value.
typical_row <- function(column) {
  if (is.matrix(column)) column <- column[, 1]
  if (is.numeric(column)) {
    return(order(column)[ceiling(length(column) / 2)])
  }
  which.max(tabulate(match(column, column)))
}
