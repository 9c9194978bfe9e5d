# The methods that emmeans calls: see ?ecosystem.

# "count", "zero" or "whole", from the names that glmmTMB, pscl and brms users know.
emmeans_part <- function(fit, component = NULL, mode = NULL, dpar = NULL, ...) {
  parts <- c(
    cond = "count", count = "count", mu = "count", zi = "zero", zero = "zero",
    response = "whole"
  )
  name <- component %||% mode %||% dpar %||% "cond"
  check_choice(name, names(parts), "component")
  if (!has_zeros(fit) && parts[[name]] == "zero") {
    stop_input("This {.arg component} is for a fit with the family {.fn zero_inflated}.")
  }
  if (has_zeros(fit)) parts[[name]] else "count"
}

#' @exportS3Method emmeans::recover_data
recover_data.lcar_fit <- function(object, data = NULL, ...) { # nolint: object_name.
  fit <- check_fit(object, "object")
  # emmeans shows a string from here as its error.
  if (!is.null(fit$design[["panel"]])) {
    return(paste(
      "A reference grid has no areas or periods, so it cannot hold lags or area means.",
      "Use relative_risk(), exposure_response() or predict()."
    ))
  }
  # emmeans hides an error from here behind one of its own, so emm_basis() raises it.
  part <- tryCatch(emmeans_part(fit, ...), lcar_error = \(error) "count")
  zero <- fit$design[["excess"]]$terms
  own <- if (part == "zero") zero else stats::delete.response(fit$design$terms)
  formula <- stats::formula(own)
  smoothed <- gather_variables(Filter(reads_only_covariates, fit$terms), "variables")
  others <- c(
    if (part != "zero") c(smoothed, lapply(fit$exposure$pollutants, as.name)),
    if (part == "whole") lapply(zero_covariates(fit), as.name)
  )
  for (variable in others) formula[[2]] <- call("+", formula[[2]], variable)
  data <- data %||% model_data(fit)
  options <- list(...)
  options$params <- setdiff(all.vars(formula), names(data))
  # A basis such as poly() keeps the constants that it was fitted with.
  terms <- stats::terms(formula)
  variables <- name_variables(as.list(attr(terms, "variables"))[-1])
  fitted <- c(terms_variables(own, "all"), variables)[names(variables)]
  attr(terms, "predvars") <- as.call(c(quote(list), unname(fitted)))
  # emmeans takes any call on the left of the call's formula for a transformation.
  shown <- fit$formula
  if (family_record(fit$family)$counts) shown[[2]] <- quote(response)
  arguments <- list(call("fit_car", formula = shown), terms, NULL, data = data)
  do.call(emmeans::recover_data, c(arguments, options), quote = TRUE)
}

#' @exportS3Method emmeans::emm_basis
emm_basis.lcar_fit <- function(object, trms, xlev, grid, ...) { # nolint: object_name.
  fit <- check_fit(object, "object")
  part <- emmeans_part(fit, ...)
  count <- if (part != "zero") count_basis(fit, grid)
  zero <- if (part != "count") {
    x <- zero_design(fit, grid, "at", FALSE)$x
    list(X = x, post.beta = parameter_draws(fit, zero_names(fit)), link = "logit")
  }
  basis <- if (part == "whole") whole_basis(count, zero) else count %||% zero
  misc <- if (link_record(basis$link)$ratio) list(tran = basis$link, inv.lbl = "response")
  if (part == "whole") misc$predict.type <- "response"
  if (part == "count" && has_zeros(fit)) {
    misc$initMesg <- "These are of the count part alone: see ?lcar::ecosystem"
  }
  c(basis[c("X", "post.beta")], list(
    bhat = unname(colMeans(basis$post.beta)), V = stats::cov(basis$post.beta),
    nbasis = matrix(NA), dffun = function(k, dfargs) Inf, dfargs = list(),
    misc = as.list(misc)
  ))
}

# The family's predictor on the `grid` is `X` times the draws in `post.beta`.
count_basis <- function(fit, grid) {
  smooths <- Filter(reads_only_covariates, fit$terms)
  rows <- list(
    values = variables_in(fit, model_variables(fit, smooths), grid, "at"),
    area = rep(1L, nrow(grid)), where = "at"
  )
  design <- rows_design(fit, rows, grid, smooths)
  curves <- lapply(
    unname(design$z), \(z) z$basis[z$node, , drop = FALSE] * (z$weight %||% 1)
  )
  draws <- c(
    list(parameter_draws(fit, coefficient_names(fit))),
    unname(fit$effects$every[names(smooths)])
  )
  list(
    X = do.call(cbind, c(list(design$x), curves)), post.beta = do.call(cbind, draws),
    link = fit$family$link
  )
}

# The logarithm of the whole mean is not linear, so each row of the grid has its own
# draws.
whole_basis <- function(count, zero) {
  predictor <- function(basis) tcrossprod(basis$post.beta, basis$X)
  draws <- predictor(count) + stats::plogis(-predictor(zero), log.p = TRUE)
  list(X = diag(ncol(draws)), post.beta = unname(draws), link = count$link)
}
