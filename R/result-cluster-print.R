# Clusters in words, and as a table.

#' @rdname risk_clusters
#' @param x An `lcar_clusters`.
#' @param ... Must be empty.
#' @export
print.lcar_clusters <- function(x, ...) {
  check_unused(list(...), "print()")
  writeLines(strwrap(clusters_sentence(x)))
  if (nrow(x$clusters) > 0) {
    cat("\n")
    print(largest_clusters(x, NULL), row.names = FALSE)
    print_verdict(c(
      clusters_note(x), if (is_near_usual(x)) "`confirm = TRUE` guards against that."
    ))
  }
  invisible(x)
}

# How many clusters a table shows, and a map numbers.
most_clusters <- 12

cluster_kind <- function(x) {
  kinds <- if (x$what == "risk") c("low", "high") else c("improving", "worsening")
  kinds[1 + (x$direction == "high")]
}

clusters_sentence <- function(x) {
  sprintf(
    "%s of %s risk%s, at a false discovery rate of %s. They hold %s of the %s%s. In each,
     the %s is probably %s %s.",
    count_of(nrow(x$clusters), "cluster"), cluster_kind(x),
    if (x$adjust) " beyond what the covariates explain" else "", format_percent(x$fdr),
    format_count(sum(!is.na(x$areas$cluster))), count_of(nrow(x$areas), "area"),
    paste0(
      "", if (length(cluster_panels(x)) > 0) ", counting each once in each map",
      if (x$pooled) ", with the periods pooled"
    ),
    tolower(x$measure), if (x$direction == "high") "above" else "below",
    format(x$threshold, digits = 4)
  )
}

# Whether many areas could lie just at the threshold, with nothing to guard against that.
is_near_usual <- function(x) {
  !x$confirm && abs(log(x$threshold / x$usual)) < 0.05
}

clusters_note <- function(x) {
  paste0(
    if (nrow(x$clusters) > most_clusters) {
      sprintf("These are the %d with the largest excess. ", most_clusters)
    },
    "Excess cases are those beyond ",
    if (x$what == "risk") {
      sprintf("a risk of %s. ", format(x$usual, digits = 4))
    } else {
      "keeping pace with the whole map, whose own risk may be rising or falling. "
    },
    "The intervals are ", format_percent(x$level),
    " credible intervals, of clusters that were chosen for being extreme.",
    if (x$confirm) {
      " Each area's own counts confirm it."
    } else if (is_near_usual(x)) {
      " If much of the map is just at the threshold, more of these areas are mistakes than
       the stated rate says."
    }
  )
}

# The columns for the period and the outcome.
cluster_panels <- function(x) {
  setdiff(names(x$areas), c("area", "estimate", "probability", "cluster"))
}

largest_rows <- function(x) {
  sort(utils::head(order(-abs(x$clusters$excess)), most_clusters))
}

# Their table, as text.
largest_clusters <- function(x, titles) {
  shown <- x$clusters[largest_rows(x), ]
  panels <- cluster_panels(x)
  excess <- lapply(shown[c("excess", "excess_lower", "excess_upper")], format_count)
  table <- data.frame(
    shown$cluster, lapply(shown[c(panels, "areas")], as.character),
    format_count(shown$cases), interval_text(shown, "log"),
    with_range(excess)
  )
  panels[panels == "time"] <- x$frame$time
  stats::setNames(table, c(
    "Cluster", titled(panels, titles), "Areas", "Cases", x$measure, "Excess cases"
  ))
}
