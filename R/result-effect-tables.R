# The places at which terms' effects are reported. A table has a data frame of `labels`,
# and the `designs` of its terms on those rows.

# Matrix: a row per kept draw, and a column for each of `rows` of a table.
table_draws <- function(fit, table, rows = seq_len(nrow(table$labels))) {
  Reduce(`+`, Map(function(term, design) {
    design$x <- design[["x"]][rows, , drop = FALSE]
    term_draws(fit, term, design_at(design, rows))
  }, fit$terms[names(table$designs)], table$designs))
}

# Whether a term moves the risk itself, rather than a covariate's effect.
is_intercept <- function(term) {
  length(term$variables) == 0 || !is.null(term$by$level)
}

# One term at each of its own nodes, without weights.
node_table <- function(fit, term) {
  if (copy_count(term) > 1) {
    return(cell_table(fit, stats::setNames(list(term), term$name)))
  }
  rows <- list(where = "data")
  if (term$domain == "own") {
    name <- paste(names(term$index), collapse = ":")
    labels <- stats::setNames(list2DF(list(term$levels)), name)
    rows$index <- labels
  } else {
    cells <- every_cell(fit, term$domain != "area")
    if (term$domain == "period") cells <- cells[cells$area == 1, ]
    labels <- name_cells(fit, cells$area, cells$period, term$domain != "area")
    if (term$domain == "period") labels$area <- NULL
    rows <- c(rows, cells)
  }
  design <- list(node = seq_len(nrow(labels)))
  if (!is.null(term$columns)) design <- term_nodes(term, fit, rows)
  list(labels = labels, designs = stats::setNames(list(design), term$name))
}

# Those of `terms` that have one value in every area, or in every area in every period.
cell_table <- function(fit, terms) {
  keys <- Filter(Negate(is.null), lapply(terms, determining_domain, fit))
  terms <- terms[names(keys)]
  temporal <- any(c(term_field(terms, "domain"), unlist(keys)) %in% c("period", "cell"))
  outcomes <- max(vapply(terms, copy_count, 0L), 1)
  cells <- each_outcome(every_cell(fit, temporal), outcomes)
  designs <- Map(function(term, key) {
    wanted <- domain_node(fit, key, cells$area, cells$period)
    rows <- subset_rows(
      model_rows(fit, list(term), NULL), match(wanted, domain_node(fit, key))
    )
    if (copy_count(term) > 1) rows$index[[1]] <- term$copies[cells$outcome]
    term_design(term, fit, replace(rows, names(cells), cells))
  }, terms, keys)
  labels <- name_cells(fit, cells$area, cells$period, temporal)
  if (outcomes > 1) labels <- with_outcomes(labels, fit, cells$outcome)
  list(labels = labels, designs = designs)
}

# The coarsest domain whose every node tells what a term reads from the data; or NULL.
determining_domain <- function(term, fit) {
  design <- fit$design$z[[term$name]]
  read <- Filter(length, list(if (term$domain == "own") design$node, design$weight))
  if (length(read) == 0) {
    return(term$domain)
  }
  Find(function(domain) {
    node <- domain_node(fit, domain)
    first <- match(node, node)
    length(unique(node)) == domain_size(fit, domain) &&
      all(vapply(read, function(values) all(values == values[first]), NA))
  }, c("area", if (has_time(fit)) c("period", "cell")))
}

# A list of arrays, kept draw x label x label: `phi` for the sum that area_effects()
# gives, and, where that is not all there is, each term that has nodes.
effect_arrays <- function(fit) {
  whole <- cell_table(fit, Filter(is_intercept, fit$terms))
  apart <- Filter(Negate(reads_only_covariates), fit$terms)
  if (length(unique(term_field(apart, "effect"))) == 1 && length(whole$designs) > 0) {
    apart <- list()
  }
  tables <- c(
    if (length(whole$designs) > 0) list(phi = whole), lapply(apart, node_table, fit = fit)
  )
  names(tables) <- ifelse(names(tables) == "phi", "phi", paste0("phi_", names(tables)))
  lapply(tables, function(table) {
    labels <- lapply(
      unname(table$labels), function(values) distinct_labels(unique(values))
    )
    draws <- table_draws(fit, table)
    array(draws, c(nrow(draws), lengths(labels)), c(list(NULL), labels))
  })
}
