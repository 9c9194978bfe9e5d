# Checks shared by the kinds of `neighbours` that list each area's neighbours in turn.

# The identifiers of a graph of `n` areas: its `labels`, or 1 to n when it has none.
graph_ids <- function(labels, n) {
  if (n == 0) {
    stop_input("{.arg neighbours} has no areas. Check how it was subset.")
  }
  if (is.null(labels)) {
    return(position_ids(n))
  }
  ids <- complete_ids(labels, "neighbours")
  if (length(ids) != n) {
    stop_input(c(
      "{.arg neighbours} has {n} area{?s} but {length(ids)} identifier{?s}.",
      i = "Give each area one identifier."
    ))
  }
  check_unique_ids(ids)
}

check_unique_ids <- function(ids) {
  repeated <- unique(ids[duplicated(ids)])
  if (length(repeated) > 0) {
    stop_input(c(
      "{.arg neighbours} has duplicate identifiers: {name_areas(repeated)}
       ({name_rows(which(ids %in% repeated))}).",
      i = "Give each area one entry with its own identifier. Merge the polygons of an area
           that is in several pieces."
    ))
  }
  ids
}

# The graph of `links`, list(from, to), in which each edge must run both ways. There may
# be `weights`, one per link.
graph_from_links <- function(ids, links, weights = NULL) {
  check_no_loops(ids, links)
  check_symmetric(ids, links)
  new_graph(ids, links$from, links$to, read_weights(ids, links, weights))
}

check_no_loops <- function(ids, links) {
  loops <- ids[links$from[links$from == links$to]]
  if (length(loops) > 0) {
    stop_input(c(
      "{.arg neighbours} has a non-zero diagonal: it links {name_areas(loops)} to
       {if (length(loops) == 1) 'itself' else 'themselves'}.",
      i = "Use {.code diag(W) <- 0} for a matrix, or {.fn spdep::remove.self} for an
           {.cls nb}."
    ))
  }
}

one_way_links <- function(ids, links) {
  keys <- pair_key(links$from, links$to, length(ids))
  which(!pair_key(links$to, links$from, length(ids)) %in% keys)
}

check_symmetric <- function(ids, links) {
  from <- links$from
  to <- links$to
  one_way <- one_way_links(ids, links)
  if (length(one_way) > 0) {
    stop_input(c(
      "{.arg neighbours} must be symmetric, but {length(one_way)} link{?s} run{?s/} one
       way only: {name_links(ids, links, one_way)}.",
      i = if (all(from < to) || all(from > to)) "Only one triangle is filled in.",
      i = "To make each link mutual, use {.code W != 0 | t(W != 0)} for a matrix, or
           {.fn spdep::make.sym.nb} for an {.cls nb}."
    ))
  }
}

# NULL for binary and row-standardised weights, which describe the same graph.
read_weights <- function(ids, links, weights) {
  degree <- tabulate(links$from, length(ids))[links$from]
  if (all(weights == 1) || all(abs(weights * degree - 1) <= 1e-6)) {
    return(NULL)
  }
  refuse <- function(bad, problem) {
    if (any(bad)) {
      stop_input(c(
        "The weights in {.arg neighbours} must be {problem}, but it has weights such as
         {signif(weights[bad][1], 4)}: {name_links(ids, links, which(bad))}.",
        i = "To drop the weights, pass {.code W != 0} for a matrix, or
             {.code listw$neighbours}."
      ))
    }
  }
  refuse(!is.finite(weights) | weights <= 0, "positive and finite")
  keys <- pair_key(links$from, links$to, length(ids))
  back <- weights[match(pair_key(links$to, links$from, length(ids)), keys)]
  refuse(weights - back > 1e-6 * weights, "symmetric, or binary and row-standardised")
  weights / 2 + back / 2
}

# `user` names what has no definition for a weighted graph.
refuse_weights <- function(graph, user) {
  if (length(graph[["weight"]]) > 0) {
    stop_input(c(
      "{user} cannot use the weights in {.arg neighbours}: only the intrinsic, BYM and
       Leroux fields can.",
      i = "To drop them, pass {.code W != 0} for a matrix, or {.code listw$neighbours}."
    ))
  }
}

# '"a" to "b", "a" to "c"': the links at positions `at`.
name_links <- function(ids, links, at) {
  ids <- quote_ids(ids)
  enumerate(paste(ids[links$from[at]], "to", ids[links$to[at]]), 4)
}
