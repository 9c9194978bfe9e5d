# Penalised smooths, from mgcv's constructors: see ?formula_terms.
#
# A smooth has a term for each penalty, whose basis is mgcv's design times `transform`.
# The first also has the columns that no penalty reaches, from `unpenalised`.

# `calls` are all the formula's smooths and groups.
smooth_terms <- function(call, frame, calls) {
  label <- deparse1(call)
  spec <- smooth_spec(call, environment(frame$formula))
  check_smooth_spec(spec, label)
  variables <- name_variables(spec$expressions)
  values <- Map(smooth_variable, read_variables(frame, variables), names(variables))
  if (!has_reference_smooth(spec, calls, frame)) {
    values <- lapply(
      values, \(one) if (is.ordered(one)) factor(one, ordered = FALSE) else one
    )
  }
  data <- list2DF(values)[order(distinct_rows(values)$node), , drop = FALSE]
  check_smooth_size(spec, values, label)
  knots <- frame[["knots"]][intersect(names(variables), names(frame[["knots"]]))]
  check_smooth_basis(spec, values, names(knots), label)
  aliases <- stats::setNames(names(spec$expressions), names(variables))
  # A thin-plate basis picks its knots at random on large data, with a seed of its own.
  smooths <- with_smooth_errors(label, with_private_seed(1, mgcv::smoothCon(
    spec, stats::setNames(data, aliases),
    knots = if (length(knots) > 0) stats::setNames(knots, aliases[names(knots)]),
    absorb.cons = TRUE, modCon = 3
  )))
  # These have a coefficient of their own, so the smooth must not repeat it.
  linear <- c(names(linear_variables(frame)), own_pollutants(frame))
  given <- names(aliases)[
    names(aliases) %in% linear & vapply(values, is.numeric, NA) &
      (aliases == spec$by | names(aliases) %in% own_pollutants(frame))
  ]
  do.call(c, lapply(smooths, function(smooth) {
    smooth$label <- with_given_names(smooth$label, spec$renamed)
    smooth$aliases <- if (length(spec$renamed) > 0) unname(aliases)
    penalty_terms(
      smooth, smooth_parts(smooth, label, data[given]), frame, variables, data
    )
  }))
}

# mgcv's reading of a call, with the `expressions` that it reads, under its names for
# them. It cannot take a name with spaces, so those are `renamed` for it.
smooth_spec <- function(call, scope) {
  label <- deparse1(call)
  call[[1]] <- call("::", quote(mgcv), as.name(call_head(call)))
  awkward <- Filter(function(name) name != make.names(name), all.vars(call))
  renamed <- stats::setNames(awkward, sprintf(".name%d.", seq_along(awkward)))
  swap <- function(expression, from, to) {
    do.call(substitute, list(expression, stats::setNames(lapply(to, as.name), from)))
  }
  spec <- with_smooth_errors(label, eval(swap(call, awkward, names(renamed)), scope))
  spec$renamed <- renamed
  spec$expressions <- lapply(
    stats::setNames(nm = unique(c(spec$term, setdiff(spec$by, "NA")))),
    function(text) swap(str2lang(text), names(renamed), awkward)
  )
  spec
}

with_given_names <- function(text, renamed) {
  for (name in names(renamed)) text <- gsub(name, renamed[[name]], text, fixed = TRUE)
  text
}

# Whether the formula has the same smooth without `by`. mgcv leaves out the first level of
# an ordered `by`, which makes sense only beside that.
has_reference_smooth <- function(spec, calls, frame) {
  any(vapply(smooth_calls(calls), function(call) {
    other <- smooth_spec(call, environment(frame$formula))
    other$by == "NA" && setequal(other$term, spec$term)
  }, NA))
}

smooth_calls <- function(calls) {
  Filter(function(call) call_head(call) %in% c("s", "t2"), calls)
}

with_smooth_errors <- function(label, code) {
  tryCatch(code, error = function(error) {
    stop_input(c(
      "{.code {label}} in {.arg formula} cannot be built: {conditionMessage(error)}",
      i = "See {.code ?mgcv::s}. With few distinct values, lower {.arg k}."
    ))
  })
}

smooth_variable <- function(values, name) {
  check_covariate(values, name, "data")
  ok <- NCOL(values) == 1 && (is.numeric(values) || is_categorical(values))
  check_that(ok, values, name, "one column of numbers or a factor, to be in a smooth")
  check_no_data(values, name, "data", warn_user)
  if (is.numeric(values)) as.double(values) else factor(values)
}

