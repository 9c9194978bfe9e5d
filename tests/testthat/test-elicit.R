# The neighbouring cells of a lattice, which is numbered down its columns.
lattice_pairs <- function(rows, columns, diagonal = FALSE) {
  cell <- matrix(seq_len(rows * columns), rows)
  cbind(
    c(cell[-1, ], cell[, -1], if (diagonal) cell[-1, -1]),
    c(cell[-rows, ], cell[, -columns], if (diagonal) cell[-rows, -columns])
  )
}

random_study <- function(n, periods, density) {
  ids <- sprintf("a%02d", seq_len(n))
  history <- expand.grid(id = ids, year = seq_len(periods), stringsAsFactors = FALSE)
  history$e <- runif(nrow(history), 30, 90)
  history$y <- 1 + rpois(nrow(history), history$e * exp(rnorm(n, 0, 0.4)))
  list(
    w = random_adjacency(ids, density), history = history,
    data = data.frame(id = ids, y = 50, e = 50, x = rnorm(n))
  )
}

elicit_study <- function(study, history = study$history, ...) {
  elicit_edges(y ~ offset(log(e)) + x, study$data, study$w, history, "id", "year", ...)
}

test_that("the order and determinants equal a dense evaluation of equation 3.6", {
  withr::local_seed(1)
  sizes <- c(swept(sample(5:14, 25, replace = TRUE), 7), 26)
  for (n in sizes) {
    study <- random_study(n, sample(1:4, 1), if (n > 20) 0.3 else runif(1, 0.15, 0.6))
    epsilon <- sample(c(1e-4, 1e-3, 0.1), 1)
    edges <- elicit_study(study, study$history[sample(nrow(study$history)), ], epsilon)
    log_ratios <- matrix(log(study$history$y / study$history$e), n)
    removed <- dense_elicitation(study$w, log_ratios, cbind(1, study$data$x), epsilon)
    ids <- study$data$id
    expect_equal(
      as.data.frame(edges), data.frame(from = ids[removed[, 1]], to = ids[removed[, 2]])
    )
    log_det <- vapply(0:nrow(removed), function(k) {
      dense_log_det(dense_extended(study$w, removed[seq_len(k), , drop = FALSE], epsilon))
    }, 0)
    expect_lt(max(abs(edges$log_det - log_det)), 1e-8)
  }
})

test_that("with a tiny epsilon and many pieces, the areas' numbering does not matter", {
  withr::local_seed(1)
  pairs <- lattice_pairs(50, 40)
  piece <- outer(1:50, 1:40, \(row, column) ifelse(row > 2, 0, (column + 1) %/% 2))
  pairs <- pairs[piece[pairs[, 1]] == piece[pairs[, 2]], ]
  for (case in swept(1:10, 2)) {
    data <- data.frame(y = 50, e = 50, x = rnorm(2000))
    history <- data.frame(y = rpois(2000, 50 * exp(rnorm(2000, 0, 0.1))), e = 50)
    removed <- function(rows) {
      edges <- suppressMessages(elicit_edges(
        y ~ offset(log(e)) + x, data[rows, ], matrix(match(pairs, rows), ncol = 2),
        history[rows, ], epsilon = 5e-8
      ))
      ends <- lapply(as.data.frame(edges), function(end) rows[as.integer(end)])
      paste(do.call(pmin, ends), do.call(pmax, ends))
    }
    expect_identical(removed(sample(2000)), removed(1:2000))
  }
})

# The score of every edge that is left after the first `removed` of `pairs`, from scratch.
fresh_scores <- function(pairs, removed, history, x) {
  gone <- seq_len(nrow(pairs)) <= removed
  left <- pairs[!gone, , drop = FALSE]
  linked <- seq_len(nrow(x)) %in% pairs[gone, ]
  q <- matrix(0, nrow(x), nrow(x))
  q[rbind(left, left[, 2:1])] <- -1
  diag(q) <- linked - rowSums(q) + 0.001
  beta <- solve(crossprod(x, q %*% x), crossprod(x, q %*% rowMeans(history)))
  residual <- history - drop(x %*% beta)
  tau2 <- mean(residual * (q %*% residual))
  inverse <- solve(q)
  apply(left, 1, function(ends) {
    change <- 1 - diag(1 + linked[ends])
    own <- residual[ends, ]
    log(det(diag(2) + change %*% inverse[ends, ends])) -
      2 * mean(own * (change %*% own)) / tau2
  })
}

# On a strip of 60 x 10 cells, with two periods of `history`. Checks some `steps`.
expect_best_removed <- function(x, history, steps = 1:1659) {
  pairs <- lattice_pairs(60, 10, diagonal = TRUE)
  data <- data.frame(y = 50, e = 50, x = x)
  history$year <- rep(1:2, each = 600)
  edges <- elicit_edges(y ~ offset(log(e)) + x, data, pairs, history, period = "year")
  order <- sapply(as.data.frame(edges), as.integer)
  log_ratios <- matrix(log(history$y / history$e), 600)
  for (removed in swept(sample(steps, 25), 4)) {
    scores <- fresh_scores(order, removed, log_ratios, cbind(1, x))
    expect_gt(scores[1], max(scores) - 1e-9)
  }
}

