# Drawing terms forward, and for new groups. The rules are stated in ?predict.lcar_fit.

# The fit with effects for the nodes in its design that lie beyond the fitted ones.
with_future <- function(fit) {
  for (term in Filter(Negate(reads_only_covariates), fit$terms)) {
    node <- fit$design$z[[term$name]]$node
    fitted <- nrow(term[["basis"]]) %||% ncol(fit$effects$values[[term$name]])
    if (any(node > fitted)) fit <- with_future_nodes(fit, term, node)
  }
  fit
}

# The new steps are renumbered to follow the fitted ones without gaps.
with_future_nodes <- function(fit, term, node) {
  past <- node_draws(fit, term)
  width <- copy_count(term) * if (term$domain == "cell") length(fit$graph$ids) else 1
  fitted <- ncol(past) / width
  step <- (node - 1) %/% width + 1
  future <- sort(unique(step[step > fitted]))
  forecast <- term_forecaster(term, fit)
  gaps <- diff(c(fitted, future))
  later <- matrix(0, nrow(past), width * length(future))
  for (draw in seq_len(nrow(past))) {
    later[draw, ] <- forecast(matrix(past[draw, ], ncol = fitted), gaps, draw)
  }
  fit$effects$values[[term$name]] <- cbind(past, later)
  fit$terms[[term$name]]$basis <- NULL
  renumbered <- match(step, c(seq_len(fitted), future))
  fit$design$z[[term$name]]$node <- node + (renumbered - step) * width
  fit
}

# A forecaster goes from one draw's node x step matrix to the like for later steps, which
# are `gaps` apart. This one serves a term whose prior defines no forecast.
walk_forward <- function(past, gaps, draw) {
  changes <- diff(t(past))
  shared <- rowMeans(changes)
  sds <- sqrt(c(mean(shared^2), mean((changes - shared)^2)))
  state <- past[, ncol(past)]
  vapply(gaps, function(gap) {
    step <- sds[1] * stats::rnorm(1) + sds[2] * stats::rnorm(nrow(past))
    state <<- state + sqrt(gap) * step
    state
  }, state)
}

# The kept draws of the square root of a term's variance.
term_sd <- function(term, fit) {
  sqrt(drop(kept_coefficients(fit, term$names[1])))
}

graph_laplacian <- function(graph) {
  w <- graph_matrix(graph)
  dimnames(w) <- list(NULL, NULL)
  Matrix::forceSymmetric(Matrix::Diagonal(x = Matrix::rowSums(w)) - w)
}

# `size` columns whose precision has the sparse Cholesky factor `root`.
correlated_normals <- function(root, size) {
  white <- matrix(stats::rnorm(nrow(root) * size), nrow(root))
  permuted <- Matrix::solve(root, white, system = "Lt")
  as.matrix(Matrix::solve(root, permuted, system = "Pt"))
}
