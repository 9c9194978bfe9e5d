# Tables of areas, in the form that a user's own data and map have.

# Checks the two options before any work, and gives a function that applies them to a
# table with an `area` or a `time`.
area_table_form <- function(fit, map, own_names) {
  check_flag(own_names, "own_names")
  polygons <- if (!is.null(map)) area_polygons(fit, map)
  function(table) {
    area <- match(table[["area"]], fit$graph$ids)
    if (!is.null(polygons) && length(area) == 0) {
      stop_input("{.arg map} must be NULL, since these effects do not belong to areas.")
    }
    if (own_names) table <- with_own_names(table, fit, area)
    if (is.null(polygons)) table else sf::st_sf(table, geometry = polygons[area])
  }
}

with_own_names <- function(table, fit, area) {
  own <- c(area = fit$area, time = fit$time)
  own <- own[names(own) %in% names(table)]
  taken <- intersect(own, setdiff(names(table), names(own)))
  if (length(taken) > 0) {
    stop_input(c(
      "The table has a column {.field {taken}} of its own, so {.arg own_names} cannot be
       TRUE.",
      i = "Set it to FALSE, or rename that column of the data and refit."
    ))
  }
  if ("area" %in% names(own)) table$area <- own_ids(fit)[area]
  names(table)[match(names(own), names(table))] <- own
  table
}

# The graph's identifiers, in the type of the data's.
own_ids <- function(fit) {
  ids <- fit$graph$ids
  given <- fit$data[[fit$area]]
  if (is.factor(given)) given <- factor(given, union(levels(given), ids))
  values <- given[match(seq_along(ids), fit$design$area)]
  absent <- is.na(values)
  others <- ids[absent]
  if (is.numeric(given)) others <- utils::type.convert(others, as.is = TRUE)
  if (any(absent)) values[absent] <- others
  values
}
