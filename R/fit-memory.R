# Refusing a fit that would not fit in memory.

check_memory <- function(model, settings) {
  limit <- getOption("lcar.max_memory", 4)
  if (!identical(limit, Inf)) check_positive(limit, "options(lcar.max_memory)")
  needs <- memory_needs(model, settings) / 1e9
  if (sum(needs) > limit) {
    stop_input(c(
      "This fit needs about {signif(sum(needs), 2)} GB of memory, and the limit is
       {limit} GB.",
      i = switch(names(which.max(needs)),
        draws = "Most is for the draws: lower {.arg draws} or {.arg chains}, and
                 raise {.arg thin}.",
        chains = "Most is for the chains' working arrays: use fewer {.arg chains} or
                  covariates.",
        factor = "Most is for a Cholesky factor: use {.code method = \"mcmc\"} with a
                  field that is not adaptive, or fewer periods.",
        effects = "Most is for the draws of the effects: use fewer {.arg chains}."
      ),
      i = "Or raise the limit: {.code options(lcar.max_memory = {ceiling(sum(needs))})}."
    ))
  }
}

# Rough peak bytes by use, counting the copies that R and the core hold at once.
memory_needs <- function(model, settings) {
  areas <- length(model$graph$ids)
  is_dense <- vapply(model$terms, function(term) {
    any(c("basis", "dense", "transform") %in% names(term))
  }, NA)
  sizes <- as.double(term_field(model$terms, "size"))
  nodes <- max(sum(sizes[!is_dense]), 1)
  columns <- ncol(model$design$x) + sum(sizes[is_dense])
  sampled <- model$method == "mcmc"
  draws <- settings$draws %||% if (sampled) draw_cap() else 4000 / settings$chains
  # A planar map's factor has about n log n entries, and each becomes a block of periods.
  fill <- areas * max(4, 2.2 * (log2(areas) - 4)) * max(nodes / areas, 1)^2
  arrays <- 35 + 10 * max(sum(!is_dense), 1) + 6 * columns
  working <- max(length(model$design$y), nodes) * arrays + 6 * columns^2
  width <- ncol(model$design$x) + 6 + 2 * max(length(sizes), 1) +
    sum(term_field(terms_with(model, "every_draw"), "size"))
  8 * c(
    draws = 5 * settings$chains * as.double(draws) * width,
    effects = 4 * settings$chains * kept_effects(nodes, settings$chains) * nodes,
    chains = working * (1 + if (sampled) settings$chains else 2),
    factor = if (!sampled || length(adaptive_terms(model)) > 0) 3 * fill else 0
  )
}