# Matrices that take the smooth's design to its `unpenalised` columns, and to a basis for
# each of its `penalised` parts. Those bases are orthogonal to the columns, and each has a
# mean square of 1 in the rows that the smooth reaches.
smooth_parts <- function(smooth, label, given) {
  parts <- with_smooth_errors(label, diagonal_form(smooth))
  x <- as.matrix(smooth$X)
  free <- parts$transform[, parts$penalty == 0, drop = FALSE]
  line <- qr(x %*% free)
  reached <- sum(rowSums(x != 0) > 0)
  penalised <- lapply(seq_along(smooth$S), function(k) {
    own <- parts$transform[, parts$penalty == k, drop = FALSE]
    if (line$rank > 0) own <- own - free %*% zero_missing(qr.coef(line, x %*% own))
    own / sqrt(sum((x %*% own)^2) / reached)
  })
  for (values in given) free <- without_line(free, x, values)
  sizes <- sqrt(colSums((x %*% free)^2) / reached)
  list(penalised = penalised, unpenalised = sweep(free, 2, sizes, `/`))
}

zero_missing <- function(x) {
  replace(x, is.na(x), 0)
}

# The `transform` under which each penalty is the identity on columns of its own, and the
# `penalty` of each column, or 0.
diagonal_form <- function(smooth) {
  if (length(smooth$S) > 1 && !inherits(smooth, c("t2.smooth", "fs.interaction"))) {
    stop("its penalties overlap. Use a basis with one penalty, or t2().", call. = FALSE)
  }
  random <- if (inherits(smooth, "t2.smooth")) {
    tensor_form(smooth)
  } else {
    mgcv::smooth2random(smooth, "", type = 2)
  }
  scales <- random$trans.D
  transform <- (random$trans.U %||% diag(length(scales))) %*% diag(scales, length(scales))
  for (k in seq_along(smooth$S)) {
    form <- crossprod(transform, smooth$S[[k]] %*% transform)
    if (max(abs(form / max(form) - diag(random$pen.ind == k, nrow(form)))) > 1e-3) {
      stop("its penalty has no form as independent effects.", call. = FALSE)
    }
  }
  list(transform = transform, penalty = random$pen.ind)
}

# What smooth2random() would give for t2(), whose penalties are diagonal already. It fails
# if one of those has a single column.
tensor_form <- function(smooth) {
  weights <- do.call(cbind, lapply(smooth$S, diag))
  penalty <- drop((weights > 0) %*% seq_along(smooth$S))
  list(trans.D = ifelse(penalty > 0, 1 / sqrt(rowSums(weights)), 1), pen.ind = penalty)
}

# `free` less one column, if its columns of the design and a constant can make `values`.
without_line <- function(free, x, values) {
  columns <- x %*% free
  if (ncol(free) == 0 || !is_spanned(values, cbind(1, columns))) {
    return(free)
  }
  if (!is_spanned(values, columns)) values <- values - mean(values)
  free %*% qr.Q(qr(crossprod(columns, values)), complete = TRUE)[, -1, drop = FALSE]
}

penalty_terms <- function(smooth, parts, frame, variables, data) {
  effect <- smooth$label
  count <- length(parts$penalised)
  smooth[c("X", "S")] <- NULL
  if (!is.null(smooth$form)) environment(smooth$form) <- baseenv()
  lapply(seq_len(count), function(k) {
    name <- if (count > 1) paste0(effect, "_", k) else effect
    free <- if (k == 1 && ncol(parts$unpenalised) > 0) parts$unpenalised
    independent_term(
      frame, default_term_prior(frame),
      kind = "smooth", domain = "own", size = ncol(parts$penalised[[k]]), centred = FALSE,
      name = name, effect = effect, likeness = name, every_draw = TRUE,
      variables = variables, xlevels = Filter(length, lapply(data, levels)),
      smooth = smooth, transform = parts$penalised[[k]], unpenalised = free,
      columns = if (!is.null(free)) paste0(effect, ".", seq_len(ncol(free)))
    )
  })
}

# Rows with the same values share a node.
#' @export
term_nodes.lcar_term_smooth <- function(term, fit, rows) { # nolint
  values <- term_values(term, rows)
  distinct <- distinct_rows(values)
  data <- list2DF(lapply(values, take_rows, distinct$first))
  names(data) <- term$smooth[["aliases"]] %||% names(data)
  x <- as.matrix(mgcv::PredictMat(term$smooth, data))
  design <- list(node = distinct$node, basis = unname(x %*% term$transform))
  if (!is.null(term$columns)) {
    design$x <- (x %*% term$unpenalised)[distinct$node, , drop = FALSE]
    dimnames(design$x) <- list(NULL, term$columns)
  }
  design
}
