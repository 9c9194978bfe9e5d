# What a worker needs from the user's session.

# The `globals` in the workspace and the attached `packages` that the user's own code in a
# list `x` calls on, directly or through other globals. `extra` names more globals.
user_globals <- function(x, extra = NULL) {
  workspace <- globalenv()
  globals <- mget(as.character(extra), workspace)
  packages <- "lcar"
  code <- user_code(list(x, globals))
  while (length(code) > 0) {
    found <- lapply(code, function(f) {
      holder <- list2env(list(.lcar_function = f), parent = environment(f))
      future::getGlobalsAndPackages(quote(.lcar_function), holder, globals = TRUE)
    })
    used <- unlist(lapply(found, function(needs) names(needs$globals)))
    new <- mget(setdiff(intersect(names(workspace), used), names(globals)), workspace)
    globals <- c(globals, new)
    packages <- union(packages, unlist(lapply(found, `[[`, "packages")))
    code <- user_code(new)
  }
  list(globals = globals, packages = packages)
}

# The functions and formulas in `x`, at any depth, that were written in the workspace. A
# formula becomes a function that returns it.
user_code <- function(x) {
  if (inherits(x, "formula") && !is.null(environment(x))) {
    x <- rlang::new_function(NULL, as.call(as.list(unclass(x))), environment(x))
  }
  if (is.function(x)) {
    if (!is.primitive(x) && identical(topenv(environment(x)), globalenv())) list(x)
  } else if (is.list(x) && !is.data.frame(x)) {
    do.call(c, lapply(unname(unclass(x)), user_code))
  }
}

check_globals <- function(globals) {
  check_that(is.null(globals) || is.character(globals), globals, "globals", "names")
  absent <- setdiff(globals, names(globalenv()))
  if (length(absent) > 0) {
    stop_input(c(
      "{.arg globals} names {.val {absent}}, which the workspace does not have.",
      i = "Name objects in the global environment."
    ))
  }
}
