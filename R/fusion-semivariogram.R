# The semivariogram of the fusion model's residuals, with a permutation envelope.

plot_semivariogram <- function(fit, coords = NULL, time = NULL, bins = 10,
                               permutations = 999, level = 0.95, seed = NULL,
                               coordinates = NULL) {
  coords <- either_name(list(coordinates = coordinates), list(coords = coords))
  check_count(bins, "bins")
  check_count(permutations, "permutations")
  check_probability(level, "level")
  check_seed(seed)
  places <- monitor_places(fit, coords)
  sites <- max(tabulate(fit$period))
  check_size(
    as.double(permutations) * (100 + 32 * min(bins, sites^2)) + 40 * sites^2,
    "A semivariogram of {sites} sites with these {.arg permutations}", "Use fewer."
  )
  shown <- if (is.null(time)) fullest_period(fit) else choose_periods(fit, time)
  measure <- function(residuals, rows) {
    semivariogram(residuals[rows], places[rows, ], bins, permutations, level)
  }
  table <- with_private_seed(seed, semivariogram_panels(fit, shown, measure))
  limits <- ggplot2::aes(ymin = .data$lower, ymax = .data$upper)
  ggplot2::ggplot(table, ggplot2::aes(.data$distance, .data$semivariance)) +
    ggplot2::geom_ribbon(limits, fill = "grey85") +
    ggplot2::geom_point(colour = "#0072B2") +
    ggplot2::facet_wrap("panel", scales = "free_y") +
    ggplot2::expand_limits(x = 0, y = 0) +
    ggplot2::labs(
      x = "Distance between sites", y = "Semivariance of the residuals",
      caption = sprintf("Band: %s envelope under independence.", format_percent(level))
    ) +
    ggplot2::theme_bw()
}

# Matrix of each row's coordinates. Rows without a reading need none.
monitor_places <- function(fit, coords) {
  ok <- is.character(coords) && length(coords) == 2
  check_that(ok, coords, "coordinates", "(like `coords`) the names of two columns")
  unread <- rowSums(!is.na(bind_designs(fit$pollutants, "y"))) == 0
  do.call(cbind, lapply(coords, function(name) {
    check_column(name, fit$data, "coordinates")
    if (is.numeric(fit$data[[name]])) fit$data[[name]][unread] <- 0
    numeric_column(fit$data, name, "coordinates", "data")
  }))
}

fullest_period <- function(fit) {
  read <- rowSums(!is.na(bind_designs(fit$pollutants, "y")))
  counts <- tabulate(rep(fit$period, read), length(fit$periods))
  max(which(counts == max(counts)))
}

# Stacks `measure(residuals, rows)` for each pollutant and shown period with enough sites.
semivariogram_panels <- function(fit, shown, measure) {
  tables <- list()
  for (name in names(fit$pollutants)) {
    residuals <- fusion_residuals(fit, name)
    read <- fit$rows[!is.na(residuals[fit$rows])]
    for (period in shown) {
      rows <- read[fit$period[read] == period]
      panel <- paste0(name, ", ", period_labels(fit)[period])
      if (length(rows) >= 5) tables[[panel]] <- measure(residuals, rows)
    }
  }
  if (length(tables) == 0) {
    stop_input(c(
      "A semivariogram needs at least 5 readings of a pollutant in one period.",
      i = "Choose another {.arg time}."
    ))
  }
  panel <- factor(rep(names(tables), vapply(tables, nrow, 0)), names(tables))
  data.frame(panel, do.call(rbind, unname(tables)))
}

# Data frame by distance class: `distance`, `semivariance`, and its envelope.
semivariogram <- function(residuals, places, bins, permutations, level) {
  distance <- as.vector(stats::dist(places))
  near <- which(distance <= max(max(distance) / 2, min(distance)))
  class <- ceiling(bins * rank(distance[near], ties.method = "max") / length(near))
  pairs <- drop(rowsum(rep(1, length(near)), class))
  average <- function(values) unname(drop(rowsum(values[near], class)) / pairs)
  semivariance <- function(values) average(as.vector(stats::dist(values))^2 / 2)
  shuffled <- replicate(permutations, semivariance(sample(residuals)))
  data.frame(
    distance = average(distance), semivariance = semivariance(residuals),
    column_intervals(t(matrix(shuffled, length(pairs))), level)
  )
}
