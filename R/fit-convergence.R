# The convergence rule, and how much longer to sample when it is not yet met.

max_rhat <- 1.01
min_ess <- 400

# Data frame with a row per variable of an iteration x chain x variable array:
# `rhat`, `ess_bulk`, `ess_tail`, and whether they meet the rule (`converged`). Those
# named in `discrete` take few values.
diagnose <- function(draws, discrete = NULL) {
  variables <- dimnames(draws)[[3]]
  table <- vapply(variables, function(variable) {
    diagnose_variable(matrix(draws[, , variable], nrow(draws)), variable %in% discrete)
  }, c(rhat = 0, ess_bulk = 0, ess_tail = 0))
  table <- data.frame(variable = variables, t(table), row.names = NULL)
  met <- table$rhat <= max_rhat & pmin(table$ess_bulk, table$ess_tail) >= min_ess
  table$converged <- met %in% TRUE
  table
}

diagnose_fit <- function(fit) {
  diagnose(
    fit$draws, c(discrete_names(fit[["terms"]]), if (!is.null(fit[["places"]])) "range")
  )
}

# A discrete parameter may hold all its mass at one value. Any other that never moves is
# stuck, and its diagnostics are NA. posterior warns when it caps the ESS of antithetic
# chains, which is no fault.
diagnose_variable <- function(x, discrete) {
  if (discrete && all(x == x[1])) {
    return(c(1, length(x), length(x)))
  }
  suppressWarnings(c(posterior::rhat(x), posterior::ess_bulk(x), tail_ess(x)))
}

# A discrete parameter with over 5% of its mass at its largest value has no
# upper tail, and posterior::ess_tail() is NA. The other tail is then used.
tail_ess <- function(x) {
  tails <- posterior::ess_quantile(x, c(0.05, 0.95), names = FALSE)
  if (all(is.na(tails))) posterior::ess_basic(x) else min(tails, na.rm = TRUE)
}

# The number of draws per chain to reach before looking again. No more than the present
# number means stop. R-hat is too noisy to say how many more are needed, so only the
# shortfall in ESS does.
next_draws <- function(table, draws, cap) {
  if (all(table$converged)) {
    return(draws)
  }
  shortfall <- min_ess / min(table$ess_bulk, table$ess_tail)
  growth <- if (is.na(shortfall)) 4 else min(max(1.1 * shortfall, 1.25), 4)
  min(ceiling(growth * draws / 50) * 50, cap)
}
