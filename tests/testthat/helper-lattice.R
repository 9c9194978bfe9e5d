lattice_points <- function(side = 14) {
  data.frame(id = sprintf("a%03d", seq_len(side^2)), expand.grid(1:side, 1:side))
}

lattice_weights <- function(side = 14) {
  points <- lattice_points(side)
  w <- (as.matrix(stats::dist(points[-1])) == 1) + 0
  structure(w, dimnames = list(points$id, points$id))
}

# Simulated counts, whose residual is a smooth wave of size `wave`.
lattice_fit <- function(wave, field = field_none(), years = 1, ..., effect = 0,
                        time = "year", check = FALSE) {
  points <- lattice_points()
  data <- merge(points, data.frame(year = seq_len(years)))
  row <- seq_len(nrow(data))
  data$x <- sin(data$Var1 / 3) + cos(data$Var2 / 4) + 0.05 * sin(row^2) + 0.1 * data$year
  risk <- exp(wave * sin((data$Var1 + data$Var2) / 4) + effect * data$x)
  data$y <- withr::with_seed(1, stats::rpois(nrow(data), 100 * risk))
  if (is.function(field)) field <- field(data)
  fit_car(
    y ~ x, data, lattice_weights(), field, ...,
    area = "id", time = time, chains = 1, draws = 500, seed = 1, check = check
  )
}

# Simulated counts on a lattice of side 10, over six years. The exposure falls at a rate
# that is smooth over the map. `risk` gives the log risks from the data.
trending_panel <- function(risk, expected = 200) {
  data <- merge(lattice_points(10), data.frame(year = 1:6))
  withr::with_seed(2, {
    data$x <- sin(data$Var1 / 2) - data$year * (0.3 + 0.1 * cos(data$Var2 / 2)) +
      stats::rnorm(600, 0, 0.02)
    data$y <- stats::rpois(600, expected * exp(risk(data)))
  })
  data
}

trending_fit <- function(data, field, formula = y ~ x, time = "year", ...) {
  fit_car(
    formula, data, lattice_weights(10), field, ...,
    area = "id", time = time, chains = 1, cores = 1, seed = 1
  )
}
