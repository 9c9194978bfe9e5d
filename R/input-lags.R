# Reading lagged(), within_area() and between_areas() from a formula: see ?exposure_terms.
#
# Each makes a variable from a `source` over all of an area's periods. `design$panel` has
# the `calls`, by their text; the `periods` that lags are counted in; each row's `step`
# among those; and the rows that are `incomplete`, for want of a lag.

panel_forms <- list(
  lagged = function(x, lags, shape = "free") NULL,
  within_area = function(x) NULL,
  between_areas = function(x) NULL
)

# The outermost such calls in an expression, by their text.
panel_calls <- function(expression, scope, kinds = names(panel_forms)) {
  if (is_model_call(expression, kinds, scope)) {
    return(stats::setNames(list(expression), deparse1(expression)))
  }
  parts <- if (is.call(expression)) Filter(is.call, as.list(expression)[-1])
  calls <- do.call(c, c(list(list()), unname(lapply(parts, panel_calls, scope, kinds))))
  calls[!duplicated(names(calls))]
}

# The names that a formula has in those calls, or in a mixture.
exposure_term_names <- function(formula) {
  kinds <- c(names(panel_forms), "mixture")
  unlist(lapply(panel_calls(formula[[3]], environment(formula), kinds), all.vars))
}

# The arguments of a `call` in a formula, by the names that `form` gives them.
call_arguments <- function(call, form) {
  matched <- tryCatch(match.call(form, call), error = function(error) {
    stop_input(c(
      "{.code {deparse1(call)}} in {.arg formula} has an {conditionMessage(error)}.",
      i = "See {.help exposure_terms}."
    ))
  })
  as.list(matched)[-1]
}

# A setting such as `lags` comes from where the formula was written, not from the data.
read_setting <- function(expression, call, scope) {
  tryCatch(eval(expression, scope), error = function(error) {
    stop_input(
      "{.code {deparse1(call)}} in {.arg formula} cannot be read:
       {conditionMessage(error)}"
    )
  })
}

# A list of the `kind`, the `source`, and any `lags` and `shape`.
read_panel_call <- function(call, scope) {
  kind <- call_head(call)
  given <- call_arguments(call, panel_forms[[kind]])
  if (is.null(given[["x"]]) || length(panel_calls(given[["x"]], scope)) > 0) {
    stop_input(c(
      "{.code {deparse1(call)}} in {.arg formula} needs a covariate, which must not be
       made by another such term.",
      i = "See {.help exposure_terms}."
    ))
  }
  read <- list(kind = kind, source = given[["x"]])
  if (kind != "lagged") {
    return(read)
  }
  lags <- read_setting(given[["lags"]], call, scope)
  ok <- are_numbers(lags) && all(lags %% 1 == 0 & abs(lags) < 1e6) && !anyDuplicated(lags)
  check_that(ok, lags, "lags", "different whole numbers of periods, such as `0:2`")
  shape <- read_setting(given[["shape"]] %||% "free", call, scope)
  check_choice(shape, c("free", "mean", "smooth"), "shape")
  lags <- sort(as.integer(lags))
  ok <- shape != "smooth" || length(lags) > 2 && all(diff(lags) == 1)
  check_that(ok, lags, "lags", "three or more in a row, for a smooth shape")
  c(read, list(lags = lags, shape = shape))
}

is_smooth_lag <- function(part, scope) {
  is_model_call(part, "lagged", scope) && read_panel_call(part, scope)$shape == "smooth"
}

# `design$panel`, or NULL if the formula has no such call.
follow_areas <- function(frame) {
  scope <- environment(frame$formula)
  calls <- lapply(panel_calls(frame$formula[[3]], scope), read_panel_call, scope)
  if (length(calls) == 0) {
    return(NULL)
  }
  check_panel(frame, calls)
  lags <- unique(term_field(calls, "lags"))
  check_size(
    40 * as.double(nrow(frame$data)) * length(lags), "This number of {.arg lags}",
    "Use fewer."
  )
  linked <- list(all = frame$periods, period = seq_along(frame$periods))
  if (length(lags) > 0) linked <- regular_periods(frame$periods, frame$time, TRUE)
  step <- linked$period[frame$design$period]
  cells <- panel_cells(frame, frame$design$area, step)
  incomplete <- sort(unique(lacking_rows(lag_rows(frame, lags, cells))))
  list(calls = calls, periods = linked$all, step = step, incomplete = incomplete)
}

check_panel <- function(frame, calls) {
  if (is.null(frame$area) || is.null(frame$time)) {
    stop_input(c(
      "{.code {names(calls)[1]}} follows each area over time, so it needs {.arg area} and
       {.arg time}.",
      i = "Set them to the names of those columns."
    ))
  }
  for (label in names(calls)) {
    used <- all.vars(calls[[label]]$source)
    if (any(used %in% intersect(all.vars(frame$formula[[2]]), names(frame$data)))) {
      stop_input(c(
        "{.code {label}} in {.arg formula} is made from the response.",
        i = "For dependence on earlier counts, use a {.arg field} such as
             {.fn field_st_ar1}."
      ))
    }
  }
}

# The model frame, with no coefficient for a factor's levels that only the `incomplete`
# rows have, such as the first year's. Those are coded as the baseline is.
without_incomplete_levels <- function(model, incomplete) {
  for (name in if (length(incomplete) > 0) names(Filter(is_categorical, model))) {
    values <- as.factor(model[[name]])
    kept <- levels(values)[tabulate(unclass(values)[-incomplete], nlevels(values)) > 0]
    if (length(kept) == nlevels(values) || length(kept) < 2) next
    coding <- stats::contrasts(factor(kept, kept, ordered = is.ordered(values)))
    coding <- coding[pmax(match(levels(values), kept), 1, na.rm = TRUE), , drop = FALSE]
    rownames(coding) <- levels(values)
    stats::contrasts(values, ncol(coding)) <- coding
    model[[name]] <- values
  }
  model
}

# The design with no response in the rows that lack a lag.
without_incomplete <- function(design, time) {
  incomplete <- design$panel$incomplete
  rows <- incomplete[!is.na(design$y[incomplete])]
  if (length(rows) == 0) {
    return(design)
  }
  if (length(rows) == sum(!is.na(design$y))) {
    stop_input(c(
      "No row of {.arg data} with a response has all its {.arg lags}.",
      i = "Use fewer, or add rows with the exposure of earlier periods and a response of
           NA. Lags are counted in steps of {.field {time}}."
    ))
  }
  inform_user(c(
    "The area has no row for some lag of {name_rows(rows)}. So
     {count_of(length(rows), 'response')} will be treated as missing.",
    i = "To use them, add rows with the exposure of those periods and a response of NA."
  ))
  without_responses(design, rows)
}

without_responses <- function(design, rows) {
  design$y[rows] <- NA
  if (!is.null(design$upper)) design$upper[rows] <- NA
  design
}
