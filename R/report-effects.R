# The report's table of effects, and their E-values.

report_effects <- function(fit, increment, level) {
  link <- link_record(fit$family$link)
  with_notes({
    rises <- choose_rises(model_rises(fit, names(increment)), increment)
    report_rises(rises)
    report_zero_part(fit)
    effects <- effect_table(fit, rises, level)
    if (nrow(effects) == 0) stop_input("The model has no covariate with a single effect.")
    labels <- rise_labels(effects, level_labels(fit))
    values <- e_values(as_risk_ratios(fit, effects[c("estimate", "lower", "upper")]))
    products <- term_field(Filter(\(rise) rise$kind == "column", rises), "name")
    is_product <- effects$term %in% products
    shown <- lapply(values, \(x) ifelse(is_product, "", format_fixed(x, 2)))
    text <- if (link$ratio) \(x) format_fixed(x, 3) else \(x) format_signif(x, 3)
    table <- data.frame(
      labels, text(effects$estimate),
      paste(text(effects$lower), "to", text(effects$upper)), shown
    )
    names(table) <- c(
      "Covariate", link$effect, paste(format_percent(level), "credible interval"),
      "E-value", "E-value of the interval"
    )
    effects$label <- factor(labels, rev(labels))
    plot <- forest_plot(effects, link$ratio) +
      ggplot2::labs(x = effect_title(fit$family$link, level), y = NULL)
    c(
      html_table(table),
      html_text("p", paste(
        "An unmeasured confounder could explain an effect away only if its relative risk
         with the covariate, or with the outcome, were at least the E-value. The
         interval's E-value is that which would make it include no effect.",
        if (!models_rates(fit)) {
          "These are approximate, since the effects are not relative risks."
        }
      )),
      html_plot(plot, "The covariates' effects.", min(1.3 + 0.3 * nrow(effects), 9))
    )
  })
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
