# What a term has an effect for: each "area", each "period", or each "cell", which is an
# area in a period. Cells are numbered area by area within each period.
#
# `frame` is a fit, or the result of model_frame().

is_temporal <- function(field) {
  any(field$domains %in% c("period", "cell"))
}

# The nodes of the given areas and periods.
domain_node <- function(frame, domain, area = frame$design$area,
                        period = frame$design$period) {
  switch(domain,
    area = area,
    period = period,
    cell = (period - 1L) * length(frame$graph$ids) + area
  )
}

# The graph as the core reads it: `size`, `from`, `to` and any `weight`. Cells have the
# map's edges for each period in turn, and then those from each cell to the next period's.
domain_graph <- function(frame, domain) {
  map <- list(
    size = length(frame$graph$ids), from = frame$graph$from, to = frame$graph$to
  )
  map$weight <- frame$graph[["weight"]]
  if (domain == "area") {
    return(map)
  }
  periods <- length(frame$periods)
  if (domain == "period") {
    return(chain_graph(periods))
  }
  shift <- rep((seq_len(periods) - 1L) * map$size, each = length(map$from))
  earlier <- seq_len(map$size * (periods - 1))
  cells <- list(
    size = map$size * periods,
    from = c(map$from + shift, earlier), to = c(map$to + shift, earlier + map$size)
  )
  if (!is.null(map$weight)) {
    cells$weight <- c(rep(map$weight, periods), rep(1, length(earlier)))
  }
  cells
}

domain_size <- function(frame, domain) {
  domain_node(frame, domain, length(frame$graph$ids), length(frame$periods))
}

chain_graph <- function(size) {
  list(size = size, from = seq_len(size - 1), to = seq_len(size - 1) + 1L)
}

edgeless_graph <- function(size) {
  list(size = size, from = integer(), to = integer())
}

# The finest domain of some terms: "cell" if any varies in time, and otherwise "area".
finest_domain <- function(terms) {
  if (all(term_field(terms, "domain") == "area")) "area" else "cell"
}
