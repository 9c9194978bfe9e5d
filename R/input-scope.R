# What a formula takes from outside its data, kept so that a saved fit needs no workspace.

# An environment with just the objects that the formula names, and those that its own
# functions name in turn. It does not carry the rest of the workspace, or of the frame of
# the function that made the formula.
formula_environment <- function(formula, data) {
  names <- setdiff(all.names(formula), names(data))
  keep_objects(names, environment(formula) %||% globalenv())
}

# `copies` holds the functions that are already kept, since they may call each other.
keep_objects <- function(names, scope, copies = new.env()) {
  top <- topenv(scope)
  kept <- new.env(parent = top)
  for (name in unique(names)) {
    value <- tryCatch(get0(name, scope), error = function(error) NULL)
    package <- if (is.function(value)) home_package(value)
    if (is.null(value) || identical(value, get0(name, baseenv()))) next
    if (!is.null(package) && is_export(value, name, package)) {
      if (!package %in% c("stats", "utils", "methods", "graphics", "grDevices")) {
        makeActiveBinding(name, export_reader(package, name), kept)
      }
    } else {
      kept[[name]] <- if (is_own_function(value)) keep_function(value, copies) else value
    }
  }
  if (length(kept) == 0) top else kept
}

home_package <- function(value) {
  home <- environment(value)
  if (isNamespace(home)) getNamespaceName(home)[[1]]
}

is_export <- function(value, name, package) {
  name %in% getNamespaceExports(package) &&
    identical(value, getExportedValue(package, name))
}

# A package's function is looked up at each use, so that it need not be attached, and is
# never that of an older version.
export_reader <- function(package, name) {
  rlang::new_function(NULL, call("::", as.name(package), as.name(name)), baseenv())
}

is_own_function <- function(value) {
  is.function(value) && !is.primitive(value) && !isS4(value) &&
    !isNamespace(environment(value))
}

keep_function <- function(original, copies) {
  key <- rlang::obj_address(original)
  if (is.null(copies[[key]])) {
    own <- new.env(parent = topenv(environment(original)))
    copies[[key]] <- rlang::new_function(formals(original), body(original), own)
    needs <- suppressWarnings(codetools::findGlobals(original))
    parent.env(own) <- keep_objects(needs, environment(original), copies)
  }
  copies[[key]]
}
