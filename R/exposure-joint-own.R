# The sources of joint errors that each area has to itself: see exposure-joint.R.

# The `loadings`, `root` and `area` of the areas' own sources, and their `size_variance`.
own_sources <- function(errors, contrasts, rings) {
  scale <- root_mean_squares(errors)
  errors <- errors / pmax(scale, 1e-300)
  maps <- do.call(c, lapply(contrasts, function(contrast) {
    near <- lapply(rings, function(ring) {
      ring <- ring[contrast$areas, contrast$areas, drop = FALSE]
      ring / pmax(Matrix::rowSums(ring), 1)
    })
    lapply(pollutant_axes(errors, contrast), function(axis) {
      law <- map_law(axis$map, near)
      spread <- contrast$spread %*% Matrix::Diagonal(x = law$sd)
      law$loadings <- Matrix::kronecker(cbind(axis$shares), spread)
      c(law, list(area = contrast$areas))
    })
  }))
  gather <- function(name) lapply(maps, `[[`, name)
  list(
    loadings = scale * do.call(cbind, gather("loadings")),
    root = Matrix::tril(Matrix::bdiag(gather("root"))), area = unlist(gather("area")),
    size_variance = size_variance(gather("white"))
  )
}

# The `order` of the `areas`, outwards from the first of each piece of the map. In that
# order, `rings` marks each one's earlier neighbours, and then those two steps away.
earlier_rings <- function(graph, areas) {
  size <- length(graph$ids)
  links <- Matrix::sparseMatrix(
    c(graph$from, graph$to), c(graph$to, graph$from), x = 1, dims = c(size, size)
  )[areas, areas, drop = FALSE]
  pairs <- triplets(links)
  neighbours <- split(pairs$i, factor(pairs$j, seq_along(areas)))
  rank <- integer(length(areas))
  placed <- 0
  for (start in seq_along(areas)) {
    front <- start[rank[start] == 0]
    while (length(front) > 0) {
      rank[front] <- placed + seq_along(front)
      placed <- placed + length(front)
      front <- unique(unlist(neighbours[front], use.names = FALSE))
      front <- front[rank[front] == 0]
    }
  }
  near <- links[order(rank), order(rank), drop = FALSE]
  far <- sign(near %*% near + near) - near
  list(order = areas[order(rank)], rings = lapply(list(near, far), function(ring) {
    Matrix::drop0(ring * 1) - Matrix::triu(ring)
  }))
}

# An area's errors are its mean over the periods, plus the difference between the two
# halves of those, plus that between the halves of each half, and so on. Each of these has
# the `areas` with units to make it; the matrix that will `measure` it in each; and the
# one that will `spread` it back over the units.
period_contrasts <- function(area, period) {
  contrast <- function(units, measure, spread) {
    areas <- sort(unique(area[units]))
    as_matrix <- function(x) {
      Matrix::sparseMatrix(
        units, match(area[units], areas), x = x, dims = c(length(area), length(areas))
      )
    }
    list(areas = areas, measure = as_matrix(measure), spread = as_matrix(spread))
  }
  count <- function(units, among) tabulate(area[among], max(area))[area[units]]
  halves <- function(units) {
    periods <- sort(unique(period[units]))
    if (length(periods) < 2) {
      return(NULL)
    }
    first <- period[units] <= periods[ceiling(length(periods) / 2)]
    before <- count(units, units[first])
    after <- count(units, units[!first])
    both <- before > 0 & after > 0
    c(
      if (any(both)) {
        list(contrast(
          units[both], ifelse(first, 1 / before, -1 / after)[both],
          (ifelse(first, after, -before) / (before + after))[both]
        ))
      },
      halves(units[first]), halves(units[!first])
    )
  }
  all <- seq_along(area)
  c(list(contrast(all, 1 / count(all, all), 1)), halves(all))
}

# The principal components of one contrast between the pollutants, less those that do not
# vary. Each has the pollutants' `shares` of it, and its `map`: area x draw.
pollutant_axes <- function(errors, contrast) {
  pollutants <- nrow(errors) / nrow(contrast$measure)
  maps <- Matrix::crossprod(contrast$measure, matrix(errors, nrow(contrast$measure)))
  maps <- array(as.matrix(maps), c(length(contrast$areas), pollutants, ncol(errors)))
  stacked <- matrix(aperm(maps, c(1, 3, 2)), ncol = pollutants)
  pairs <- eigen(crossprod(stacked) / nrow(stacked), symmetric = TRUE)
  lapply(which(pairs$values > 1e-10), function(k) {
    shares <- pairs$vectors[, k]
    list(shares = shares, map = matrix(stacked %*% shares, length(contrast$areas)))
  })
}

# Each area's `sd`; the `root` of its standardised error's regression on the means of its
# earlier `rings`; and the `white` errors that this leaves. One regression serves the
# whole map. Each area then has its own multiple of that, drawn towards 1 as far as
# sampling error explains the differences.
map_law <- function(map, rings) {
  sd <- root_mean_squares(map)
  sd <- pmax(sd, 1e-6 * max(sd), 1e-12)
  map <- map / sd
  means <- vapply(rings, function(ring) c(as.matrix(ring %*% map)), c(map))
  slopes <- ring_slopes(means, c(map))
  expected <- matrix(means %*% slopes, nrow(map))
  size <- pmax(rowSums(expected^2), 1e-12)
  gap <- rowSums(expected * map) / size - 1
  noise <- pmax(root_mean_squares(map - (1 + gap) * expected)^2, 1e-12) / size
  usable <- size > 1e-6
  spread <- stats::median(gap[usable]^2) / stats::qchisq(0.5, 1)
  between <- max(spread - stats::median(noise[usable]), 0, na.rm = TRUE)
  multiple <- 1 + usable * gap * between / (between + noise)
  left <- pmax(root_mean_squares(map - multiple * expected), 1e-3)
  links <- lapply(rings, triplets)
  gather <- function(name) c(seq_along(sd), unlist(lapply(links, `[[`, name)))
  pulls <- Map(function(link, slope) slope * multiple[link$i] * link$x, links, slopes)
  entries <- c(rep(1, length(sd)), -unlist(pulls)) / left[gather("i")]
  root <- Matrix::sparseMatrix(gather("i"), gather("j"), x = entries)
  list(sd = sd, root = root, white = (map - multiple * expected) / left)
}

# The outer ring has most of the links. So it is left out if it explains under 0.2% of the
# variance that the inner one leaves.
ring_slopes <- function(means, values) {
  products <- crossprod(means)
  sums <- drop(crossprod(means, values))
  both <- zero_missing(qr.coef(qr(products), sums))
  inner <- c(zero_missing(sums[1] / products[1]), 0)
  gain <- sum((both - inner) * sums)
  if (gain > 0.002 * (sum(values^2) - sum(inner * sums))) both else inner
}

# Each draw has its own value of the first stage's variances. So the mean squares of two
# halves of a map's `white` errors, which the law takes to be independent, rise and fall
# together.
size_variance <- function(white) {
  white <- Filter(function(map) nrow(map) > 1, white)
  covariances <- vapply(white, function(map) {
    half <- 1 + (seq_len(nrow(map)) > nrow(map) / 2)
    stats::cov(t(rowsum(map^2, half) / tabulate(half)))[1, 2]
  }, 0)
  log1p(max(stats::weighted.mean(covariances, vapply(white, nrow, 0)), 0, na.rm = TRUE))
}
