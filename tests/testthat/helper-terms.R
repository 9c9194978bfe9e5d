# Simulated data for models of several terms: a 5 x 6 grid in five years.

grid_weights <- function() {
  w <- (as.matrix(stats::dist(expand.grid(1:5, 1:6))) == 1) + 0
  dimnames(w) <- rep(list(sprintf("z%02d", 1:30)), 2)
  w
}

# The responses are quantiles at an evenly spread sequence, so they need no seed.
grid_data <- function() {
  data <- expand.grid(
    id = sprintf("z%02d", 1:30), year = 2001:2005, stringsAsFactors = FALSE
  )
  row <- seq_len(nrow(data))
  area <- match(data$id, data$id)
  data$x <- 2 * sin(1.7 * row)
  data$z <- cos(row^2)
  data$e <- 60 + row %% 17
  data$council <- LETTERS[1 + (area - 1) %/% 5]
  data$sex <- c("f", "m")[1 + (row %/% 2) %% 2]
  data$age <- 10 * (1 + row %% 7)
  data$eta <- 0.25 * sin(1.5 * data$x) + 0.1 * data$z +
    0.2 * sin(3 * ((area - 1) %/% 5)) +
    0.1 * cos(area) + 0.04 * (data$year - 2003) + 0.06 * sin(row^3)
  data$y <- stats::qpois((row * 0.618034) %% 1, data$e * exp(data$eta))
  data
}

grid_fit <- function(right = ~x, field = field_none(), ..., data = grid_data(),
                     method = "laplace", draws = 500, left = y ~ offset(log(e))) {
  formula <- left
  formula[[3]] <- call("+", left[[3]], right[[2]])
  environment(formula) <- environment(right)
  fit_car(
    formula, data, grid_weights(), field, ...,
    area = "id", time = "year", method = method, chains = 2, draws = draws, seed = 1
  )
}

# The linear predictor's draws in `data`, less those in the fitted rows.
link_change <- function(fit, data) {
  link <- function(rows) far_out(stats::predict(fit, rows, "link", summary = FALSE))
  link(data) - link(grid_data())
}
