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
  excess <- lapply(
    unname(shown[c("excess", "excess_lower", "excess_upper")]), format_count
  )
  table <- data.frame(
    shown$cluster, lapply(shown[c(panels, "areas")], as.character),
    format_count(shown$cases), interval_text(shown, "log"),
    do.call(sprintf, c("%s (%s to %s)", excess))
  )
  panels[panels == "time"] <- x$frame$time
  stats::setNames(table, c(
    "Cluster", titled(panels, titles), "Areas", "Cases", x$measure, "Excess cases"
  ))
}

#' @rdname risk_clusters
#' @param map An `sf` data frame of the areas' polygons, as in [plot.lcar_fit()].
#' @export
plot.lcar_clusters <- function(x, map, time = NULL, ...) {
  check_unused(list(...), "plot()", c("map", "time"))
  check_supplied(missing(map), "map", "an `sf` data frame of the areas' polygons")
  frame <- x$frame
  if (!"time" %in% names(x$areas)) frame["periods"] <- list(NULL)
  shown <- choose_periods(frame, time)
  polygons <- area_polygons(frame, map)
  areas <- x$areas
  shapes <- sf::st_sf(
    value = log(areas$estimate), cluster = areas$cluster,
    geometry = polygons[match(areas$area, frame$graph$ids)]
  )
  outcome <- setdiff(cluster_panels(x), "time")
  if (length(outcome) > 0) shapes$outcome <- factor(areas[[outcome]])
  shapes <- in_panels(shapes, frame, match(areas[["time"]], frame$periods), shown)
  choropleth(shapes) +
    ratio_scale(wrap_label(x$measure, 15), x$usual) +
    outline_layers(shapes[!is.na(shapes$cluster), ], x$clusters$cluster[largest_rows(x)])
}

# Each cluster's outline, and the numbers of those that are `numbered`. Growing the areas
# a little closes the slivers between outlines that were simplified.
outline_layers <- function(shapes, numbered) {
  if (nrow(shapes) == 0) {
    return(NULL)
  }
  flat <- sf::st_set_crs(sf::st_geometry(shapes), NA)
  grown <- sf::st_buffer(
    flat, 0.01 * sqrt(stats::median(sf::st_area(flat))), nQuadSegs = 1
  )
  members <- split(seq_along(grown), factor(shapes$cluster, unique(shapes$cluster)))
  outlines <- do.call(c, lapply(members, function(own) sf::st_union(grown[own])))
  table <- sf::st_drop_geometry(shapes)[!duplicated(shapes$cluster), ]
  labelled <- table$cluster %in% numbered
  inside <- sf::st_coordinates(sf::st_point_on_surface(outlines[labelled]))
  list(
    ggplot2::geom_sf(
      data = sf::st_sf(table, geometry = sf::st_set_crs(outlines, sf::st_crs(shapes))),
      fill = NA, colour = "black", linewidth = if (nrow(table) > 50) 0.2 else 0.45
    ),
    if (any(labelled)) {
      ggplot2::geom_label(
        ggplot2::aes(.data$X, .data$Y, label = .data$cluster),
        data.frame(table[labelled, ], inside), size = 2.3, alpha = 0.8, hjust = -0.3,
        vjust = -0.3,
        label.padding = ggplot2::unit(0.1, "lines")
      )
    }
  )
}
