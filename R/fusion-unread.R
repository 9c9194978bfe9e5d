# Predicting a period in which the monitors have no readings.

# Logical matrix: pollutant x period.
has_readings <- function(fit) {
  do.call(rbind, lapply(fit$pollutants, function(pollutant) {
    seq_along(fit$periods) %in% fit$period[!is.na(pollutant$y)]
  }))
}

# The draws of the `parameters`, in which each of the `wanted` periods without readings
# has the variances of the nearest periods that have some.
with_bridged_variances <- function(fit, parameters, wanted) {
  read <- which(colSums(has_readings(fit)) > 0)
  unread <- sort(setdiff(wanted, read))
  if (length(unread) > 0) {
    inform_user(c(
      "The monitors have no readings in {enumerate(period_labels(fit)[unread])}.",
      i = "The coefficients there follow the other periods', and the variance is
           interpolated from the nearest."
    ))
  }
  names <- fusion_variables(fit)$variances
  for (period in unread) {
    before <- c(rev(read[read < period]), read)[1]
    after <- c(read[read > period], before)[1]
    share <- if (after > before) (period - before) / (after - before) else 0
    parameters[, names[, period]] <-
      parameters[, names[, before]]^(1 - share) * parameters[, names[, after]]^share
  }
  parameters
}

check_unread_periods <- function(values, cells, fit) {
  period <- rep_len(cells$period, nrow(values))
  unread <- which(!has_readings(fit), arr.ind = TRUE)
  for (k in which(unread[, 2] %in% period)) {
    own <- matrix(
      values[period == unread[k, 2], unread[k, 1]], sum(cells$period == unread[k, 2])
    )
    means <- colMeans(own)
    if (all(means > 0) && mean(means) > 2 * stats::median(means)) {
      stop_input(c(
        "{.field {names(fit$pollutants)[unread[k, 1]]}} has no readings in
         {period_labels(fit)[unread[k, 2]]}, and the other periods say too little about
         it: a few draws would swamp its mean.",
        i = "Leave that period out of {.arg grid}, or give {.arg tau2} a firmer prior in
             {.fn fusion_priors}."
      ))
    }
  }
}
