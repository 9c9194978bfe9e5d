#' Smooths and group effects in a formula
#'
#' Besides what [glm()] takes, the formula of [fit_car()] can hold these terms. They add
#' to any `field`, and work with every family and both engines.
#'
#' | Term | Meaning |
#' |---|---|
#' | `s(x)` | A smooth curve in `x`, as wiggly as the data support |
#' | `s(x, by = g)` | A curve for each level of `g`; or `g`'s slope, varying with `x` |
#' | `t2(x, z)` | A smooth surface in two or more covariates, main effects included |
#' | `(1 \| g)` | An independent intercept for each group, such as a council |
#' | `(0 + x \| g)` | An independent slope in `x` for each group |
#' | `(x \|\| g)` | Both, uncorrelated |
#'
#' For lags, within-area designs and mixtures of pollutants, see [exposure_terms].
#'
#' @section Smooths:
#' They are built by mgcv, and take its arguments, such as `k` and `bs`: see [mgcv::s()].
#' A smooth has a linear part, whose coefficients are named like `s(x).1` and have the
#' `coef_prior`, so leave `x` itself out of the formula. The variance of its curved part
#' is `tau2_s(x)`, whose square root is the typical size of that part on the scale of the
#' link. Neither is of interest by itself: use [exposure_response()].
#'
#' The curves of `s(x, by = g)` each average zero, so add the factor `g` too. As in mgcv,
#' an ordered `g` beside `s(x)` gives each later level's departure from that curve;
#' without `s(x)` every level has its own. A cyclic smooth, `bs = "cc"`, needs its two
#' ends as the `knots` of [fit_car()], such as `list(month = c(0.5, 12.5))`.
#'
#' The pollutant of [exposure_fixed()], of the ecological [exposure_within()] or of an
#' imputed [exposure_uncertain()] can have a smooth, whose linear part is its own
#' coefficient, or be in an interaction.
#'
#' @section Groups:
#' `g` is any column, or `a:b` for the combinations of two; `a/b` stands for `a` and
#' `a:b`. The variances are named `tau2_g` and `tau2_g:x`. As in lme4, the effects are not
#' centred: the coefficients describe the population that the groups come from.
#' [area_effects()] gives each group's effect, and [predict()][predict.lcar_fit] draws one
#' for a new group. Correlated intercepts and slopes, `(x | g)`, are not supported.
#' Independent ones depend on where `x` is zero, so centre it first.
#'
#' @section Priors:
#' By default each standard deviation has `prior_pc(2, 0.05)`: it exceeds 2 with
#' probability 0.05. For a Gaussian response the 2 is in SDs of the response, and for a
#' slope it is per SD of the covariate. The `term_prior` of [fit_car()] changes that.
#'
#' @examples
#' # The first seven characters of a zone's code serve here as a district.
#' study <- transform(subset(glasgow, year == 2011), district = substr(zone, 1, 7))
#' fit <- fit_car(observed ~ offset(log(expected)) + s(pm10) + jsa + (1 | district),
#'   study, glasgow_neighbours,
#'   area = "zone", seed = 1
#' )
#' exposure_response(fit, "pm10", values = c(12, 14, 16), reference = 11)
#' area_effects(fit, term = "district")
#' @name formula_terms
NULL

# The `linear` formula, which model.matrix() can read, and the `calls` taken out of it.
split_formula <- function(formula) {
  scope <- environment(formula)
  calls <- list()
  strip <- function(part) {
    head <- call_head(part)
    if (head == "(" && call_head(part[[2]]) %in% c("+", "(", "|", "||")) {
      return(strip(part[[2]]))
    }
    if (head %in% c("|", "||") || is_penalised_call(part, scope)) {
      calls <<- c(calls, part)
      return(NULL)
    }
    if (!head %in% c("+", "-") || length(part) != 3) {
      return(check_plain(part, scope))
    }
    left <- strip(part[[2]])
    right <- if (head == "+") strip(part[[3]]) else check_plain(part[[3]], scope)
    if (is.null(left)) {
      return(if (head == "+") right else call("-", right))
    }
    if (is.null(right)) left else call(head, left, right)
  }
  if (is_group_call(formula[[3]])) stop_bar(formula[[3]])
  linear <- strip(formula[[3]])
  if (length(calls) > 0) formula[[3]] <- linear %||% 1
  list(linear = formula, calls = calls)
}

# The name of the function called, without its package; "" for anything else.
call_head <- function(part) {
  if (!is.call(part)) {
    return("")
  }
  head <- part[[1]]
  if (is.call(head) && identical(head[[1]], quote(`::`))) head <- head[[3]]
  if (is.name(head)) as.character(head) else ""
}

# A function that the user has written keeps its meaning, whatever it is called.
is_model_call <- function(part, names, scope) {
  if (!call_head(part) %in% names) {
    return(FALSE)
  }
  own <- if (is.name(part[[1]])) get0(call_head(part), scope, mode = "function")
  home <- if (!is.null(own)) environmentName(environment(own))
  is.null(home) || home %in% c("mgcv", "brms", "gam", "VGAM", "INLA")
}

is_group_call <- function(part) {
  call_head(part) %in% c("|", "||")
}

is_smooth_call <- function(part, scope) {
  is_model_call(part, c("s", "t2"), scope)
}

is_penalised_call <- function(part, scope) {
  is_model_call(part, c("s", "t2", "mixture"), scope) || is_smooth_lag(part, scope)
}

