#' Classes of column, and spellings of periods
#'
#' Every table that the package reads may be a data frame, a tibble, a data.table or
#' shapes, and its columns are read by these rules.
#'
#' @section Classes:
#' * A value that an SPSS file declares missing is `NA`.
#' * Other labelled columns, from haven or Hmisc, are their values. To fit one as
#'   categories, use `factor()` or `haven::as_factor()`.
#' * A matrix of one column, such as [scale()] makes, is that column.
#' * Text that is not valid UTF-8 is read as Latin-1.
#' * An `integer64` is a number. Beyond \eqn{2^{53}} it can only be an identifier.
#' * A `units` or `difftime` column is a number in its own units, and its coefficient is
#'   per one of those. New data in other units are converted to the fitted ones.
#'
#' @section Periods:
#' Numbers, dates and date-times are periods as they stand. So are text and factor levels
#' in one of these spellings, in any letter case and with any punctuation:
#'
#' | Period | Examples |
#' |---|---|
#' | Years, or runs of years | `2007`, `2007-08`, `2007/08`, `FY 2007/2008`, `2005-2007` |
#' | Halves and quarters | `2007 H1`, `2007Q3`, `Q3 2007`, `2007/08 Q3` |
#' | Months | `2007-03`, `2007M03`, `03/2007`, `March 2007`, `Mar-07` |
#' | ISO weeks | `2007-W09` |
#' | Days | `2007-03-31`, `31/03/2007`, `31 Mar 2007` |
#' | A word and a number | `wave 3`, `Y2007` |
#' | Numeric codes | `20073` (a quarter), `200703` (a month or week), `20070331` |
#'
#' Labels such as `2007-08` are runs of years if all have one length, and otherwise
#' months. Dates whose day cannot be told from their month are not read. A skipped period
#' is a gap in any spelling. Levels that are dates are put in order of time, with a
#' message, unless they run exactly backwards. Age bands, such as `5-9` and `85+`, are
#' put in order too. Levels in no known spelling are taken as consecutive periods.
#'
#' A table of exposures is matched by period through the column that `time` names, in any
#' letter case. If it lacks that, but has another column of periods, it is refused.
#' Dates and date-times are matched to the day, month or year that holds them, with a
#' message, if each period then has only one.
#'
#' @section Implausible values:
#' A code for no data, such as -999 or 65535, that lies far from a column's other values
#' is refused in an exposure, and gets a warning in `data`. A table of small counts with
#' no zeros gets a warning too, since its rows with no cases were probably left out.
#'
#' @section Rows without information:
#' A row with no expected and no observed cases, or with no trials, says nothing of risk.
#' Its count is treated as missing, with a message, and its risk is still predicted.
#' @name columns
NULL

new_table <- function(columns, rows) {
  structure(columns, class = "data.frame", row.names = .set_row_names(rows))
}

without_geometry <- function(data) {
  new_table(Filter(Negate(is_shapes), c(unclass(data))), nrow(data))
}

# A base data frame of plain_column()s. `units` has the column_unit() that some are to be
# converted to, and those named in `keep` keep their classes.
plain_data <- function(data, units = NULL, keep = NULL) {
  columns <- c(without_geometry(data))
  names(columns) <- valid_text(names(columns))
  for (k in seq_along(columns)) {
    name <- names(columns)[k]
    values <- in_unit(without_declared_missing(columns[[k]]), units[[name]], name)
    columns[[k]] <- if (name %in% keep) values else plain_column(values)
  }
  new_table(columns, nrow(data))
}

# The table `data`, passed as `where`, read as the fitted data were.
like_fitted <- function(fit, data, where) {
  data <- check_data_frame(as_shapes(data), where)
  units <- c(fit$design[["units"]], fit$exposure[["units"]])
  plain_data(data, units, fit$design[["classed"]])
}

plain_column <- function(values) {
  if (inherits(values, "integer64")) {
    rlang::check_installed("bit64", "to read a column of class integer64.")
    numbers <- suppressWarnings(as.double(values))
    exact <- all(abs(numbers) < 2^53, na.rm = TRUE)
    return(if (exact) numbers else as.character(values))
  }
  values <- valid_text(values)
  wrappers <- c("haven_labelled", "labelled", "units", "difftime", "ts", "table")
  if (!inherits(values, wrappers) && !is_lone_column(values) ||
    inherits(values, c("factor", "Date", "POSIXt"))) {
    return(values)
  }
  values <- unclass(without_declared_missing(values))
  attributes(values) <- attributes(values)[c("dim", "dimnames")[NCOL(values) > 1]]
  values
}

