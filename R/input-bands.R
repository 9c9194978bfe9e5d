# Bands of ages, written as text.

# A matrix of the least and greatest age in each label; NA where it is not a band. It
# reads "5-9", "5 to 9 years", "under 5", "85 and over", and Eurostat's "Y_GE85".
band_limits <- function(labels) {
  text <- tolower(plain_entries(labels))
  rewrites <- c(
    "^y_?lt" = "<", "^y_?le" = "<=", "^y_?ge" = ">=", "^y_?gt" = ">",
    "^y_?(?=[0-9])|(?<![a-z])(aged?s?|years?|yrs?|y|old|of|from)(?![a-z])" = " ",
    "(and|or|&) *(over|above|older|more|up(wards)?)|plus|(?<=[0-9])_?over" = "+",
    "^\\D*([0-9]+) *(and|or|&) *(under|below|younger|less)" = "<=\\1",
    "under|below|(less|younger) than" = "<", "over|above|(more|older) than" = ">",
    "^[ _]+|[ _]+$| |(?<=[<>=])_|_(?=[+])" = "", "_?to_?|_" = "-"
  )
  for (k in seq_along(rewrites)) {
    text <- gsub(names(rewrites)[k], rewrites[[k]], text, perl = TRUE)
  }
  limits <- read_ranges(text, 0, ",")
  # cut() writes "[5,10)" and "(5,10]".
  pattern <- "^([[(])(-?[0-9.]+|-inf),([0-9.]+|inf)[])]$"
  cut <- grep(pattern, text)
  end <- function(k) suppressWarnings(as.double(sub(pattern, k, text[cut])))
  limits[cut, ] <- cbind(end("\\2"), end("\\3"))
  limits
}

# The places of `labels` from the youngest band; NULL unless they are all bands of ages
# that follow one another.
band_order <- function(labels) {
  limits <- if (length(labels) %in% 2:300) band_limits(labels)
  if (is.null(limits) || anyNA(limits) || max(limits[, 1]) > 130) {
    return(NULL)
  }
  order <- order(limits[, 1], limits[, 2])
  sorted <- limits[order, , drop = FALSE]
  if (any(sorted[, 2] > sorted[, 1]) && all(sorted[-1, 1] >= sorted[-nrow(sorted), 2])) {
    order
  }
}

# Stops if two bands overlap within a `group` of rows. Bands that share an end, as "0-5"
# and "5-10" do, do not overlap.
check_bands <- function(labels, group, key) {
  distinct <- unique(labels)
  bands <- band_limits(if (length(distinct) <= 300) distinct else NA)
  for (wide in order(bands[, 1] - bands[, 2], na.last = NA)) {
    shared <- pmin(bands[, 2], bands[wide, 2]) - pmax(bands[, 1], bands[wide, 1])
    single <- bands[, 1] == bands[, 2] & bands[, 2] < bands[wide, 2]
    parts <- distinct[setdiff(which(shared > 0 | shared == 0 & single), wide)]
    beside <- unique(
      labels[labels %in% parts & group %in% group[labels == distinct[wide]]]
    )
    if (length(beside) > 0) {
      stop_input(c(
        "In {.field {key}}, the band {.val {distinct[wide]}} holds some or all of
         {enumerate(quote_ids(beside))}, so those people would be counted twice.",
        i = "Keep bands that do not overlap.", i = keep_subtotals
      ))
    }
  }
}
