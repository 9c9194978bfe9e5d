# Area identifiers: their text form, their order, and matching rows to them.

# Identifiers as UTF-8 text, with whole numbers written out in full. Blanks become NA.
area_ids <- function(values) {
  values <- plain_column(values)
  if (is.factor(values)) {
    return(area_ids(levels(values))[values])
  }
  distinct <- unique(values)
  if (is.vector(values) && length(distinct) < length(values)) {
    return(area_ids(distinct)[match(values, distinct)])
  }
  ids <- if (is.numeric(values)) number_ids(values) else enc2utf8(as.character(values))
  # factor() and dimnames<-() have already turned the number 100000 into "1e+05".
  shortened <- grep("^[1-9](\\.[0-9]+)?e\\+[0-9]{2}$", ids, perl = TRUE, useBytes = TRUE)
  ids[shortened] <- number_ids(as.numeric(ids[shortened]))
  ids[is.na(values) | grepl("^[ \t]*$", ids, perl = TRUE, useBytes = TRUE)] <- NA
  ids
}

number_ids <- function(values) {
  values <- as.double(unclass(values))
  ids <- sprintf("%.0f", values + 0) # adding 0 turns -0 into 0
  fractional <- which(values != round(values))
  ids[fractional] <- sprintf("%.15g", values[fractional])
  ids
}

# The identifiers of an unlabelled graph of `n` areas.
position_ids <- function(n) {
  sprintf("%d", seq_len(n))
}

is_positional <- function(ids) {
  setequal(ids, position_ids(length(ids)))
}

# One order for a set of identifiers, the same in every locale.
order_ids <- function(ids) {
  if (all(grepl("^-?[0-9]+$", ids, perl = TRUE, useBytes = TRUE))) {
    return(order(as.numeric(ids), ids, method = "radix"))
  }
  order(ids, method = "radix")
}

quote_ids <- function(ids) {
  encodeString(ids, quote = '"')
}

# 'area "a"' or 'areas "a", "b"'.
name_areas <- function(ids) {
  paste(if (length(ids) == 1) "area" else "areas", enumerate(quote_ids(ids)))
}

# area_ids() of a column of the argument `where`, none of them missing.
complete_ids <- function(values, where) {
  if (!is.atomic(values) || NCOL(values) != 1) {
    stop_input(c(
      "The area identifiers in {.arg {where}} must be text, numbers or a factor.",
      x = "They are {describe(values)}."
    ))
  }
  ids <- area_ids(values)
  if (anyNA(ids)) {
    stop_input(c(
      "{.arg {where}} has a missing area identifier in {name_rows(which(is.na(ids)))}.",
      i = "Fill in each identifier, or drop those rows."
    ))
  }
  ids
}

# The position in `ids` of each of `values`, which came from the argument `where`.
match_areas <- function(values, ids, where) {
  values <- complete_ids(values, where)
  positions <- match(values, ids)
  if (anyNA(positions)) {
    stop_unknown_areas(values, ids, where)
  }
  positions
}

stop_unknown_areas <- function(values, ids, where, fix = unknown_area_fix) {
  rows <- which(!values %in% ids)
  unknown <- unique(values[rows])
  near <- near_matches(unknown, ids)
  found <- paste0(name_areas(unknown), " (", name_rows(rows), ")")
  if (is_positional(ids) && all(is.na(near))) {
    stop_unlabelled(found, length(ids), where, fix)
  }
  stop_input(c(
    "{.arg {where}} has {found}, not found in {.arg neighbours}.",
    i = if (!all(is.na(near))) "{suggest_matches(unknown, near)}",
    i = "The graph has {name_areas(ids)}.",
    i = paste("To go on,", fix)
  ))
}

unknown_area_fix <- "correct the identifiers, add the areas to {.arg neighbours}, or
  drop those rows."

stop_unlabelled <- function(found, n, where, fix) {
  stop_input(c(
    "{.arg neighbours} has no area identifiers other than the numbers 1 to {n}, but
     {.arg {where}} has {found}.",
    i = "Label the graph: set {.code attr(nb, \"region.id\")} or the matrix's
         {.code dimnames()}, give the polygons the {.arg area} column, or put the
         identifiers in the edge list.",
    i = if (where == "data") {
      "With one row per area, in the graph's order, use {.code area = NULL} instead."
    },
    i = paste("If the numbers are the identifiers,", fix)
  ))
}

# For each of `unknown`, the one of `ids` that differs only in form, or NA.
near_matches <- function(unknown, ids) {
  ids[match(loose_ids(unknown), loose_ids(ids))]
}

# Identifiers without case, spaces or leading zeros, and with every accented Latin
# letter, whether composed, decomposed or wrongly encoded, replaced by "?".
loose_ids <- function(ids) {
  ids <- iconv(ids, "UTF-8", "UTF-8", sub = "?")
  accented <- "[A-Za-z][\u0300-\u036f]+|[\u00c0-\u024f\u1e00-\u1eff]"
  ids <- gsub(accented, "?", ids, perl = TRUE)
  ids <- gsub("[\\s\u00a0\ufeff]", "", ids, perl = TRUE)
  tolower(sub("^0+(?=.)", "", ids, perl = TRUE))
}

suggest_matches <- function(unknown, near) {
  pairs <- paste(quote_ids(near), "for", quote_ids(unknown))[!is.na(near)]
  paste0(
    "Did you mean ", enumerate(pairs, 3), "? Identifiers must agree in leading zeros, ",
    "spaces, case and the Unicode form of accents."
  )
}
