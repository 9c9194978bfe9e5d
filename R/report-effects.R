# The report's opening and its table of effects, and E-values.

# The table of relative_risk(), with each row's `label`, whether it `is_product` of
# covariates, and the variable that is its `source`. A mixture has its joint effect last.
reported_effects <- function(fit, increment, level) {
  rises <- model_rises(fit, names(increment))
  joined <- intersect(mixed_pollutants(fit), showable(rises))
  rises <- choose_rises(rises, increment, union(names(increment), joined))
  report_rises(rises)
  report_zero_part(fit)
  effects <- effect_table(fit, rises, level, joined = if (length(joined) > 1) joined)
  own <- rises[replace(effects$term, is.na(effects$increment), joined[1])]
  data.frame(
    effects, label = rise_labels(effects, level_labels(fit), fit[["titles"]]),
    source = vapply(own, rise_source, ""),
    is_product = term_field(own, "kind") %in% "column", row.names = NULL
  )
}

effect_text <- function(values, link) {
  if (link_record(link)$ratio) format_fixed(values, 3) else format_signif(values, 3)
}

report_opening <- function(fit, report, effects, increment, sections) {
  mixed <- mixed_pollutants(fit)
  wanted <- names(increment) %||% fit$exposure$pollutants %||% mixed %||%
    effects$source[1]
  is_joint <- is.na(effects$increment) & any(mixed %in% wanted)
  is_wanted <- effects$source %in% wanted | effects$term %in% wanted
  main <- effects[c(which(is_joint), which(is_wanted & !is.na(effects$increment))), ]
  link <- fit$family$link
  lasting <- main$term %in% vapply(lag_calls(fit), \(call) deparse1(call$source), "")
  estimates <- sprintf(
    "%s%s: %s %s (%s credible interval %s to %s).", capitalise(main$label),
    ifelse(lasting, ", as a lasting rise", ""), tolower(link_record(link)$effect),
    effect_text(main$estimate, link), format_percent(report$level),
    effect_text(main$lower, link), effect_text(main$upper, link)
  )
  faults <- report_faults(fit, report, sections)
  verdict <- if (length(faults) > 0) {
    c("This fit FAILED its checks: do not trust its intervals yet.", faults)
  } else {
    "The fit passed its checks of computation, intervals and residuals."
  }
  html_around("div", class = if (length(faults) > 0) "opening alert" else "opening", c(
    html_text("p", estimates, class = "estimate"),
    html_text("p", paste(verdict, collapse = " ")),
    html_text("p", class = "note", paste(
      "The effects describe areas, not people. No check rules out an unmeasured confounder
       that is correlated with the exposure.",
      if (any(is_joint)) {
        "The joint effect is of all the pollutants' rises at once. It is surer than their
         separate effects, which the model draws towards each other."
      }
    ))
  ))
}

# Of many rows, the figure leaves out the levels of factors, which would hide the rest.
report_effects <- function(fit, effects, level) {
  if (nrow(effects) == 0) {
    return(html_text("p", "The model has no covariate with a single effect."))
  }
  link <- fit$family$link
  values <- e_values(as_risk_ratios(fit, effects[c("estimate", "lower", "upper")]))
  table <- data.frame(
    effects$label, effect_text(effects$estimate, link),
    paste(effect_text(effects$lower, link), "to", effect_text(effects$upper, link)),
    lapply(values, function(x) ifelse(effects$is_product, "", format_fixed(x, 2)))
  )
  names(table) <- c(
    "Covariate", link_record(link)$effect,
    paste(format_percent(level), "credible interval"), "E-value",
    "E-value of the interval"
  )
  is_level <- effects$term %in% names(level_labels(fit))
  if (nrow(effects) > 12 && !all(is_level)) effects <- effects[!is_level, ]
  labels <- make.unique(effects$label, " ")
  effects$label <- factor(labels, rev(labels))
  plot <- forest_plot(effects, link_record(link)$ratio) +
    ggplot2::labs(x = effect_title(link, level), y = NULL)
  c(
    html_table(table),
    html_text("p", class = "note", paste(
      "The E-value is the least relative risk that an unmeasured confounder would need
       with both the covariate and the outcome, to explain the effect away. The
       interval's E-value is that which would make it include no effect.",
      if (!models_rates(fit)) {
        "These are approximate, since the effects are not relative risks."
      }
    )),
    html_plot(plot, "The covariates' effects.", forest_height(nrow(effects)))
  )
}

# In inches.
forest_height <- function(rows) {
  min(1.3 + 0.3 * rows, 12)
}

# VanderWeele and Ding's conversions of odds ratios and of differences in means.
as_risk_ratios <- function(fit, effects) {
  family <- family_record(fit$family)
  if (!link_record(fit$family$link)$ratio) {
    return(exp(0.91 * effects / response_units(fit)$spread))
  }
  if (family$trials && risk_meaning(fit)$usual > 0.15) sqrt(effects) else effects
}

# For the `estimate` of a relative risk, and for the limit of its interval nearer to 1.
e_values <- function(risks) {
  of <- function(risk) {
    risk <- pmax(risk, 1 / risk)
    risk + sqrt(risk * (risk - 1))
  }
  list(
    estimate = of(risks$estimate), interval = of(pmin(pmax(1, risks$lower), risks$upper))
  )
}
