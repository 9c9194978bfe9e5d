# The outcomes of a fit: the levels that a correlated field is over. Other fits have one.

outcome_term <- function(fit) {
  Find(function(term) !is.null(term[["copies"]]), fit$terms)
}

# The name of their column, or NULL.
outcome_column <- function(fit) {
  names(outcome_term(fit)$index)
}

outcome_count <- function(fit) {
  copy_count(outcome_term(fit))
}

# For each row of the design, its position among them.
row_outcomes <- function(fit) {
  term <- outcome_term(fit)
  if (is.null(term)) {
    return(rep(1L, length(fit$design$area)))
  }
  node_copies(term, fit, fit$design$z[[term$name]]$node)
}

# A table of labels, with a column for the positions in `outcome` if there are several.
with_outcomes <- function(labels, fit, outcome) {
  column <- outcome_column(fit)
  if (is.null(column)) {
    return(labels)
  }
  taken <- c(names(labels), "estimate", "sd", "lower", "upper", "exceedance", "cases")
  if (column %in% taken) column <- "outcome"
  labels[[column]] <- outcome_term(fit)$copies[outcome]
  labels
}

# The rows of every_cell(), for each `outcome` in turn.
each_outcome <- function(cells, outcomes) {
  rows <- rep(seq_len(nrow(cells)), outcomes)
  data.frame(
    cells[rows, , drop = FALSE], outcome = rep(seq_len(outcomes), each = nrow(cells)),
    row.names = NULL
  )
}

# Stacks the tables that `summarise` makes from each outcome's `rows`.
by_outcome <- function(fit, rows, summarise) {
  parts <- split(rows, row_outcomes(fit)[rows])
  if (outcome_count(fit) == 1) {
    return(summarise(rows))
  }
  tables <- lapply(parts, summarise)
  outcome <- rep(as.integer(names(parts)), vapply(tables, nrow, 0L))
  labels <- with_outcomes(new_table(list(), length(outcome)), fit, outcome)
  data.frame(labels, do.call(rbind, tables), row.names = NULL, check.names = FALSE)
}

# The names in the draws of the family's dispersion, which each outcome has.
dispersion_names <- function(fit) {
  name <- fit$family[["dispersion"]]
  copies <- outcome_term(fit)$copies
  if (is.null(name) || is.null(copies)) {
    name
  } else {
    sprintf("%s[%s]", name, distinct_labels(copies))
  }
}