# Looks through the operators of a formula for what model.matrix() would misread.
check_plain <- function(part, scope) {
  head <- call_head(part)
  if (head %in% c("|", "||")) stop_bar(part)
  is_unsupported <- is_model_call(part, names(unsupported_calls), scope)
  if (is_unsupported || is_smooth_lag(part, scope)) {
    stop_input(c(
      "{.arg formula} cannot have {.code {deparse1(part)}}.",
      i = unsupported_calls[[head]] %||% unsupported_calls$mixture
    ))
  }
  if (head %in% c("+", "-", "*", ":", "/", "^", "%in%", "(")) {
    lapply(part[-1], check_plain, scope)
  }
  part
}

unsupported_calls <- local({
  smooth <- "A smooth must be added by itself. For an interaction, use
    {.code s(x, by = g)} or {.code t2(x, z)}."
  tensor <- "Use {.code t2(x, z)}, which includes the main effects."
  inla <- "In place of INLA's {.fn f}, use {.code (1 | g)} for \"iid\" and {.code s(x)}
    for a curve. For the map or for time, set {.arg field}, as in
    {.code field_bym2() + field_trend()}."
  alone <- "A mixture or a smooth lag must be added by itself."
  list(s = smooth, t2 = smooth, te = tensor, ti = tensor, f = inla, mixture = alone)
})

# A function that moves values between rows knows nothing of areas, and base R's lag()
# moves none at all.
check_order_free <- function(...) {
  search <- function(part, scope) {
    if (!is.call(part)) {
      return(invisible())
    }
    if (call_head(part) %in% c("lag", "lead", "shift")) {
      found <- tryCatch(eval(part[[1]], scope), error = function(error) NULL)
      home <- if (is.function(found)) home_package(found)
      fix <- "Use {.code lagged(x, 1)}, which follows each area: see
        {.help exposure_terms}."
      if (identical(home, "stats")) {
        stop_input(c(
          "{.code {deparse1(part)}} in {.arg formula} would do nothing: base R's
           {.fn lag} only relabels a time series.",
          i = fix
        ))
      } else if (!is.null(home)) {
        warn_user(c(
          "{.code {deparse1(part)}} in {.arg formula} moves values along the rows, and so
           from one area to the next.",
          i = fix
        ))
      }
    }
    lapply(as.list(part)[-1], function(one) if (!missing(one)) search(one, scope))
  }
  for (formula in list(...)) search(formula, environment(formula))
}

stop_bar <- function(part) {
  stop_input(c(
    "{.arg formula} cannot have {.code {deparse1(part)}} there.",
    i = "Add a group effect by itself, in brackets: {.code + (1 | g)},
         {.code + (0 + x | g)} or {.code + (x || g)}.",
    i = "For a logical OR, use {.code I(a | b)}."
  ))
}

# The terms that the `calls` of a formula stand for. `prior` is the user's `term_prior`.
formula_terms <- function(calls, frame, prior) {
  curved <- Filter(function(call) !call_head(call) %in% c("mixture", "lagged"), calls)
  check_terms_exposure(frame, unlist(lapply(curved, all.vars)))
  terms <- do.call(c, lapply(calls, function(call) {
    own <- switch(call_head(call),
      `|` = , `||` = group_terms(call, frame),
      mixture = mixture_terms(call, frame),
      lagged = smooth_lag_terms(call, frame),
      smooth_terms(call, frame, calls)
    )
    lapply(own, replace, "call", list(call))
  }))
  check_term_names(terms)
  priors <- read_term_priors(prior, unique(term_field(terms, "effect")))
  lapply(terms, function(term) {
    term$variance <- priors[[term$effect]] %||% term$variance
    replace(term, "names", paste0("tau2_", term$name))
  })
}

check_term_names <- function(terms) {
  repeated <- terms[duplicated(term_field(terms, "name"))]
  if (length(repeated) > 0) {
    stop_input(c(
      "The model has the same effect twice, in {.field {repeated[[1]]$effect}}, so its
       variances are not identified.",
      i = "Remove one of them, or rename the column if they only share a name."
    ))
  }
}

# A list of priors, named by effect.
read_term_priors <- function(prior, effects) {
  if (is.null(prior)) {
    return(list())
  }
  if (length(effects) == 0) {
    stop_input(c(
      "{.arg term_prior} is for smooths and group effects, and {.arg formula} has none.",
      i = "Leave it out. A field takes its prior as its own {.arg variance}."
    ))
  }
  if (inherits(prior, "lcar_prior")) {
    prior <- stats::setNames(rep(list(prior), length(effects)), effects)
  }
  ok <- is.list(prior) && is_uniquely_named(prior)
  check_that(ok, prior, "term_prior", "a variance prior, or a named list of them")
  check_known(names(prior), effects, "term_prior")
  lapply(prior, check_variance_prior, "term_prior")
}

# The default prior of a formula's term, whose rows have weights of size `scale`.
default_term_prior <- function(frame, scale = 1) {
  prior_pc(2 * response_units(frame)$spread / scale, 0.05)
}

# The fit's formula with any dot written out.
expanded_formula <- function(fit) {
  formula <- stats::formula(fit$design$terms)
  formula <- without_pollutants(
    formula, setdiff(fit$exposure$pollutants, c(names(fit$data), fit$exposure[["read"]]))
  )
  for (call in split_formula(fit$formula)$calls) {
    if (is_group_call(call)) call <- call("(", call)
    formula[[3]] <- call("+", formula[[3]], call)
  }
  formula
}
