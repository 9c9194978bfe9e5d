# The lasting effects of place in the fusion model, and the positions that they need.

# What a fit keeps as `places`: the `ids` and `points` of the sites with readings, each
# row's `site` among those, the surface's possible `ranges`, and how the positions were
# `given`, as in read_positions().
fusion_places <- function(model, data, coordinates) {
  read <- which(rowSums(!is.na(bind_designs(model$pollutants, "y"))) > 0)
  own <- area_ids(model$data[[model$site]])
  check_lasting_readings(model, own)
  given <- read_positions(data, coordinates, "data")
  moved <- rowSums(given$points != given$points[read[match(own, own[read])], ]) > 0
  used <- seq_along(own) %in% read
  refuse_unplaced(given$points, used, "data")
  refuse_rows(
    used & moved, model$site, "data", "has a second position",
    "Give each site one, or give a site that has moved a new name."
  )
  ids <- sort(unique(own[read]), method = "radix")
  check_size(
    8 * length(ids)^2 * (30 + 16 * length(model$pollutants)^2),
    "Lasting effects at {format_count(length(ids))} sites", "Fit each region by itself."
  )
  given$points <- given$points[read[match(ids, own[read])], , drop = FALSE]
  points <- planar_points(given)
  if (!given$degrees) report_possible_degrees(points)
  list(
    ids = ids, points = points, site = match(own, ids), ranges = surface_ranges(points),
    given = given
  )
}

# A site's own part is told from its noise only by its repeated readings.
check_lasting_readings <- function(model, site) {
  for (pollutant in model$pollutants) {
    if (!anyDuplicated(site[!is.na(pollutant$y)])) {
      stop_input(c(
        "{.code lasting = TRUE} needs sites that are read in several periods, but none has
         two readings of {.field {pollutant$name}}.",
        i = "Add periods, or leave {.arg lasting} at FALSE."
      ))
    }
  }
}

# Eight, from half the usual distance to the nearest site to half the greatest distance.
surface_ranges <- function(points) {
  distance <- as.matrix(stats::dist(unique(points)))
  if (nrow(distance) < 4) {
    stop_input(c(
      "{.code lasting = TRUE} needs sites in at least 4 distinct positions.",
      i = "Check {.arg coordinates}."
    ))
  }
  nearest <- stats::median(apply(distance + diag(Inf, nrow(distance)), 1, min))
  exp(seq(log(min(nearest, max(distance) / 4)), log(max(distance)), length.out = 8)) / 2
}

usual_axes <- list(
  c("easting", "northing"), c("x", "y"), c("longitude", "latitude"), c("lon", "lat")
)

# A table's `points`, whether those are `degrees`, and its `columns` or its shapes' `crs`.
# `like` is the same for the monitors, if the table is of other places.
read_positions <- function(table, coordinates, where, like = NULL) {
  if (is.null(coordinates) && is_shapes(table)) {
    return(shape_positions(table, like[["crs"]]))
  }
  table <- without_geometry(table)
  columns <- coordinates %||% Find(function(pair) !anyNA(pair), lapply(
    c(if (!is.null(like[["columns"]])) list(like$columns), usual_axes),
    function(pair) names(table)[match(tolower(pair), tolower(names(table)))]
  ))
  if (is.null(columns)) {
    stop_input(c(
      "Lasting effects need a position for each row of {.arg {where}}.",
      i = "Give it columns such as {.field easting} and {.field northing}, or {.pkg sf}
           shapes; or name its two columns in {.arg coordinates}."
    ))
  }
  ok <- is.character(columns) && length(unique(columns)) == 2
  check_that(ok, columns, "coordinates", "NULL, or the names of two different columns")
  for (name in columns) check_column(name, table, "coordinates", where)
  positions <- table_positions(plain_data(table[columns]), NULL, "coordinates")
  c(positions, list(columns = columns))
}

refuse_unplaced <- function(points, used, where) {
  refuse_rows(
    used & rowSums(!is.finite(points)) > 0, "position", where, "is missing",
    "Lasting effects need it. Fill it in, or drop those rows."
  )
}

# The points of a table of other places, on the fit's plane. Only those `used` must have
# one.
new_points <- function(fit, table, coordinates, where, used = TRUE) {
  sites <- fit$places
  given <- read_positions(table, coordinates, where, sites$given)
  refuse_unplaced(given$points, used, where)
  points <- if (given$degrees == sites$given$degrees) planar_points(given, sites$given)
  gaps <- if (!is.null(points)) sweep(points, 2, colMeans(sites$points))[used, ]
  if (is.null(points) || min(sqrt(rowSums(rbind(gaps)^2))) > 4 * max(sites$ranges)) {
    complain <- if (is.null(points)) stop_input else warn_user
    complain(c(
      "The positions in {.arg {where}} lie nowhere near the monitors.",
      i = "Give them in the monitors' coordinate system and units."
    ))
  }
  points
}

# The names of the lasting effects' parameters, in the order of the core's draws.
lasting_variables <- function(model) {
  pollutants <- names(model$pollutants)
  parts <- lapply(c("surface", "own"), function(part) {
    c(
      sprintf("%s_variance[%s]", part, pollutants),
      correlation_names(pollutants, paste0(part, "_correlation"))
    )
  })
  list(
    lasting = c(unlist(parts), "range"),
    places = t(outer(pollutants, model$places$ids, sprintf, fmt = "place[%s,%s]"))
  )
}

# The names of one pollutant's lasting effects at the sites.
place_names <- function(fit, name) {
  fusion_variables(fit)$places[, names(fit$pollutants) == name]
}

# The `mean` and `variance` of a pollutant's lasting effect, with a row for each of the
# `draws`. A `site` that is NA is a new place, at its row of `points`.
lasting_law <- function(fit, name, draws, site, points) {
  mean <- variance <- matrix(0, nrow(draws), length(site))
  new <- is.na(site)
  mean[, !new] <- draws[, place_names(fit, name)[site[!new]]]
  if (any(new)) {
    law <- cpp_fusion_krige(
      fusion_shape(fit), points[new, , drop = FALSE], draws,
      match(name, names(fit$pollutants))
    )
    mean[, new] <- law$mean
    variance[, new] <- pmax(law$variance, 0)
  }
  list(mean = mean, variance = variance)
}

# By pollutant, the correlation of a site's residuals in successive periods, where that
# is large and is not chance.
persistent_residuals <- function(fit) {
  ids <- area_ids(fit$data[[fit$site]])
  cell <- pair_key(fit$period, match(ids, ids), length(ids))
  later <- match(cell + length(ids), cell)
  found <- vapply(names(fit$pollutants), function(name) {
    residuals <- fusion_residuals(fit, name)
    pairs <- stats::na.omit(cbind(residuals, residuals[later]))
    products <- pairs[, 1] * pairs[, 2]
    c(mean(products) / mean(pairs^2), sum(products) / sqrt(sum(products^2)))
  }, c(correlation = 0, z = 0))
  stats::setNames(found[1, ], colnames(found))[which(found[1, ] > 0.2 & found[2, ] > 3.5)]
}

# NULL if there is nothing to say.
persistence_verdict <- function(fit) {
  found <- if (is.null(fit[["places"]])) persistent_residuals(fit)
  if (length(found) > 0) {
    sprintf(
      "A site's residuals persist from one period to the next (correlation %s). The model
       takes them to be independent, so its intervals are too narrow, and its draws'
       errors do not last. Refit with `lasting = TRUE`.",
      in_words(paste(format_fixed(found, 2), "for", names(found)))
    ) |> gsub(pattern = "\\s+", replacement = " ")
  }
}
