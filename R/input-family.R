#' Families
#'
#' The `family` of [fit_car()] is an object or a name. Each has one link.
#'
#' | Family | Link | Response | Extra parameter |
#' |---|---|---|---|
#' | `poisson()` | log | Counts, or [censored()] | |
#' | `negative_binomial()` | log | Counts, or [censored()] | `theta` |
#' | `binomial()` | logit | `cbind(cases, others)`, 0 or 1, or [censored()] | |
#' | `gaussian()` | identity | Numbers | `nu2`, the residual variance |
#'
#' [zero_inflated()] adds excess zeros to either of the first two.
#'
#' The negative binomial has variance \eqn{\mu + \mu^2 / \theta}, as in `MASS::glm.nb()`.
#'
#' The `dispersion_prior` of [fit_car()] is a variance [prior][priors] for `nu2`, by
#' default `prior_inv_gamma(1, 0.01)`, or for `1 / theta`, by default `prior_pc(2, 0.05)`.
#'
#' A Gaussian model's residuals cannot be told from independent random effects unless
#' rows share an effect. So `field_iid()` and the BYM fields are refused if each row
#' would have its own effect. The Gaussian family's default priors follow the units of
#' the response, so the results do not depend on them: those of variances are for the
#' response divided by its SD, and that of the coefficients for the response divided by
#' its root mean square. [summary()] shows the priors that were used. A prior that you
#' give is used as given.
#'
#' @return An object of class `family`, for [fit_car()].
#' @examples
#' fit_car(observed ~ offset(log(expected)) + pm10 + jsa,
#'   subset(glasgow, year == 2011), glasgow_neighbours,
#'   field = field_none(), family = negative_binomial(), area = "zone"
#' )
#' @aliases families
#' @export
negative_binomial <- function() {
  family_object("negative_binomial")
}

# One of this package's families in the form that stats gives its own.
family_object <- function(name, ...) {
  link <- family_records()[[name]]$link
  functions <- stats::make.link(link)[c("linkfun", "linkinv")]
  structure(c(list(family = name, link = link, ...), functions), class = "family")
}

# The family as a fit keeps it, from a family object, its function or its name.
as_family <- function(family, dispersion_prior = NULL) {
  if (is.function(family)) family <- tryCatch(family(), error = function(e) family)
  name <- if (inherits(family, "family")) family$family else family
  check_family_name(name)
  check_choice(name, names(family_records()), "family")
  record <- family_records()[[name]]
  kept <- intersect(c("link", "dispersion", "dispersion_prior"), names(record))
  known <- c(list(name = name), record[kept])
  if (inherits(family, "family") && !identical(family$link, known$link)) {
    stop_input(
      "The {name} {.arg family} takes the {known$link} link only, not {family$link}."
    )
  }
  if (inherits(family, "family")) known$zero <- family[["zero"]]
  if (!is.null(dispersion_prior)) {
    if (is.null(known$dispersion_prior)) {
      stop_input(
        "The {name} family has no dispersion, so leave out {.arg dispersion_prior}."
      )
    }
    known$dispersion_prior <- check_variance_prior(dispersion_prior, "dispersion_prior")
  }
  known
}

# Families of other packages that have a counterpart here.
check_family_name <- function(name) {
  pattern <- "^(quasi|nbinom|neg(?!ative_binomial$))"
  if (is_string(name) && grepl(pattern, tolower(name), perl = TRUE)) {
    stop_input(c(
      "{.arg family} cannot be {.val {name}}.",
      i = "For overdispersion, use {.fn negative_binomial}, which estimates its own
           {.field theta}, or {.fn poisson} or {.fn binomial} with a random {.arg field}."
    ))
  }
}

# The given rows of a design, as the core reads them.
core_response <- function(family, design, rows = seq_along(design$y)) {
  y <- design$y[rows]
  list(
    family = family$name, y = y, upper = (design$upper %||% design$y)[rows],
    trials = design$trials[rows] %||% rep(1, length(y)), offset = design$offset[rows]
  )
}

# The same for a whole model, with its outcomes and any excess zeros.
model_response <- function(frame, rows) {
  response <- core_response(frame$family, frame$design, rows)
  groups <- length(dispersion_names(frame))
  if (groups > 1) {
    response[c("groups", "group")] <- list(groups, row_outcomes(frame)[rows])
  }
  if (has_zeros(frame)) {
    x <- frame$design$excess$x[rows, , drop = FALSE]
    distinct <- distinct_rows(sort_keys(x))
    response$zero_x <- x[distinct$first, , drop = FALSE]
    response$zero_node <- distinct$node
  }
  response
}
