# The names and units that variables have in a figure or a report.

# The user's `labels` as a list of each variable's `name` and `unit`. Any that are not
# among the `known` variables get a message.
read_labels <- function(labels, known) {
  if (is.null(labels)) {
    return(NULL)
  }
  is_label <- function(one) {
    is.character(one) && length(one) %in% 1:2 && !anyNA(one) && nzchar(one[1])
  }
  ok <- is.vector(labels) && is_uniquely_named(labels) &&
    all(vapply(labels, is_label, NA))
  check_that(ok, labels, "labels", 'named text, such as `c(pm10 = "PM10 (ug/m3)")`')
  unused <- setdiff(names(labels), known)
  if (length(unused) > 0) {
    inform_user(c(
      "{.arg labels} names {.val {unused}}, which {?is/are} not shown here.",
      i = "The variables are: {enumerate(known, 20)}."
    ))
  }
  parts <- vapply(labels, function(one) {
    found <- regmatches(one, regexec("^(.+) [(]([^()]+)[)]$", one))[[1]]
    unname(if (length(one) == 2) one else if (length(found)) found[-1] else c(one, ""))
  }, character(2))
  lapply(c(name = 1, unit = 2), \(k) stats::setNames(parts[k, ], names(labels)))
}

# The fit, with those as its `titles`. A pollutant's residual is named after it.
with_titles <- function(fit, labels, others = NULL) {
  sources <- fit$exposure[["sources"]]
  known <- c(names(fit$data), names(fit$labels), fit$exposure$pollutants, sources, others)
  titles <- read_labels(labels, unique(known))
  for (k in which(sources != fit$exposure$pollutants)) {
    residual <- fit$exposure$pollutants[k]
    if (residual %in% names(labels)) next
    titles <- list(
      name = replace(
        titles$name, residual, paste("residual", titled(sources[k], titles))
      ),
      unit = replace(titles$unit, residual, term_units(sources[k], titles))
    )
  }
  fit$titles <- titles
  fit
}

# `text` with each variable's name in place of its own, and the terms of a panel in words.
titled <- function(text, titles) {
  text <- gsub("within_area[(](.+?)[)](?=$|:)", "\\1, within areas", text, perl = TRUE)
  text <- gsub("between_areas[(](.+?)[)](?=$|:)", "\\1, between areas", text, perl = TRUE)
  if (is.null(titles)) {
    return(text)
  }
  variables <- names(titles$name)
  choices <- paste0("\\Q", variables[order(-nchar(variables))], "\\E", collapse = "|")
  pattern <- sprintf("(?<![[:alnum:]._])`?(%s)`?(?![[:alnum:]._(])", choices)
  places <- gregexpr(pattern, text, perl = TRUE)
  regmatches(text, places) <- lapply(regmatches(text, places), function(found) {
    unname(titles$name[gsub("^`|`$", "", found)])
  })
  text
}

# The units of each term that is a variable on its own scale, and otherwise "".
term_units <- function(terms, titles) {
  variables <- sub("^(?:within_area|between_areas)[(](.+)[)]$", "\\1", terms, perl = TRUE)
  units <- unname(c(character(), titles$unit)[gsub("^`|`$", "", variables)])
  replace(units, is.na(units), "")
}

# "PM10 (ug/m3)".
axis_title <- function(variable, titles) {
  units <- term_units(variable, titles)
  paste0(titled(variable, titles), ifelse(nzchar(units), paste0(" (", units, ")"), ""))
}

# "5 ug/m3".
amount_of <- function(values, terms, titles) {
  units <- term_units(terms, titles)
  paste0(signif(values, 3), ifelse(units %in% c("", "%"), "", " "), units)
}
