# The cases of the clustered field and of within-area exposure: see helper-cases.R.

# LCAR_STRESS raises the share of the jumps and splits, which are seldom accepted on this
# map.
clustered_case <- function(groups, stress = as.integer(Sys.getenv("LCAR_STRESS", "4"))) {
  w <- case_map()
  field <- field_clustered(
    groups, prior_inv_gamma(4, 0.15), intercept_sd = 0.7, max_delta = 3
  )
  list(field = field, settings = list(stress = stress, draws = 60), prior = function() {
    hyper <- c(
      tau2 = draw_inv_gamma() / 4, rho = stats::runif(1), delta = stats::runif(1, 0, 3)
    )
    penalty <- hyper[["delta"]] * (seq_len(groups) - (groups + 1) / 2)^2
    labels <- sample(groups, 12, replace = TRUE, prob = exp(-penalty))
    # One of two classes is empty once in 2,000 times, which is too seldom for a z-score.
    list(
      hyper = c(hyper, occupied = if (groups > 2) length(unique(labels))),
      covariance = hyper[["tau2"]] * solve(dense_leroux(w, hyper[["rho"]])),
      mean = sort(stats::rnorm(groups, 0, 0.7))[labels]
    )
  })
}

# Five cells an area, whose spread grows from one area to the next.
case_cells <- function() {
  cell <- 1:60
  data.frame(id = letters[1:12], no2 = cos(cell^2) * (1:12) / 4, people = cell %% 7)
}

# Equation 6, a row for each of `alpha` and a column per area.
dense_aggregate <- function(cells, alpha) {
  vapply(split(cells, cells$id), function(own) {
    log(drop(exp(outer(alpha, own$no2)) %*% own$people) / sum(own$people))
  }, alpha)
}

with_cells <- function(case) {
  cells <- case_cells()
  case$exposure <- exposure_within(cells, "no2", "people")
  case$added <- function(beta, design) {
    aggregate <- matrix(dense_aggregate(cells, beta[, 3]), nrow(beta))
    aggregate[, design$area, drop = FALSE] - outer(beta[, 3], design$x[, 3])
  }
  case
}

local_cases <- function() {
  list(
    clustered = clustered_case(5), within_bym = with_cells(spatial_cases()$bym),
    within_clustered = with_cells(clustered_case(2))
  )
}
