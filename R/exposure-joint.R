# One Gaussian prior for all the errors of exposure, estimated from their draws. The
# method is in docs/methods.md.
#
# The `law` makes the errors from sources. Its sparse matrices are kept as lists of `i`,
# `j` and `x`.
#   loadings  Unit x source. `x` has a column for each pollutant.
#   root      Lower triangular. It takes the sources to independent standard normals.
#   area      Each source's, as a position in `order`; 0 for one that all areas share.
#             The sources are sorted by it.
#   order     The areas that have units, each after one of its neighbours if it can be.
#   unit_area Each unit's position in that.

# `values` has a unit x draw matrix for each pollutant. `area` and `period` are by unit.
error_law <- function(values, area, period, graph) {
  rings <- earlier_rings(graph, sort(unique(area)))
  area <- match(area, rings$order)
  errors <- lapply(values, function(draws) draws - rowMeans(draws))
  scale <- do.call(cbind, lapply(errors, root_mean_squares))
  errors <- lapply(errors, function(error) error / pmax(root_mean_squares(error), 1e-300))
  patterns <- rowsum(do.call(cbind, lapply(values, rowMeans)), area) / tabulate(area)
  maps <- do.call(c, lapply(period_contrasts(area, period), function(contrast) {
    near <- lapply(rings$rings, function(ring) {
      ring <- ring[contrast$areas, contrast$areas, drop = FALSE]
      ring / pmax(Matrix::rowSums(ring), 1)
    })
    basis <- shared_basis(patterns[contrast$areas, , drop = FALSE])
    lapply(pollutant_axes(errors, contrast), function(axis) {
      law <- map_law(axis$map, near, basis)
      loadings <- triplets(contrast$spread %*% law$loadings)
      loadings$x <- loadings$x * outer(rep(1, length(loadings$i)), axis$shares) *
        unname(scale)[loadings$i, , drop = FALSE]
      shared <- ncol(law$loadings) - length(contrast$areas)
      list(
        loadings = loadings, root = triplets(Matrix::bdiag(diag(1, shared), law$root)),
        area = c(integer(shared), contrast$areas)
      )
    })
  }))
  c(join_sources(maps), list(order = rings$order, unit_area = area))
}

# Of each row of centred draws.
root_mean_squares <- function(errors) {
  sqrt(rowSums(errors^2) / (ncol(errors) - 1))
}

triplets <- function(matrix) {
  found <- Matrix::mat2triplet(matrix)
  kept <- found$x != 0
  list(i = found$i[kept], j = found$j[kept], x = found$x[kept])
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
  maps <- lapply(errors, \(error) as.matrix(Matrix::crossprod(contrast$measure, error)))
  stacked <- vapply(maps, c, c(maps[[1]]))
  pairs <- eigen(crossprod(stacked) / nrow(stacked), symmetric = TRUE)
  lapply(which(pairs$values > 1e-10), function(k) {
    shares <- pairs$vectors[, k]
    list(shares = shares, map = matrix(stacked %*% shares, length(contrast$areas)))
  })
}

# Orthonormal columns for the errors that all areas may share: one of level, and one of
# calibration for each pollutant.
shared_basis <- function(patterns) {
  decomposition <- qr(cbind(1, sweep(patterns, 2, colMeans(patterns))))
  qr.Q(decomposition)[, seq_len(decomposition$rank), drop = FALSE]
}

