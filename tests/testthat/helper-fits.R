# Fits shared by the tests of results and plots, each made once on first use.

# Many tests fit a model that is wrong for their data, to test something else. So a fit
# checks itself only in a test that asks for that.
fit_car <- lcar::fit_car
formals(fit_car)$check <- FALSE

fit_once <- function(make) {
  fit <- NULL
  function() {
    if (is.null(fit)) fit <<- make()
    fit
  }
}

# Hides the warnings that errors of exposure, or monitors' residuals, are not as the model
# assumes.
despite_errors <- function(code) {
  suppressWarnings(code, classes = c("lcar_draws_warning", "lcar_persistence_warning"))
}

# Hides the note that some areas have no rows.
short_fit <- function(..., chains = 2, draws = 200) {
  suppressMessages(
    fit_car(..., chains = chains, warmup = 200, draws = draws, cores = 1, seed = 1),
    classes = "lcar_message"
  )
}

glasgow_2011 <- function() {
  lcar::glasgow[lcar::glasgow$year == 2011, ]
}

glasgow_fit <- function(field) {
  fit_car(
    observed ~ offset(log(expected)) + pm10 + jsa, glasgow_2011(),
    lcar::glasgow_neighbours, field,
    area = "zone", seed = 1
  )
}

glasgow_lcar_fit <- fit_once(function() {
  history <- lcar::glasgow[lcar::glasgow$year %in% 2008:2010, ]
  glasgow_fit(field_lcar(history, period = "year"))
})

glasgow_plain_fit <- fit_once(function() glasgow_fit(field_none()))

# Areas a to f form a 3 x 2 grid (a, b, c along the bottom), and g is an island.
patchy_weights <- function() {
  weights <- matrix(0, 7, 7, dimnames = list(letters[1:7], letters[1:7]))
  weights[cbind(c(1, 2, 4, 5, 1, 2, 3), c(2, 3, 5, 6, 4, 5, 6))] <- 1
  weights + t(weights)
}

patchy_map <- function() {
  square <- function(x, y) {
    sf::st_polygon(list(cbind(x + c(0, 1, 1, 0, 0), y + c(0, 0, 1, 1, 0))))
  }
  squares <- Map(square, c(0:2, 0:2, 5), c(0, 0, 0, 1, 1, 1, 0))
  sf::st_sf(id = letters[1:7], geometry = sf::st_sfc(squares))
}

# Rows out of order, with repeated areas, a zero count and two missing ones.
# Area c has no rows, and area f has no response.
patchy_data <- function() {
  data.frame(
    id = c("e", "a", "g", "b", "a", "f", "d", "e", "b", "d", "g", "a"),
    y = c(31, 12, 25, 0, 18, NA, 9, 40, 7, NA, 19, 15),
    e = c(20, 15, 22, 2, 16, 10, 12, 30, 9, 14, 21, 11),
    x = c(1.2, -0.4, 0.3, -1.5, 0.1, 0.8, -0.9, 1.6, -0.2, 0.5, -0.6, 0.9),
    urban = c(1, 0, 0, 1, 1, 0, 0, 1, 0, 1, 1, 0),
    band = ordered(rep(c("low", "mid", "high"), 4), c("low", "mid", "high"))
  )
}

patchy_fit_of <- function(formula, field = field_bym(), ..., data = patchy_data()) {
  short_fit(formula, data, patchy_weights(), field, area = "id", ...)
}

patchy_fit <- fit_once(function() patchy_fit_of(y ~ offset(log(e)) + x))

# A fit with a row per area, matched by position.
positional_fit <- fit_once(function() {
  short_fit(y ~ offset(log(e)) + x, patchy_data()[1:7, ], unname(patchy_weights()))
})

expect_refusal <- function(code, pattern) {
  testthat::expect_error(code, pattern, class = "lcar_error")
}

# The patchy map in 2001, 2002 and 2004, last row first. Area a has three times the
# risk throughout, and area f in 2002 only. Area c has no row in 2001.
panel_data <- function() {
  data <- expand.grid(
    id = letters[1:7], year = c(2001L, 2002L, 2004L),
    stringsAsFactors = FALSE, KEEP.OUT.ATTRS = FALSE
  )
  data$x <- sin(1:21)
  data$e <- 400 + 10 * (1:21)
  raised <- data$id == "a" | (data$id == "f" & data$year == 2002)
  data$y <- round(data$e * exp(0.1 * data$x + 0.03 * cos(5 * 1:21)) * (1 + 2 * raised))
  data[c(21:4, 2:1), ]
}

panel_fit_of <- function(field, formula = y ~ offset(log(e)) + x, data = panel_data()) {
  suppressMessages(classes = "lcar_message", fit_car(
    formula, data, patchy_weights(), field,
    area = "id", time = "year", method = "laplace", draws = 100, cores = 1, seed = 1
  ))
}

panel_fit <- fit_once(function() panel_fit_of(field_st_adaptive()))

separable_fit <- fit_once(function() panel_fit_of(field_st_adaptive(separable = TRUE)))

# Matrix: a row per kept draw and a column per area, or per cell, of the summed effects.
effect_draws <- function(fit, nodes = TRUE) {
  table_draws(fit, cell_table(fit, fit$terms))[, nodes, drop = FALSE]
}
