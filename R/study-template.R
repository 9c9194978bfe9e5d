# The steps in a simulated residual: the user's template, or a random one.

step_pattern <- rbind(c(1, 0, -1, 0), c(0, -1, 0, 1), c(-1, 0, 1, 0), c(0, 1, 0, -1))

# A matrix of -1, 0 and 1, with a column per period. The map is turned through a random
# angle and cut into 4 strips of 4 blocks, with equal numbers of areas. In each period the
# cuts between strips move on by a quarter of a strip. A map that carries a `template`
# keeps that instead.
step_template <- function(map, periods = 1) {
  if (!is.null(map$template)) {
    return(map$template[, seq_len(periods), drop = FALSE])
  }
  angle <- stats::runif(1, 0, 2 * pi)
  share <- function(values) (rank(values, ties.method = "first") - 0.5) / length(values)
  across <- share(map$points %*% c(cos(angle), sin(angle)))
  along <- drop(map$points %*% c(-sin(angle), cos(angle)))
  sign <- sample(c(-1, 1), 1)
  vapply(seq_len(periods) - 1, function(moves) {
    strip <- floor(4 * across + moves / 4)
    block <- floor(4 * stats::ave(along, strip, FUN = share))
    sign * step_pattern[cbind(strip %% 4 + 1, block + 1)]
  }, numeric(map_size(map)))
}

# The user's template as a matrix in the map's order; or NULL. `periods` are the numbers
# of columns that it may have.
read_template <- function(template, map, periods = 1) {
  if (is.null(template)) {
    return(NULL)
  }
  named <- if (is.matrix(template)) rownames(template) else names(template)
  ok <- are_numbers(template) && !is.null(named)
  check_that(ok, template, "template", "NULL or finite numbers named by area")
  if (!NCOL(template) %in% periods) {
    stop_input(c(
      "{.arg template} has {count_of(NCOL(template), 'column')}, but the design has
       {count_of(max(periods), 'period')}.",
      i = "Give a column for each period."
    ))
  }
  ids <- map$graph$ids
  named <- area_ids(named)
  wrong <- c(setdiff(ids, named), setdiff(named, ids), named[duplicated(named)])
  if (length(wrong) > 0) {
    stop_input(c(
      "{.arg template} and {.arg map} disagree on {name_areas(unique(wrong))}.",
      i = "Give one value for each area of the map."
    ))
  }
  matrix(template, length(ids))[match(ids, named), , drop = FALSE]
}
