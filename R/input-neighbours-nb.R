# spdep's `nb` and `listw` objects, read without spdep.

read_nb <- function(nb) {
  ids <- nb_ids(nb)
  graph_from_links(ids, nb_links(nb, ids))
}

read_listw <- function(listw) {
  nb <- if (is.list(listw)) listw$neighbours
  ids <- nb_ids(nb, attr(listw, "region.id"))
  links <- nb_links(nb, ids)
  weights <- c(numeric(), unlist(listw$weights, use.names = FALSE))
  if (!is.numeric(weights) || length(weights) != length(links$from) || anyNA(weights)) {
    stop_input(c(
      "{.arg neighbours} is a malformed {.cls listw}: it needs one weight for each link.",
      i = "Pass {.code listw$neighbours}, or rebuild it with {.fn spdep::nb2listw}."
    ))
  }
  graph_from_links(ids, links, weights)
}

nb_ids <- function(nb, fallback = names(nb)) {
  check_that(is.list(nb), nb, "neighbours", "a list of each area's neighbours")
  labels <- attr(nb, "region.id")
  graph_ids(if (is.null(labels)) fallback else labels, length(nb))
}

# Entry k of an `nb` holds the positions of area k's neighbours, or 0 for an island.
nb_links <- function(nb, ids) {
  nb <- unclass(nb)
  sizes <- lengths(nb, use.names = FALSE)
  check_nb_entries(ids, which(sizes > 0 & !vapply(nb, is.numeric, NA)))
  from <- rep.int(seq_along(nb), sizes)
  to <- as.double(unlist(nb, use.names = FALSE))
  island <- to %in% 0 & sizes[from] == 1
  valid <- to %in% seq_along(nb) & !duplicated(pair_key(from, to, length(nb)))
  check_nb_entries(ids, unique(from[!valid & !island]))
  list(from = from[valid], to = to[valid])
}

check_nb_entries <- function(ids, bad) {
  if (length(bad) > 0) {
    stop_input(c(
      "{.arg neighbours} is a malformed {.cls nb} at {name_areas(ids[bad])}.",
      i = "Each entry must hold distinct positions from 1 to {length(ids)}, or a single 0
           for an island.",
      i = "To drop areas from an {.cls nb}, use {.fn subset} with spdep loaded, which
           renumbers the rest."
    ))
  }
}
