# Placebos drawn from a placebo_law(). On a long panel they would make a large matrix, of
# which a fit's checks need only a few columns and products. So they are kept in parts.

# A list of their `law`, `map` and `size`; a column for each of its `surfaces`, side by
# side, and of its `shared` course; and the model_reader() that is to `read` them.
draw_placebos <- function(law, map, size, cores = 1, read = read_plainly) {
  surfaces <- cpp_surfaces(
    map$graph, law$points, law$variances, size, cores, random_seed()
  )
  dim(surfaces) <- c(length(law$patterns), size)
  list(
    law = law, map = map, size = size, surfaces = surfaces,
    shared = like_course(law$shared, size), read = read
  )
}

# Series with the cosine spectrum of `course`, each cosine's size being drawn afresh. So
# they have its trend and its seasons, in either direction.
like_course <- function(course, replicates) {
  size <- length(course)
  factors <- matrix(stats::rnorm((size + 1) * replicates), size + 1)
  mirrored <- factors[c(seq_len(size + 1), rev(seq_len(size))[-size]), , drop = FALSE]
  series <- stats::mvfft(stats::fft(c(course, rev(course))) * mirrored, inverse = TRUE)
  Re(series)[seq_len(size), , drop = FALSE] / (2 * size)
}

# Matrix: a column for each of the first few placebos, and a row for each row of the data.
placebo_columns <- function(placebos, few = placebos$size) {
  law <- placebos$law
  node <- placebos$map$node
  cell <- node + nrow(law$patterns) * (law$occasion - 1L)
  placebos$read(vapply(seq_len(min(few, placebos$size)), function(k) {
    surfaces <- matrix(placebos$surfaces[, k], nrow(law$patterns))
    placebo <- cpp_product(
      cbind(surfaces[, seq_len(ncol(law$courses)), drop = FALSE], 1),
      rbind(t(law$courses), placebos$shared[, k]), 0
    )[cell]
    placebo + if (is.null(law$rest)) 0 else law$rest * surfaces[node, ncol(surfaces)]
  }, numeric(length(cell))))
}

# crossprod(placebo_columns(placebos), columns), without the first.
placebo_products <- function(placebos, columns) {
  law <- placebos$law
  columns <- placebos$read(columns, transposed = TRUE)
  tables <- cell_sums(columns, placebos$map, law$occasion)
  by_surface <- vapply(seq_along(tables), function(k) {
    rest <- if (!is.null(law$rest)) rowsum(law$rest * columns[, k], placebos$map$node)
    c(cpp_product(tables[[k]], law$courses, 0), rest)
  }, as.double(law$patterns))
  cpp_crossprod(placebos$surfaces, by_surface, 1) +
    crossprod(placebos$shared, do.call(cbind, lapply(tables, colSums)))
}
