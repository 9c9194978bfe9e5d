# Data that can be read, but that are probably not what the user means.

# The numbers that files use for "no data". So are any beyond 1e19.
no_data_codes <- c(
  -c(9, 99, 99.9, 999, 999.9, 9999, 99999, 999999, 32767, 32768, 2^31 - 1, 2^31),
  255, 999, 999.9, 9999, 99999, 999999, 32767, 65535, 2^31 - 1, 2^32 - 1
)

# Such a code among measurements is far from them all, or is the only negative value.
# `complain` is stop_input or warn_user.
check_no_data <- function(values, name, where, complain) {
  if (!is.numeric(values) || NCOL(values) > 1) {
    return(invisible())
  }
  values <- as.double(plain_column(values))
  wild <- which(values <= -9 | values >= 255)
  size <- abs(values[wild])
  is_code <- size > 1e19 & is.finite(size) | round(values[wild], 3) %in% no_data_codes
  coded <- wild[is_code]
  rest <- values[-coded]
  rest <- rest[is.finite(rest)]
  if (length(coded) == 0 || length(unique(rest)) < 5) {
    return(invisible())
  }
  beyond <- pmax(values[coded] - max(rest), min(rest) - values[coded])
  far <- beyond > 3 * diff(range(rest)) & abs(values[coded]) > 3 * max(abs(rest))
  rows <- coded[far | values[coded] < 0 & min(rest) >= 0]
  if (length(rows) > 0) {
    complain(c(
      "{.field {name}} in {.arg {where}} is {enumerate(signif(unique(values[rows]), 7))}
       in {name_rows(rows)}, which looks like a code for no data: its other values run
       from {signif(min(rest), 3)} to {signif(max(rest), 3)}.",
      i = "Make those missing (NA), and fill them in or drop their rows."
    ))
  }
}

# A table made from records of cases has no row where there were none. Poisson counts with
# so many ones and twos would have at least ones^2 / (2 twos) zeros (Chao 1984).
check_zeros_present <- function(design) {
  y <- design$y[!is.na(design$y) & (design$trials %||% 2) > 1]
  expected <- sum(y == 1)^2 / (2 * (sum(y == 2) + 1))
  if (!any(y == 0) && expected >= 10) {
    warn_user(c(
      "No count in {.arg data} is zero, although {format_count(sum(y == 1))} are 1. If the
       rows with no cases were left out, every risk will be too high.",
      i = "Add a row with a count of zero for each area, period and stratum without one."
    ))
  }
}

# Neighbours are near each other, and a map is not a line.
check_positions <- function(points, graph) {
  if (nrow(points) < 30 || length(graph$from) < nrow(points) / 2) {
    return(invisible())
  }
  axes <- stats::prcomp(points)
  # One axis alone may be wrong. In standard units, random pairs differ by a variance of
  # 2.
  white <- sweep(axes$x, 2, axes$sdev, `/`)
  is_wide <- axes$sdev[2] > 0.3 * axes$sdev[1]
  worst <- if (is_wide) svd(white[graph$from, ] - white[graph$to, ], 0, 0)$d[1]^2 else 0
  fault <- if (worst > 1.4 * length(graph$from) ||
    is_scattered(points, graph$from, graph$to)) {
    "neighbours are hardly nearer than other areas. Check that each row has its own area's
     position"
  } else if (axes$sdev[2] < 0.02 * axes$sdev[1] &&
    length(graph$from) > 1.6 * nrow(points)) {
    "the areas lie on a line. Check that one column does not repeat the other, and that
     both are in the same units"
  }
  if (!is.null(fault)) {
    warn_user(paste0("The {.arg coordinates} contradict the graph: ", fault, "."))
  }
}

# Numbers that could be degrees, and that are too far from zero to be made up or
# projected.
report_possible_degrees <- function(points) {
  if (all(points %% 0.5 == 0) || max(abs(points)) > 360) {
    return(invisible())
  }
  least <- apply(abs(points), 2, min)
  most <- apply(abs(points), 2, max)
  if (any(most < 85 & least > pmax(10, (most - least) / 2))) {
    inform_user(c(
      "The {.arg coordinates} could be degrees, but are taken as distances on a
       plane. Degrees would stretch the map.",
      i = "If they are, name the columns {.field longitude} and {.field latitude}, or give
           the shapes their coordinate system."
    ))
  }
}

# Points to mixture() if plain covariates are nearly collinear.
report_collinear <- function(frame) {
  plain <- intersect(plain_names(frame$formula[[3]]), names(linear_variables(frame)))
  plain <- intersect(plain, setdiff(names(frame$data), frame$time))
  x <- frame$design$x
  x <- x[, colnames(x) %in% c(plain, own_pollutants(frame)), drop = FALSE]
  if (ncol(x) < 2 || nrow(x) < 30) {
    return(invisible())
  }
  alike <- abs(suppressWarnings(stats::cor(x))) * upper.tri(diag(ncol(x)))
  alike[is.na(alike)] <- 0
  pair <- colnames(x)[arrayInd(which.max(alike), dim(alike))]
  highest <- alike[pair[1], pair[2]]
  if (highest > 0.9 && highest < 1 - 1e-9) {
    inform_user(c(
      "{.field {pair}} are nearly collinear (correlation {format_fixed(highest, 2)} in
       size), so their separate effects are poorly known.",
      i = "If they are pollutants, {.code mixture({toString(pair)})} estimates their joint
           effect, and steadies each one's. See {.help exposure_terms}."
    ))
  }
}
