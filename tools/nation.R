# Simulated counts on a national graph, for the benchmarks and the validation.

# The 0-1 matrix of the `edges`, between the areas `ids`.
edge_matrix <- function(edges, ids) {
  ends <- lapply(edges[c("from", "to")], match, ids)
  Matrix::sparseMatrix(unlist(ends), unlist(rev(ends)), x = 1, dims = rep(length(ids), 2))
}

# Noise, averaged with its neighbours in `w` so many times, with an SD of 1.
smooth_noise <- function(w, passes) {
  values <- stats::rnorm(nrow(w))
  for (pass in seq_len(passes)) {
    values <- (values + as.vector(w %*% values)) / (1 + Matrix::rowSums(w))
  }
  values / stats::sd(values)
}

# The exposure and the residual risk are smooth, and the risk has steps. Expected counts
# are 30 to 70 an area. Years 1 to 3 can serve as history.
simulate_nation <- function(edges, island, years) {
  set.seed(1)
  ids <- sort(c(unique(unlist(edges)), island))
  w <- edge_matrix(edges, ids)
  smooth <- function(passes) smooth_noise(w, passes)
  pm10 <- 13 + 2 * smooth(30)
  lasting <- 0.15 * smooth(3) + 0.3 * (smooth(20) > 1) + stats::rnorm(length(ids), 0, 0.1)
  expected <- stats::runif(length(ids), 30, 70)
  do.call(rbind, lapply(seq_len(years), function(year) {
    residual <- lasting + 0.08 * smooth(1)
    observed <- stats::rpois(length(ids), expected * exp(0.02 * (pm10 - 13) + residual))
    data.frame(zone = ids, year, observed, expected, pm10, residual)
  }))
}
