#' Adaptive smoothing, in space or in space and time
#'
#' The model of Lee and Mitchell (2014, section 4), which estimates the graph
#' from the study data alone. The effects are an intrinsic field on the edges
#' that remain, and a node that has lost an edge is linked to a global effect.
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
#'   posterior mean plus or minus a normal quantile of standard deviations.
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
                           max_iterations = 50) {
  field <- new_field("adaptive", "adaptive CAR", variance_priors(variance))
  as_adaptive(field, level, max_iterations)
}

#' @rdname field_adaptive
#' @export
field_st_adaptive <- function(separable = FALSE, level = 0.95,
                              variance = prior_inv_gamma(1, 0.0005),
                              max_iterations = 50) {
  priors <- variance_priors(variance)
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
  removed <- field$adaptation$removed %||% list(NULL)
  Map(function(priors, domain, removed) {
    new_term(
      "extended", frame, priors[[1]], names(priors), removed = removed, domain = domain
    )
  }, priors_by_term(field), field$domains, removed)
}

# Adds `adaptation`: for each term, whether each edge of its graph is `removed`; the data
# frame of `steps`; and how the iteration came to an `end`.
#' @export
prepare_field.lcar_field_adaptive <- function(field, frame, regression, # nolint
                                              progress) {
  domain <- field_domain(field)
  settings <- list(
    quantile = stats::qnorm((1 + field$level) / 2), max_iterations = field$max_iterations,
    graph = domain_graph(frame, domain),
    cell = domain_node(frame, domain)[regression$rows]
  )
  bar <- new_progress(progress)
  on.exit(bar$finish())
  bar$start("Estimating the graph", field$max_iterations + 1)
  result <- cpp_adapt(add_field(regression, field, frame), settings, bar$update)
  field$adaptation <- new_adaptation(result)
  if (field$adaptation$end == "cap") {
    warn_user(c(
      "The graph was still changing after {field$max_iterations} iteration{?s}, so the
       last one is used.",
      i = "Raise {.arg max_iterations}, and see {.fn adaptive_steps}."
    ))
  }
  field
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