# A `map` of errors is its `loadings` times some shared sources, followed by one for each
# area, whose `root` is given. The shared ones make up whatever variance the areas' own
# fail to give along the `basis`, if that is more than sampling error.
map_law <- function(map, rings, basis) {
  scores <- crossprod(basis, map)
  law <- own_law(map, rings)
  excess <- function(law) {
    implied <- as.matrix(Matrix::solve(Matrix::t(law$root), law$sd * basis))
    white <- chol(crossprod(implied))
    ratios <- tcrossprod(backsolve(white, scores, transpose = TRUE)) / (ncol(map) - 1)
    pairs <- eigen(ratios, symmetric = TRUE)
    kept <- pairs$values > (1 + sqrt(ncol(basis) / ncol(map)) + sqrt(2 / ncol(map)))^2
    vectors <- pairs$vectors[, kept, drop = FALSE]
    list(
      loadings = basis %*% crossprod(white, vectors) %*%
        diag(sqrt(pairs$values[kept] - 1), sum(kept)),
      part = basis %*% crossprod(white, vectors) %*% ((1 - 1 / pairs$values[kept]) *
        crossprod(vectors, backsolve(white, scores, transpose = TRUE)))
    )
  }
  # What is shared would pass for dependence between neighbours, so the areas' own law is
  # fitted again without it.
  shared <- excess(law)
  for (round in seq_len(if (ncol(shared$loadings) > 0) 3 else 0)) {
    law <- own_law(map - shared$part, rings)
    shared <- excess(law)
  }
  list(loadings = cbind(shared$loadings, Matrix::Diagonal(x = law$sd)), root = law$root)
}

# Each area's `sd`, and the `root` of its standardised error's regression on the means of
# its earlier `rings`. One regression serves the whole map. Each area then has its own
# multiple of that, drawn towards 1 as far as sampling error explains the differences.
own_law <- function(map, rings) {
  sd <- root_mean_squares(map)
  sd <- pmax(sd, 1e-6 * max(sd), 1e-12)
  map <- map / sd
  means <- vapply(rings, function(ring) c(as.matrix(ring %*% map)), c(map))
  slopes <- zero_missing(qr.coef(qr(crossprod(means)), drop(crossprod(means, c(map)))))
  expected <- matrix(means %*% slopes, nrow(map))
  size <- pmax(rowSums(expected^2), 1e-12)
  gap <- rowSums(expected * map) / size - 1
  noise <- pmax(root_mean_squares(map - (1 + gap) * expected)^2, 1e-12) / size
  usable <- size > 1e-6
  spread <- stats::median(gap[usable]^2) / stats::qchisq(0.5, 1)
  between <- max(spread - stats::median(noise[usable]), 0, na.rm = TRUE)
  multiple <- 1 + usable * gap * between / (between + noise)
  left <- pmax(root_mean_squares(map - multiple * expected), 1e-3)
  regression <- multiple * Reduce(`+`, Map(`*`, rings, slopes))
  list(sd = sd, root = Matrix::tril((Matrix::Diagonal(nrow(map)) - regression) / left))
}

# The maps' sources as one set, sorted by area.
join_sources <- function(maps) {
  area <- term_field(maps, "area")
  place <- order(order(area))
  before <- cumsum(c(0, lengths(lapply(maps, `[[`, "area"))))
  gather <- function(part, element) lapply(maps, function(map) map[[part]][[element]])
  sources <- function(part, element) {
    place[unlist(Map(`+`, gather(part, element), before[seq_along(maps)]))]
  }
  list(
    loadings = list(
      i = unlist(gather("loadings", "i")), j = sources("loadings", "j"),
      x = do.call(rbind, gather("loadings", "x"))
    ),
    root = list(
      i = sources("root", "i"), j = sources("root", "j"), x = unlist(gather("root", "x"))
    ),
    area = sort(area)
  )
}

# Unit x source, for pollutant `k`.
law_loadings <- function(law, k) {
  Matrix::sparseMatrix(
    law$loadings$i, law$loadings$j, x = law$loadings$x[, k],
    dims = c(length(law$unit_area), length(law$area))
  )
}

law_root <- function(law) {
  Matrix::sparseMatrix(
    law$root$i, law$root$j, x = law$root$x, dims = rep(length(law$area), 2),
    triangular = TRUE
  )
}

# As `effects$errors`, from a matrix of draws of the sources.
source_errors <- function(law, sources) {
  lapply(seq_len(ncol(law$loadings$x)), function(k) {
    as.matrix(Matrix::tcrossprod(sources, law_loadings(law, k)))
  })
}