test_that("on a map too large to score every edge, the best is still removed", {
  withr::local_seed(1)
  along <- rep(1:60, 10)
  x <- rnorm(600) + along / 10
  y <- 1 + rpois(1200, 50 * exp(rnorm(600, 0, 0.2) + (along > 40) / 2))
  expect_best_removed(x, data.frame(y, e = 50))
})

test_that("the best is removed when others are very close behind", {
  withr::local_seed(1)
  turned <- function(half) c(half, rev(half))
  e <- 50 * exp(rnorm(1200, 0, 2e-9))
  history <- data.frame(y = turned(rpois(300, 50)), e)
  expect_best_removed(turned(rnorm(300)), history, steps = 2 * (10:100))
  stripes <- data.frame(y = rep(c(40, 60), each = 60), e)
  expect_best_removed(rep(c(1, 2, 3, 2, 1), each = 120), stripes)
})

test_that("a second thread changes nothing", {
  withr::local_seed(1)
  pairs <- lattice_pairs(60, 60)
  data <- data.frame(y = 50, e = 50, x = rnorm(3600))
  history <- data.frame(y = rpois(3600, 50 * exp(rnorm(3600, 0, 0.2))), e = 50)
  elicit <- function(cores) {
    elicit_edges(y ~ offset(log(e)) + x, data, pairs, history, cores = cores)
  }
  expect_identical(elicit(2), elicit(1))
  expect_error(elicit(0), "cores", class = "lcar_error")
})

test_that("Glasgow gives the reference edges and determinants", {
  edges <- glasgow_lcar_fit()$field$edges
  first <- head(as.data.frame(edges), 5)
  expect_equal(first$from, sprintf("S0200%04d", c(682, 984, 260, 1199, 1159)))
  expect_equal(first$to, sprintf("S0200%04d", c(684, 990, 261, 1201, 1162)))
  reference <- c(354.018937, 361.432764, 369.110087, 283.996586, -1.032084)
  expect_lt(max(abs(edges$log_det[c(0, 1, 100, 356, 712) + 1] - reference)), 1e-6)
  expect_output(print(edges), "712 edges between 271 areas, from 3 earlier periods")
})

test_that("ties go to the earlier edge", {
  data <- data.frame(y = c(10, 40, 10, 40, 10, 40), e = 20)
  pairs <- data.frame(from = c(5, 1, 3), to = c(6, 2, 4))
  edges <- elicit_edges(y ~ offset(log(e)), transform(data, y = 20), pairs, data)
  expect_equal(as.data.frame(edges)$from, c("1", "3", "5"))
})

test_that("a zero count adds a half to every count, and says so", {
  withr::local_seed(1)
  study <- random_study(10, 2, 0.4)
  study$history$y[3] <- 0
  expect_message(edges <- elicit_study(study), "zero count in row 3.*0.5")
  log_ratios <- matrix(log((study$history$y + 0.5) / study$history$e), 10)
  removed <- dense_elicitation(study$w, log_ratios, cbind(1, study$data$x), 0.001)
  expect_equal(as.data.frame(edges)$to, study$data$id[removed[, 2]])
})

test_that("an elicitation can stand in for the history, on its own map only", {
  withr::local_seed(1)
  study <- random_study(10, 2, 0.4)
  fit <- function(field, w = study$w) {
    short_fit(y ~ offset(log(e)) + x, study$data, w, field, area = "id")$draws
  }
  edges <- elicit_study(study)
  expect_identical(fit(field_lcar(edges)), fit(field_lcar(study$history, "year")))
  expect_refusal(fit(field_lcar(edges), chain_adjacency(study$data$id)), "another map")
  expect_refusal(field_lcar(edges, epsilon = 0.1), "elicited with 0.001")
  expect_refusal(field_lcar(edges, period = "month"), "already elicited")
})

test_that("a history that does not cover the areas is refused", {
  withr::local_seed(1)
  study <- random_study(6, 2, 0.5)
  history <- study$history
  with <- function(column, value) {
    history[[column]][2] <- value
    elicit_study(study, history)
  }
  expect_refusal(elicit_study(study, history[-8, ]), 'no row for "a02" in 2')
  expect_refusal(elicit_study(study, history[c(1:12, 4), ]), 'duplicate.*"a04".*row 13')
  expect_refusal(elicit_study(study, history[-3]), "`history` has no such column")
  expect_refusal(with("id", "zz"), '`history` has area "zz"')
  expect_refusal(with("y", NA), "`history` is missing in row 2")
  expect_refusal(with("y", -1), "`history` is negative in row 2")
  expect_refusal(with("e", 0), "zero in row 2")
  expect_refusal(with("year", NA), "missing in row 2")
  expect_refusal(elicit_study(study, transform(history, e = y)), "exactly")
  expect_refusal(field_lcar(history, "month"), "`period`")
  expect_refusal(field_lcar(), "`history` is missing")
  expect_refusal(
    short_fit(y ~ x, study$data, study$w, field_lcar(history), area = "id"),
    "Set `period`"
  )
})
