# The shapes of a field, such as rho and gamma. Each is NULL for a uniform prior on (0,
# 1), a prior, or a fixed value.

# `fixed` is the range that a fixed value may have, if there may be one.
check_shape <- function(value, arg, fixed = c(0, 1)) {
  ok <- is.null(value) || is_prior(value, c("beta", "logit_normal")) ||
    is_prior(value, "uniform") && value$parameters$upper <= 1 ||
    is_number(value) && !is.null(fixed) && value >= fixed[1] && value <= fixed[2]
  check_that(ok, value, arg, paste0(
    "NULL",
    if (!is.null(fixed)) sprintf(" or one number from %s to %s", fixed[1], fixed[2]),
    ", or a prior within (0, 1): `prior_beta()`, `prior_logit_normal()` or ",
    "`prior_uniform()`"
  ))
}

# The field with those of the named shapes that were given, and with them in its label.
with_shapes <- function(field, ...) {
  shapes <- Filter(Negate(is.null), list(...))
  field[names(shapes)] <- shapes
  field$label <- paste0(field$label, shapes_label(shapes))
  field
}

shapes_label <- function(shapes) {
  paste(collapse = "", Map(function(value, name) {
    if (is_prior(value)) {
      sprintf(", %s %s", name, format(value))
    } else if (!is.null(value)) {
      sprintf(", %s fixed at %s", name, paste(value, collapse = " and "))
    }
  }, shapes, names(shapes))[lengths(shapes) > 0])
}

# The names of those of a list of shapes that are estimated.
free_shapes <- function(shapes) {
  names(Filter(Negate(is.numeric), shapes))
}

# As the core's ShapePrior reads them.
shape_settings <- function(shapes) {
  lapply(Filter(Negate(is.null), shapes), function(shape) {
    if (is.numeric(shape)) {
      return(shape)
    }
    values <- unlist(shape$parameters, use.names = FALSE)
    switch(shape$name,
      uniform = c(values, 0, 1, 1), beta = c(0, 1, 0, values),
      logit_normal = c(0, 1, 1, values)
    )
  })
}

# A term's full name for one of its shapes.
shape_name <- function(term, name) {
  intersect(c(name, paste0(name, "_", term$effect)), term$names)
}

# The kept draws of a shape, or its value if it is fixed.
shape_draws <- function(term, fit, name) {
  if (length(shape_name(term, name)) == 1) {
    return(drop(kept_coefficients(fit, shape_name(term, name))))
  }
  term$shapes[[name]]
}

shape_priors_of <- function(fit) {
  do.call(c, unname(lapply(fit$terms, function(term) {
    priors <- Filter(is_prior, term[["shapes"]])
    if (length(priors) > 0) {
      stats::setNames(priors, lapply(names(priors), shape_name, term = term))
    }
  })))
}
