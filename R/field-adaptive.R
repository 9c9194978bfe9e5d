#' Adaptive smoothing, in space or in space and time
#'
#' The model of Lee and Mitchell (2014, section 4), which estimates from the study data
#' alone which pairs of neighbours (the edges of the graph) to smooth between. The
#' effects are an intrinsic field on the edges that remain, and a node that has lost an
#' edge is linked to a global effect.
#'
#' The first fit has independent effects. Each iteration then keeps an edge if
#' the intervals of the effects at its two ends overlap, removes it if not, and
#' fits again. It ends when the graph stops changing (the paper's case 1), or
#' when graphs recur in a cycle (case 2). From a cycle, the graph whose Pearson
#' residuals have the smallest absolute Moran's I is taken.
#' [adaptive_steps()] gives the record.
#'
#' The graph is always found with the Laplace engine. `method = "mcmc"` in
#' [fit_car()] samples the posterior given the final graph.
#'
#' **The reported intervals ignore uncertainty in the graph**, so they can be too
#' narrow.
#'
#' @section Choices that the paper leaves open:
#' * The rule compares effects centred on their mean. Uncentred ones carry the
#'   intercept's uncertainty, and would nearly always overlap. An interval is the
#'   posterior mean plus or minus so many standard deviations, such as 1.96 for 95%.
#' * The non-separable field is on the graph of [field_st_bym()], and has one
#'   variance, `tau2`. `field_adaptive()` is its one-period case.
#' * The separable field adds an effect for the area (`tau2_space`) to one for the
#'   period (`tau2_time`). Each is adaptive on its own graph, the map or the
#'   chain of periods, with its own global effect.
#'
#' @param level A number between 0 and 1: the probability of the intervals.
#' @param max_iterations A whole number. If neither case has applied after this
#'   many iterations, the last graph is used, with a warning.
#' @param variance A variance [prior][priors].
#' @inheritParams field_st_bym
#' @inheritParams fields
#' @section How far an effect's interval can be trusted:
#' For a smooth exposure it is too narrow, at least as much as BYM's. See
#' `vignette("choosing")` for the figures, [field_robust()] for a safer field, and
#' [placebo_check()] for a test on your own data.
#' @return An object of class `lcar_field`, for the `field` of [fit_car()].
#' @references Lee, D. and Mitchell, R. (2014). Controlling for localised
#'   spatio-temporal autocorrelation in long-term air pollution and health
#'   studies. *Statistical Methods in Medical Research* 23, 488-506.
#'   \doi{10.1177/0962280214527384}
#' @examples
#' fit <- fit_car(observed ~ offset(log(expected)) + pm10 + jsa + price,
#'   glasgow, glasgow_neighbours,
#'   field = field_st_adaptive(), area = "zone", time = "year"
#' )
#' relative_risk(fit)
#' adaptive_steps(fit)
#' @export
field_adaptive <- function(level = 0.95, variance = prior_inv_gamma(1, 0.0005),
                           max_iterations = 50, by = NULL) {
  field <- new_field(
    "adaptive", "adaptive CAR", variance_priors(missing(variance), variance)
  )
  with_by(as_adaptive(field, level, max_iterations), by)
}

#' @rdname field_adaptive
#' @export
field_st_adaptive <- function(separable = FALSE, level = 0.95,
                              variance = prior_inv_gamma(1, 0.0005),
                              max_iterations = 50) {
  priors <- variance_priors(missing(variance), variance)
  field <- new_space_time_field("st_adaptive", "adaptive CAR", priors, separable)
  as_adaptive(field, level, max_iterations)
}

as_adaptive <- function(field, level, max_iterations) {
  field$level <- check_probability(level, "level")
  field$max_iterations <- check_count(max_iterations, "max_iterations")
  field$default_method <- "laplace"
  class(field) <- union(c(class(field)[1], "lcar_field_adaptive"), class(field))
  field
}

#' @export
field_terms.lcar_field_adaptive <- function(field, frame) { # nolint
  Map(function(priors, domain) {
    new_term(
      "extended", frame, priors[[1]], names(priors),
      domain = domain, adapts = field[c("level", "max_iterations")]
    )
  }, priors_by_term(field), field$domains)
}

# The terms that adapt, in the order of `field$adaptation$removed`.
adaptive_terms <- function(fit) {
  terms <- terms_with(fit, "adapts")
  terms[sort(as.character(names(terms)), method = "radix")]
}

# Whether each edge of an adaptive term's graph is removed; NULL for any other term.
removed_flags <- function(term, fit) {
  position <- match(term$name, names(adaptive_terms(fit)))
  if (!is.na(position)) fit$field$adaptation$removed[[position]]
}

adapted_settings <- function(term, fit) {
  Filter(Negate(is.null), list(removed = removed_flags(term, fit)))
}

#' @export
term_boundaries.lcar_term_extended <- function(term, fit) { # nolint
  as.double(removed_flags(term, fit))
}

# The model's field with its `adaptation`: for each term that adapts, whether each edge of
# its graph is `removed`; the data frame of `steps`; and how the iteration came to an
# `end`. The other terms are fitted along with them. `regression` is from
# regression_spec().
adapt_field <- function(model, regression, progress) {
  terms <- adaptive_terms(model)
  field <- model$field
  if (length(terms) == 0 || !is.null(field$adaptation)) {
    return(field)
  }
  rule <- terms[[1]]$adapts
  spec <- add_terms(regression, model)
  domain <- finest_domain(terms)
  settings <- list(
    quantile = stats::qnorm((1 + rule$level) / 2), max_iterations = rule$max_iterations,
    terms = match(names(terms), names(spec$terms)), graph = domain_graph(model, domain),
    cell = domain_node(model, domain)[regression$rows]
  )
  bar <- new_progress(progress)
  on.exit(bar$finish())
  bar$start("Estimating the graph", rule$max_iterations + 1)
  field$adaptation <- new_adaptation(cpp_adapt(spec, settings, bar$update))
  if (field$adaptation$end == "cap") {
    warn_user(c(
      "The graph was still changing after {rule$max_iterations} iteration{?s}, so the
       last one is used.",
      i = "Raise {.arg max_iterations}, and see {.fn adaptive_steps}."
    ))
  }
  field
}

check_adaptive <- function(model) {
  terms <- adaptive_terms(model)
  if (length(unique(lapply(terms, `[[`, "adapts"))) > 1) {
    stop_input(c(
      "The adaptive fields in {.arg field} find their graphs together.",
      i = "Give them the same {.arg level} and {.arg max_iterations}."
    ))
  }
  if (length(terms) > 0 && (!is.null(model$field$needs_mcmc) || is_discrete(model))) {
    stop_input(c(
      "An adaptive {.arg field} finds its graph by repeated Laplace fits, so it cannot be
       added to a clustered or LCAR field, or to another that needs MCMC.",
      i = "Keep one of them."
    ))
  }
}

is_discrete <- function(model) {
  length(terms_with(model, "discrete")) > 0
}

new_adaptation <- function(result) {
  removed <- vapply(result$graphs, function(graph) sum(unlist(graph)), 0L)
  steps <- data.frame(
    iteration = seq_along(removed) - 1L, edges = removed[1] - removed, removed = removed,
    moran = result$moran, recurs = seq_along(removed) >= result$first_recurring,
    chosen = seq_along(removed) == result$chosen
  )
  list(
    removed = result$graphs[[result$chosen]], steps = steps,
    end = c("fixed point", "cycle", "cap")[result$end]
  )
}
