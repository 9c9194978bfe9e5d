# The formula of a refit, and the arguments that depend on it.

# It sees the objects that the fit kept, and those that the new formula names.
updated_formula <- function(fit, formula) {
  check_that(inherits(formula, "formula"), formula, "formula", "such as `. ~ . + x`")
  old <- expanded_formula(fit)
  formula[[length(formula)]] <- matched_removals(formula[[length(formula)]], old, formula)
  result <- stats::update.formula(old, formula)
  parent <- environment(formula) %||% globalenv()
  scope <- new.env(parent = parent)
  retained <- all.names(stats::update.formula(old, without_additions(formula)))
  for (name in setdiff(intersect(retained, all.names(result)), names(model_data(fit)))) {
    kept <- get0(name, environment(fit$formula))
    if (is.null(kept)) next
    if (!name %in% all.names(formula) || !exists(name, parent)) {
      scope[[name]] <- kept
    } else if (!identical(kept, get(name, parent), ignore.environment = TRUE)) {
      inform_user(
        "{.field {name}} has changed since the fit, and the new formula names it. So its
         new value is used in every term."
      )
    }
  }
  environment(result) <- scope
  result
}

# What a formula of update() keeps of the old one: all of a side that has a dot.
without_additions <- function(formula) {
  sides <- lapply(
    as.list(formula)[-1], \(side) if ("." %in% all.vars(side)) quote(.) else 1
  )
  stats::as.formula(as.call(c(quote(`~`), sides)))
}

# update.formula() removes only a term that is written just as it was, and is silent
# otherwise. Here `- s(x)` removes s(x, k = 5) too, and a removal of nothing is reported.
matched_removals <- function(part, old, formula) {
  head <- call_head(part)
  if (!head %in% c("+", "-") || length(part) != 3) {
    return(part)
  }
  part[[2]] <- matched_removals(part[[2]], old, formula)
  if (head == "+") {
    return(part)
  }
  if (is_smooth_call(part[[3]], environment(formula))) {
    same <- function(call) identical(smooth_identity(call), smooth_identity(part[[3]]))
    part[[3]] <- Find(same, split_formula(old)$calls) %||% part[[3]]
  }
  result <- function(right) deparse1(stats::update.formula(old, call("~", right)))
  if (result(part) == result(part[[2]]) && !is.numeric(part[[3]])) {
    warn_user(c(
      "{.arg formula} removes {.code {deparse1(part[[3]])}}, which the model does not
       have.",
      i = "Its terms are {.code {deparse1(old[[3]])}}."
    ))
  }
  part
}

# What makes two calls the same smooth or group effect, whatever their settings.
smooth_identity <- function(call) {
  arguments <- as.list(call)[-1]
  kept <- arguments[rlang::names2(arguments) %in% c("", "by")]
  c(call_head(call), vapply(unname(kept), deparse1, ""))
}

# The fit's `term_prior`, less what is for terms that a new `formula` drops.
kept_term_prior <- function(fit, formula) {
  prior <- fit[["term_prior"]]
  if (is.null(formula) || is.null(prior)) {
    return(prior)
  }
  calls <- split_formula(formula)$calls
  if (inherits(prior, "lcar_prior")) {
    return(if (length(calls) > 0) prior)
  }
  kept <- Filter(function(term) {
    list(smooth_identity(term$call)) %in% lapply(calls, smooth_identity)
  }, terms_with(fit, "call"))
  prior <- prior[names(prior) %in% term_field(kept, "effect")]
  if (length(prior) > 0) prior
}

# The same for its `knots`.
kept_knots <- function(fit, formula) {
  used <- smoothed_arguments(split_formula(formula %||% fit$formula)$calls)
  knots <- fit[["knots"]][intersect(names(fit[["knots"]]), used)]
  if (length(knots) > 0) knots
}
