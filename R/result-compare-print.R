#' @rdname compare_fits
#' @param x An `lcar_comparison`.
#' @param digits Whole number of decimal places for the effects and Moran's I.
#' @export
print.lcar_comparison <- function(x, digits = 3, ...) {
  if (!is_whole_comparison(x)) {
    return(NextMethod())
  }
  check_count(digits, "digits", max = 15)
  models <- x[!duplicated(x$model), ]
  for (name in setdiff(c("lpml", "lpml_diff", "se_diff"), names(x))) {
    models[[name]] <- NA_real_
  }
  known <- x[!is.na(x$estimate), ]
  labels <- term_labels(known, attr(x, "level_labels"))
  effects <- matrix("-", nrow(models), nlevels(labels), FALSE, list(NULL, levels(labels)))
  effects[cbind(match(known$model, models$model), as.integer(labels))] <- sprintf(
    "%s (%s, %s)", format_fixed(known$estimate, digits),
    format_fixed(known$lower, digits), format_fixed(known$upper, digits)
  )
  table <- cbind(
    LPML = format_fixed(models$lpml, 1),
    "Behind best (SE)" = ifelse(is.na(models$lpml_diff), "-", sprintf(
      "%s (%s)", format_fixed(0 - models$lpml_diff, 1), format_fixed(models$se_diff, 1)
    )),
    effects,
    DIC = format_fixed(models$dic, 1), pD = format_fixed(models$p_dic, 1),
    WAIC = format_fixed(models$waic, 1), "Moran's I" = format_fixed(models$moran, digits)
  )
  flagged <- models$model %in% attr(x, "optimistic")
  rownames(table) <- paste0(models$model, ifelse(flagged, "*", ""))
  title <- effect_title(attr(x, "link"), attr(x, "level"), "interval")
  cat("Leave-one-out score (LPML; higher is better). ", title, ":\n", sep = "")
  print(table, quote = FALSE, right = TRUE)
  if (any(flagged)) print_verdict(paste("*", optimism_note))
  if (length(attr(x, "different")) > 0) {
    print_verdict(paste0(
      "Fitted to other responses, so the scores are NOT comparable: ",
      enumerate(attr(x, "different")), "."
    ))
  }
  invisible(x)
}

# Selecting columns leaves the class, but not all that the methods read.
is_whole_comparison <- function(x) {
  columns <- c(
    "model", "term", "increment", "estimate", "lower", "upper", "dic", "p_dic", "waic",
    "moran"
  )
  nrow(x) > 0 && all(columns %in% names(x)) && !is.null(attr(x, "link"))
}

term_labels <- function(risks, levels) {
  labels <- rise_labels(risks, levels)
  factor(labels, unique(labels))
}
