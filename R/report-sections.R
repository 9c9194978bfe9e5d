# The further results that a report can hold.

# One result needs no list around it.
check_sections <- function(sections) {
  if (is.object(sections) || is.character(sections)) sections <- list(sections)
  check_that(is.null(sections) || is.list(sections), sections, "sections", "a list")
  classes <- c(
    "lcar_clusters", "lcar_attributable", "lcar_placebo", "loo", "data.frame", "ggplot"
  )
  for (k in seq_along(sections)) {
    one <- sections[[k]]
    check_that(
      inherits(one, classes) || is.character(one), one, sprintf("sections[[%d]]", k),
      "a result that `?report_fit` lists, a data frame, a plot or text"
    )
  }
  sections
}

# A list of a section's `heading`, its `html`, and any sentence for the `method`s.
report_section <- function(x, fit, map) {
  UseMethod("report_section")
}

#' @export
report_section.default <- function(x, fit, map) {
  if (is.character(x)) {
    return(list(heading = "Notes", html = html_text("p", x)))
  }
  if (inherits(x, "ggplot")) {
    return(list(heading = "Figure", html = html_plot(x, "")))
  }
  table <- plain_data(x)
  effects <- c("estimate", "lower", "upper")
  if (all(c("term", "increment", effects) %in% names(table))) {
    table$term <- rise_labels(table, level_labels(fit), fit[["titles"]])
    table[effects] <- lapply(table[effects], effect_text, fit$family$link)
    table$increment <- NULL
  }
  names(table) <- axis_title(names(table), fit[["titles"]])
  list(heading = "Table", html = html_table(table))
}

#' @export
report_section.lcar_sensitivity <- function(x, fit, map) {
  if (!is_whole_sensitivity(x)) {
    return(NextMethod())
  }
  titles <- fit[["titles"]]
  lines <- if (length(unique(x$term)) > 1) 1.4 else 1
  if (!identical(attr(x, "main"), rlang::hash(fit$draws))) {
    warn_user(c(
      "The sensitivity analysis in {.arg sections} is of another fit, so its main model is
       not the one that the report describes.",
      i = "Run {.fn sensitivity_analysis} on {.arg fit}."
    ))
  }
  faults <- x[nzchar(x$failed) & !duplicated(x$model), ]
  list(
    heading = "Sensitivity analyses",
    method = sprintf(
      "We repeated the analysis under %s.",
      count_of(length(unique(x$model)) - 1, "alternative specification")
    ),
    html = c(
      html_plot(
        sensitivity_plot(x, titles), "The effect under each specification.",
        forest_height(lines * nrow(x) + 1)
      ),
      html_table(sensitivity_table(x, titles)),
      if (nrow(faults) > 0) {
        html_text("p", class = "note", paste0(
          "The checks that failed: ",
          paste0(faults$model, " (", faults$failed, ")", collapse = "; "), "."
        ))
      },
      html_text("p", class = "note", "LPML is the leave-one-out score, and higher is
        better. It is given only for models of the same responses.")
    )
  )
}

# Of many periods, those of the two largest clusters are mapped, or failing that the last.
#' @export
report_section.lcar_clusters <- function(x, fit, map) {
  periods <- unique(c(
    x$clusters[["time"]][order(-abs(x$clusters$excess))], rev(x$areas[["time"]])
  ))
  caption <- paste(
    "The clusters, in outline. The largest are numbered.",
    if (length(periods) > 2) "Only the two periods with the largest clusters are shown."
  )
  list(
    heading = paste0(
      "Clusters of ", cluster_kind(x), " risk", if (x$confirm) ", confirmed"
    ),
    method = c(
      "Clusters were the connected pieces of the largest set of areas whose posterior
       probabilities gave the stated false discovery rate (Newton et al. 2004).",
      if (x$confirm) {
        "To confirm them, we kept an area only if its own counts were significant at that
         rate too, with weights from its neighbours' counts (Genovese et al. 2006)."
      }
    ),
    html = c(
      html_text("p", clusters_sentence(x)),
      if (!is.null(map)) html_map(plot(x, map, utils::head(periods, 2)), caption),
      if (nrow(x$clusters) > 0) {
        table <- largest_clusters(x, fit[["titles"]])
        table$`Most extreme areas` <- extreme_areas(x, table$Cluster)
        c(html_table(table), html_text("p", clusters_note(x), class = "note"))
      }
    )
  )
}

# Up to three of each cluster's areas, by name, so that a reader can find it without a
# map.
extreme_areas <- function(x, clusters) {
  areas <- x$areas[order(-direction_sign(x$direction) * x$areas$estimate), ]
  vapply(clusters, function(cluster) {
    toString(utils::head(areas$area[areas$cluster %in% cluster], 3))
  }, "")
}

#' @export
report_section.lcar_attributable <- function(x, fit, map) { # nolint
  titles <- fit[["titles"]]
  total <- x$total
  shares <- format_signif(100 * unlist(total[5:7]), 2)
  cases <- format_number(signif(unlist(total[2:4]), 3))
  list(
    heading = "Attributable cases",
    method = "Attributable cases were the fitted cases less those expected under the
      scenario, in each posterior draw. They assume that the effect is causal.",
    html = c(
      html_text("p", sprintf(
        "%s would avoid %s cases (%s credible interval %s to %s). That is %s%% (%s%% to
         %s%%) of %s.", scenario_words(x[["changes"]], titles), cases[1],
        format_percent(x$level), cases[2], cases[3], shares[1], shares[2], shares[3],
        format_count(total$cases)
      )),
      if (!is.null(x$groups)) {
        caption <- listed("The cases avoided, by %s.", titled(group_columns(x), titles))
        figure <- html_plot(attributable_plot(x, titles), caption, 4)
        c(figure, attributable_table(x, titles))
      }
    )
  )
}

