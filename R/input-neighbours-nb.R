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

# The lists of sf's predicates, INLA and WinBUGS, as an `nb` or `listw`. Anything else is
# returned as it is.
as_nb <- function(x) {
  if (inherits(x, "sgbp")) {
    predicate_nb(x)
  } else if (inherits(x, "inla.graph")) {
    check_that(is.list(x[["nbs"]]), x, "neighbours", "a whole `inla.graph`")
    new_nb(x$nbs)
  } else if (is.list(x) && !is.data.frame(x) && all(c("adj", "num") %in% names(x))) {
    bugs_nb(x, "neighbours")
  } else {
    x
  }
}

new_nb <- function(entries, ids = position_ids(length(entries))) {
  entries <- unname(entries)
  entries[lengths(entries) == 0] <- list(0L)
  structure(entries, class = "nb", region.id = ids)
}

new_listw <- function(nb, weights) {
  weights[lengths(weights) == 0] <- list(NULL)
  structure(
    list(style = "B", neighbours = nb, weights = unname(weights)),
    class = c("listw", "nb"), region.id = attr(nb, "region.id")
  )
}

# Every shape intersects itself, which says nothing of its neighbours.
predicate_nb <- function(x) {
  if (!isTRUE(attr(x, "ncol") == length(x))) {
    stop_input(c(
      "{.arg neighbours} compares {length(x)} shape{?s} with {attr(x, 'ncol')} others.",
      i = "Compare the map with itself, as in {.code sf::st_touches(map)}."
    ))
  }
  new_nb(Map(setdiff, unclass(x), seq_along(x)))
}

# `num` counts each area's neighbours, and `adj` lists them all in turn.
bugs_nb <- function(x, where) {
  whole <- function(values, least, most) {
    is.numeric(values) && isTRUE(all(values %% 1 == 0 & values >= least & values <= most))
  }
  size <- length(x$num)
  weights <- x[["weights"]] %||% rep(1, length(x$adj))
  fault <- if (!whole(x$num, 0, size) || !whole(x$adj, 1, size)) {
    "{.field num} and {.field adj} must be whole numbers up to {size}, the number of
     areas"
  } else if (any(c(sum(x$num), length(weights), x[["sumNumNeigh"]]) != length(x$adj))) {
    "{.field adj} has {length(x$adj)} entries, which the sum of {.field num}, and any
     {.field weights} or {.field sumNumNeigh}, must match"
  }
  if (!is.null(fault)) {
    stop_input(c(
      paste0("{.arg {where}} is a malformed WinBUGS list: ", fault, "."),
      i = "Write it again from the map."
    ))
  }
  owner <- factor(rep(seq_len(size), x$num), seq_len(size))
  nb <- new_nb(split(as.integer(x$adj), owner))
  if (isTRUE(all(weights == 1))) nb else new_listw(nb, split(weights, owner))
}