# An array of one column, as scale() and tapply() give.
is_lone_column <- function(values) {
  is.array(values) && is.atomic(values) && length(values) == NROW(values)
}

# Which strings are not valid in this session's encoding, if that is UTF-8.
is_invalid_text <- function(text) {
  invalid <- l10n_info()[["UTF-8"]] & !validUTF8(text)
  replace(invalid, invalid, Encoding(text[invalid]) != "latin1")
}

# Text, or a factor, with any such strings read as Latin-1.
valid_text <- function(values) {
  text <- if (is.factor(values)) levels(values) else values
  invalid <- if (is.character(text)) which(is_invalid_text(unclass(text)))
  if (length(invalid) == 0) {
    return(values)
  }
  text[invalid] <- iconv(text[invalid], "latin1", "UTF-8")
  if (is.factor(values)) `levels<-`(values, text) else text
}

# Whether each value is one that SPSS declares missing.
is_declared_missing <- function(values) {
  range <- attr(values, "na_range", exact = TRUE)
  codes <- attr(values, "na_values", exact = TRUE)
  if (is.null(range) && is.null(codes)) {
    return(FALSE)
  }
  values <- as.vector(unclass(values))
  within <- if (is.null(range)) FALSE else values >= range[1] & values <= range[2]
  values %in% codes | within %in% TRUE
}

without_declared_missing <- function(values) {
  if (inherits(values, "integer64")) rlang::check_installed("bit64", "to read integer64.")
  absent <- is_declared_missing(values)
  if (any(absent)) {
    `class<-`(replace(unclass(values), absent, NA), class(values))
  } else {
    values
  }
}

# The name of a column's unit, or NULL.
column_unit <- function(values) {
  if (inherits(values, "difftime")) {
    return(units(values))
  }
  if (inherits(values, "units")) {
    rlang::check_installed("units", "to read a column with units.")
    as.character(units(values))
  }
}

column_units <- function(data) {
  units <- Filter(length, lapply(c(unclass(data)), column_unit))
  if (length(units) > 0) units
}

# `values` in `unit`, if both have one.
in_unit <- function(values, unit, name) {
  own <- if (!is.null(unit)) column_unit(values)
  if (is.null(own) || own == unit) {
    return(values)
  }
  tryCatch(`units<-`(values, unit), error = function(error) {
    stop_input(c(
      "{.field {name}} is in {own}, which cannot be converted to the fitted {unit}.",
      i = "Give it the class and units that it had in the fit."
    ))
  })
}

# The columns that must keep their classes for `formula` to mean what it says: those in a
# call that reads the class, and those with units that are added or compared.
classed_columns <- function(formula, data) {
  measured <- names(Filter(function(column) {
    inherits(column, c("units", "difftime", "Date", "POSIXt"))
  }, c(unclass(data))))
  readers <- c(
    "as_factor", "to_factor", "zap_labels", "zap_missing", "drop_units", "set_units",
    "time_length"
  )
  search <- function(expression, in_call) {
    if (!is.call(expression)) {
      return(NULL)
    }
    head <- call_head(expression)
    combines <- in_call && head %in% c("+", "-", "/", "<", "<=", ">", ">=") &&
      sum(all.vars(expression) %in% measured) > 1
    if (head %in% readers || "units" %in% names(expression) || combines) {
      return(all.vars(expression))
    }
    in_call <- in_call || !head %in% c("~", "+", "-", "*", ":", "/", "^", "(", "|")
    unlist(lapply(as.list(expression)[-1], search, in_call))
  }
  classed <- intersect(search(formula, FALSE), names(data))
  if (length(classed) > 0) classed
}

# `data` are the columns that a model reads, and `numbers` its plain covariates.
report_classes <- function(data, numbers = NULL) {
  for (name in names(data)) {
    values <- data[[name]]
    absent <- which(is_declared_missing(values))
    if (length(absent) > 0) {
      inform_user("{.field {name}} is declared missing in {name_rows(absent)}.")
    }
    if (!identical(valid_text(values), values)) {
      inform_user(c(
        "{.field {name}} has text that is not UTF-8, and is read as Latin-1.",
        i = "If its labels look wrong, give the file's encoding when you read it."
      ))
    }
    labels <- attr(values, "labels", exact = TRUE)
    if (name %in% numbers && is.numeric(labels) && length(labels) > 2 &&
      all(unclass(values) %in% c(labels, NA))) {
      inform_user(c(
        "Every value of {.field {name}} has a label, but it is fitted as a number.",
        i = "For categories, use {.code haven::as_factor({name})}."
      ))
    }
  }
}
