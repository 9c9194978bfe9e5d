#' @rdname summary.lcar_fit
#' @export
print.lcar_fit <- function(x, digits = 3, ...) {
  check_method(x, "x", list(...), "print()")
  print_brief(x, digits)
}

#' @rdname summary.lcar_fit
#' @export
print.summary.lcar_fit <- function(x, digits = 3, ...) {
  print_summary(x, digits, list(...))
}

# The long form of either kind of fit. Only a fusion fit has `variances`, and it has no
# `criteria`.
print_summary <- function(x, digits, dots) {
  check_unused(dots, "print()", "digits")
  check_count(digits, "digits", max = 15)
  print_labelled(x$model)
  print_section("Priors", x$priors)
  formatted <- function(table) format_posterior(table, x$level, digits, x$method)
  print_table("Coefficients", formatted(x$coefficients))
  if (!is.null(x$variances)) print_table("Residual variances", formatted(x$variances))
  print_table("Hyperparameters", formatted(x$hyperparameters))
  if (!is.null(x$criteria)) print_section("Criteria", format_criteria(x$criteria, digits))
  print_verdict(c(x$verdict, x$checks_verdict))
  invisible(x)
}

# The short form of any fit that has a summary.
print_brief <- function(x, digits) {
  check_count(digits, "digits", max = 15)
  report <- summary(x)
  table <- rbind(report$coefficients, report$hyperparameters)
  print_labelled(report$model)
  print_table("Posterior", format_estimates(table, report$level, digits))
  print_verdict(c(report$verdict, report$checks_verdict))
  invisible(x)
}

print_labelled <- function(x, indent = "") {
  writeLines(paste0(indent, format(paste0(names(x), ":")), " ", x))
}

print_section <- function(title, x) {
  cat("\n", title, ":\n", sep = "")
  print_labelled(x, indent = "  ")
}

print_table <- function(title, table) {
  if (nrow(table) > 0) {
    cat("\n", title, ":\n", sep = "")
    print(table, quote = FALSE, right = TRUE)
  }
}

print_verdict <- function(verdict) {
  writeLines(c("", strwrap(verdict)))
}

# Each number is rounded by itself, since a column mixes very different scales.
format_signif <- function(x, digits) {
  shown <- formatC(x, digits = digits, format = "fg", flag = "#")
  sub("[.,]$", "", trimws(shown))
}

# With `digits` decimal places, and a dash for a missing value.
format_fixed <- function(x, digits) {
  ifelse(is.na(x), "-", formatC(x, format = "f", digits = digits))
}

# Character matrix: the mean, SD and interval of each row of a posterior table.
format_estimates <- function(table, level, digits) {
  values <- unlist(table[c("mean", "sd", "lower", "upper")], use.names = FALSE)
  columns <- c("Mean", "SD", format_percent(interval_tails(level)))
  matrix(
    format_signif(values, digits), nrow(table), length(columns),
    dimnames = list(rownames(table), columns)
  )
}

format_posterior <- function(table, level, digits, method) {
  estimates <- format_estimates(table, level, digits)
  if (identical(method, "laplace")) {
    return(estimates)
  }
  cbind(
    estimates,
    "R-hat" = sprintf("%.3f", table$rhat),
    "Bulk ESS" = sprintf("%.0f", floor(table$ess_bulk)),
    "Tail ESS" = sprintf("%.0f", floor(table$ess_tail))
  )
}

format_criteria <- function(criteria, digits) {
  penalised <- function(value, penalty) {
    sprintf("%.1f (%.1f effective parameters)", criteria[[value]], criteria[[penalty]])
  }
  mean_cpo <- format_signif(criteria[["mean_cpo"]], digits)
  c(
    DIC = penalised("dic", "p_dic"),
    WAIC = penalised("waic", "p_waic"),
    LPML = sprintf("%.1f (mean CPO %s)", criteria[["lpml"]], mean_cpo)
  )
}
