# Refusing a fit that would not fit in memory.

fewer_draws <- "Most is for the draws: lower {.arg draws} or {.arg chains}, and raise
  {.arg thin}."

check_memory <- function(model, settings) {
  needs <- memory_needs(model, settings)
  check_size(sum(needs), "This fit, of {model_size(model)},", switch(names(
    which.max(needs)
  ),
    draws = fewer_draws,
    chains = paste("Most is for the chains' working arrays:", working_advice(model)),
    factor = "Most is for a Cholesky factor: use {.code method = \"mcmc\"} with a field
              that is not adaptive, or fewer periods.",
    effects = "Most is for the draws of the effects: use fewer {.arg chains}, or fewer
               periods."
  ))
}

model_size <- function(model) {
  in_words(c(
    count_of(length(model$design$y), "row"), count_of(ncol(model$design$x), "column"),
    count_of(sum(as.double(term_field(model$terms, "size"))), "random effect"),
    if (has_time(model)) count_of(length(model$periods), "period")
  ))
}

# The arrays are as long as the rows or the effects, whichever are more.
working_advice <- function(model) {
  cells <- length(model$graph$ids) * as.double(length(model$periods))
  has_cells <- "cell" %in% term_field(model$terms, "domain")
  if (has_cells && cells > 2 * length(model$design$y)) {
    return(
      "each of the {format_count(length(model$graph$ids))} areas has an effect in each of
       the {format_count(length(model$periods))} periods,
       with or without a row. Use longer
       periods, or a field that does not vary by both."
    )
  }
  "use fewer {.arg chains}, rows or periods, or fewer columns in {.arg formula} or in the
   {.arg basis} of {.arg field}."
}

# Rough peak bytes by use, counting the copies that R and the core hold at once.
memory_needs <- function(model, settings) {
  areas <- length(model$graph$ids)
  is_dense <- vapply(model$terms, function(term) {
    any(c("basis", "dense", "transform") %in% names(term)) &&
      !isTRUE(term[["each_period"]])
  }, NA)
  sizes <- as.double(term_field(model$terms, "size"))
  nodes <- max(sum(sizes[!is_dense]), 1)
  columns <- ncol(model$design$x) + sum(sizes[is_dense])
  sampled <- model$method == "mcmc"
  draws <- settings$draws %||% if (sampled) draw_cap() else 4000 / settings$chains
  linked <- any(vapply(model$terms, function(term) {
    term$domain %in% c("area", "cell") && length(term_graph(term, model)$from) > 0
  }, NA))
  # Each entry of the map's factor becomes a block of periods.
  fill <- (if (linked) check_factor_cost(model) else areas) * max(nodes / areas, 1)^2
  arrays <- 35 + 10 * max(sum(!is_dense), 1) + 6 * columns
  working <- max(length(model$design$y), nodes) * arrays + 6 * columns^2
  width <- ncol(model$design$x) + 8 + length(term_field(model$terms, "names")) +
    sum(term_field(terms_with(model, "every_draw"), "size"))
  8 * c(
    draws = 5 * settings$chains * as.double(draws) * width,
    effects = 4 * settings$chains * kept_effects(nodes, settings$chains) * nodes,
    chains = working * (1 + if (sampled) settings$chains else 2),
    factor = if (!sampled || length(adaptive_terms(model)) > 0) 3 * fill else 0
  )
}
