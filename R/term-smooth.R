# Penalised smooths, from mgcv's constructors: see ?formula_terms.
#
# A smooth has a term for each penalty, whose basis is mgcv's design times `transform`.
# The first also has the columns that no penalty reaches, from `unpenalised`.

smooth_terms <- function(call, frame) {
  call[[1]] <- call("::", quote(mgcv), as.name(call_head(call)))
  label <- sub("^mgcv::", "", deparse1(call))
  spec <- with_smooth_errors(label, eval(call, environment(frame$formula)))
  check_smooth_spec(spec, label)
  names <- c(spec$term, setdiff(spec$by, "NA"))
  variables <- lapply(stats::setNames(nm = names), function(name) {
    if (name %in% names(model_data(frame))) as.name(name) else str2lang(name)
  })
  values <- Map(smooth_variable, read_variables(frame, variables), names)
  data <- list2DF(values)[order(distinct_rows(values)$node), , drop = FALSE]
  check_smooth_size(spec, values, label)
  # A thin-plate basis picks its knots at random on large data, with a seed of its own.
  smooths <- with_smooth_errors(label, with_private_seed(1, {
    mgcv::smoothCon(spec, data, absorb.cons = TRUE, modCon = 3)
  }))
  # These have a coefficient of their own, so the smooth must not repeat it.
  given <- intersect(
    c(spec$by, intersect(spec$term, frame$exposure$pollutants)), colnames(frame$design$x)
  )
  do.call(c, lapply(smooths, function(smooth) {
    penalty_terms(
      smooth, smooth_parts(smooth, label, data[given]), frame, variables, data
    )
  }))
}

with_smooth_errors <- function(label, code) {
  tryCatch(code, error = function(error) {
    stop_input(c(
      "{.code {label}} in {.arg formula} cannot be built: {conditionMessage(error)}",
      i = "See {.code ?mgcv::s}. With few distinct values, lower {.arg k}."
    ))
  })
}

check_smooth_spec <- function(spec, label) {
  if (any(spec$fixed, spec$fx) || !is.null(spec$sp) || !is.null(spec$id)) {
    stop_input(c(
      "{.code {label}} in {.arg formula} cannot have {.arg fx}, {.arg sp} or {.arg id}:
       each smooth's variance is estimated.",
      i = "Set {.arg term_prior} to guide it, or use {.fn splines::ns} for no penalty."
    ))
  }
}

check_smooth_size <- function(spec, values, label) {
  margins <- vapply(spec$margin %||% list(spec), function(one) max(one$bs.dim, 1), 0)
  levels <- vapply(Filter(is.factor, values), nlevels, 0L)
  columns <- prod(margins, as.double(levels))
  check_size(
    8 * columns * (12 * length(values[[1]]) + 6 * columns),
    "{.code {label}} in {.arg formula}", "Lower {.arg k}, or use factors of fewer levels."
  )
}

smooth_variable <- function(values, name) {
  check_covariate(values, name, "data")
  ok <- NCOL(values) == 1 && (is.numeric(values) || is_categorical(values))
  check_that(ok, values, name, "one column of numbers or a factor, to be in a smooth")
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
  random <- mgcv::smooth2random(smooth, "", type = 2)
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
  x <- as.matrix(mgcv::PredictMat(term$smooth, data))
  design <- list(node = distinct$node, basis = unname(x %*% term$transform))
  if (!is.null(term$columns)) {
    design$x <- (x %*% term$unpenalised)[distinct$node, , drop = FALSE]
    dimnames(design$x) <- list(NULL, term$columns)
  }
  design
}
