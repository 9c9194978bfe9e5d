# Made-up exposures that are as smooth as a real one: see ?placebo_check.

# A unit is an area if the exposure is the same in all of an area's rows, failing that a
# cell, and failing that a row. Returns each row's unit.
exposure_units <- function(fit, term) {
  if (term %in% fit$exposure$pollutants) {
    return(match(fit$design$unit, unique(fit$design$unit)))
  }
  values <- fit$data[[term]]
  for (domain in c("area", "cell")) {
    node <- domain_node(fit, domain)
    if (all(values == values[match(node, node)])) return(match(node, unique(node)))
  }
  seq_along(values)
}

# What draw_placebo() needs: each row's `unit`, the units' first `rows` in order of their
# exposure, and how the exposure's normal scores vary.
placebo_law <- function(fit, term, points) {
  unit <- exposure_units(fit, term)
  first <- which(!duplicated(unit))
  values <- model_data(fit)[[term]][first]
  if (length(unique(values)) < 3) {
    stop_input(
      "{.field {term}} takes fewer than 3 values, so it has no smoothness to match."
    )
  }
  area <- fit$design$area[first]
  period <- fit$design$period[first]
  scores <- stats::qnorm((rank(values) - 0.5) / length(values))
  lasting <- stats::ave(scores, area)
  shared <- stats::ave(scores - lasting, period)
  local <- stats::ave(scores - lasting - shared, area, period)
  fullest <- period == which.max(tabulate(period))
  surface <- function(part, rows) {
    rows <- rows[!duplicated(area[rows])]
    c(
      list(sd = stats::sd(part)),
      fit_matern(part[rows], points[area[rows], , drop = FALSE])
    )
  }
  list(
    unit = unit, rows = first[order(values)], area = area, period = period,
    points = points, levels = area_levels(values, area, fit$graph),
    lasting = surface(lasting, seq_along(area)),
    shared = list(sd = stats::sd(shared), lag = lag_correlation(shared, 1, period)),
    local = c(surface(local, which(fullest)), lag = lag_correlation(local, area, period)),
    noise = stats::sd(scores - lasting - shared - local)
  )
}

# The `areas` that have an exposure, their mean `values`, and the edges between them.
area_levels <- function(values, area, graph) {
  areas <- sort(unique(area))
  ends <- cbind(match(graph$from, areas), match(graph$to, areas))
  list(
    areas = areas, values = unname(vapply(split(values, area), mean, 0)),
    ends = ends[stats::complete.cases(ends), , drop = FALSE]
  )
}

# Rearranging values makes them a little rougher than their surface, which would flatter a
# model. So this is the one of several `surfaces` that leaves neighbours most nearly as
# alike as they really are.
closest_surface <- function(surfaces, levels) {
  roughness <- function(values) {
    sum((values[levels$ends[, 1]] - values[levels$ends[, 2]])^2)
  }
  sorted <- sort(levels$values)
  gaps <- vapply(surfaces, function(surface) {
    placed <- sorted[rank(surface[levels$areas], ties.method = "first")]
    abs(roughness(placed) - roughness(levels$values))
  }, 0)
  surfaces[[which.min(gaps)]]
}

lag_correlation <- function(values, area, period) {
  earlier <- values[match(paste(area, period - 1), paste(area, period))]
  slope <- sum(values * earlier, na.rm = TRUE) / sum(earlier^2, na.rm = TRUE)
  if (is.finite(slope)) min(max(slope, -0.99), 0.99) else 0
}

# The `smoothness`, `range` and `nugget` share that maximise the restricted likelihood. On
# a large map that is of 500 areas: some spread over it, and the nearest to a few of
# those.
fit_matern <- function(values, points) {
  if (length(values) < 4 || stats::sd(values) < 1e-8) {
    return(list(smoothness = 0.5, range = 1, nugget = 1))
  }
  kept <- seq_along(values)
  if (length(kept) > 500) {
    spread <- sample(kept, 250)
    kept <- union(spread, vapply(spread[1:25], function(centre) {
      order(colSums((t(points) - points[centre, ])^2))[2:11]
    }, integer(10)))
  }
  distance <- as.matrix(stats::dist(points[kept, ]))
  fits <- lapply(c(0.5, 1.5, 2.5), function(smoothness) {
    read <- function(free) {
      list(
        smoothness = smoothness, range = max(distance) * stats::plogis(free[1]),
        nugget = max(stats::plogis(free[2]), 1e-6)
      )
    }
    deviance <- function(free) restricted_deviance(read(free), values[kept], distance)
    best <- stats::optim(c(-2.5, -2), deviance, control = list(reltol = 1e-4))
    list(law = read(best$par), deviance = best$value)
  })
  fits[[which.min(term_field(fits, "deviance"))]]$law
}

restricted_deviance <- function(law, values, distance) {
  correlation <- (1 - law$nugget) *
    matern_correlation(distance, law$range, law$smoothness)
  diag(correlation) <- 1
  root <- chol(correlation)
  white <- backsolve(root, cbind(1, values), transpose = TRUE)
  left <- sum(stats::lm.fit(white[, 1, drop = FALSE], white[, 2])$residuals^2)
  (length(values) - 1) * log(left) + 2 * sum(log(diag(root))) + log(sum(white[, 1]^2))
}

# For each row, the row whose real exposure it gets in one placebo.
draw_placebo <- function(law) {
  surface <- function(part) {
    sqrt(1 - part$nugget) * matern_surface(law, part$range, part$smoothness) +
      sqrt(part$nugget) * stats::rnorm(nrow(law$points))
  }
  # A matrix with a column per period, which is autoregressive.
  series <- function(part, draw) {
    columns <- list(draw())
    for (period in seq_len(max(law$period) - 1)) {
      columns[[period + 1]] <-
        part$lag * columns[[period]] + sqrt(1 - part$lag^2) * draw()
    }
    do.call(cbind, columns)
  }
  sized <- function(part, values) {
    if (part$sd > 1e-8 && stats::sd(values) > 0) part$sd * standardise(values) else 0
  }
  lasting <- closest_surface(lapply(1:10, \(k) surface(law$lasting)), law$levels)
  scores <- sized(law$lasting, lasting[law$area]) +
    sized(law$shared, series(law$shared, \() stats::rnorm(1))[law$period]) +
    sized(
      law$local, series(law$local, \() surface(law$local))[cbind(law$area, law$period)]
    ) +
    law$noise * stats::rnorm(length(law$area))
  law$rows[rank(scores, ties.method = "random")][law$unit]
}