# Of up to 40 groups.
attributable_table <- function(x, titles) {
  groups <- x$groups[!is.na(x$groups[[ncol(x$groups)]]), ]
  if (nrow(groups) > 40) {
    return(NULL)
  }
  by <- group_columns(x)
  values <- unname(as.list(groups[-seq_along(by)]))
  table <- data.frame(
    lapply(groups[by], as.character), format_count(values[[1]]),
    with_range(lapply(values[2:4], \(cases) format_number(signif(cases, 3)))),
    with_range(lapply(values[5:7], \(share) format_signif(100 * share, 2)))
  )
  names(table) <- c(axis_title(by, titles), "Cases", "Cases avoided", "Share avoided (%)")
  html_table(table)
}

scenario_words <- function(changes, titles) {
  if (NROW(changes) == 0) {
    return("The scenario")
  }
  amounts <- function(values) amount_of(values, changes$variable, titles)
  listed("A scenario that %s,", sprintf(
    "%s %s by %s on average, to at most %s",
    ifelse(changes$change > 0, "raises", "lowers"), titled(changes$variable, titles),
    amounts(abs(changes$change)), amounts(changes$highest)
  ))
}

#' @export
report_section.lcar_scales <- function(x, fit, map) {
  list(
    heading = "The effect at each spatial scale",
    method = "To look for spatial confounding, we let the effect vary with the spatial
      scale of the exposure (Guan et al. 2023).",
    html = html_plot(scales_plot(x, fit[["titles"]]), "A flat curve supports the main
      estimate. One that changes suggests a confounder with the same broad patterns.")
  )
}

#' @export
report_section.lcar_placebo <- function(x, fit, map) {
  x$term <- titled(x$term, fit[["titles"]])
  list(
    heading = "Made-up exposures",
    html = c(
      html_text("p", placebo_sentence(x)),
      html_plot(plot(x), "The intervals of made-up exposures, which have no effect.")
    )
  )
}

# The result of loo() or waic().
#' @export
report_section.loo <- function(x, fit, map) {
  scores <- c(
    "Log predictive density (higher is better)", "Effective number of parameters",
    "Information criterion (lower is better)"
  )
  method <- "leave-one-out cross-validation"
  if (inherits(x, "waic")) method <- "the widely applicable information criterion"
  table <- data.frame(scores, lapply(as.data.frame(x$estimates), format_fixed, 1))
  list(
    heading = "Predictive score",
    method = sprintf("We scored the predictions by %s (Vehtari et al. 2017).", method),
    html = html_table(stats::setNames(table, c("Score", "Estimate", "Standard error")))
  )
}

#' @export
report_section.lcar_comparison <- function(x, fit, map) { # nolint
  if (!is_whole_comparison(x)) {
    return(NextMethod())
  }
  table <- data.frame(
    x$model, effect_labels(x, fit[["titles"]]), interval_text(x, attr(x, "link")),
    format_fixed(x[["lpml"]] %||% NA, 1), format_fixed(x$dic, 1)
  )
  effect <- effect_title(attr(x, "link"), attr(x, "level"), "interval")
  names(table) <- c("Model", "Effect of", effect, "LPML", "DIC")
  warning <- c(
    listed("The scores of %s are of other responses.", attr(x, "different")),
    listed(
      "Those of %s are too good, as its borders come from the data.",
      attr(x, "optimistic")
    )
  )
  list(
    heading = "Comparison of models",
    html = c(html_table(table), html_text("p", warning, class = "note"))
  )
}
