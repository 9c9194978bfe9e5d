# The command line of the scripts in bench/ and validation/.

# `defaults` with each --name=value applied, and as `chosen` the other arguments, which
# must be among `choices`, or all the choices if there are none.
read_arguments <- function(defaults, choices = character()) {
  arguments <- commandArgs(trailingOnly = TRUE)
  is_option <- grepl("^--.+=", arguments)
  names <- sub("^--([^=]+)=.*", "\\1", arguments[is_option])
  unknown <- c(setdiff(names, names(defaults)), setdiff(arguments[!is_option], choices))
  if (length(unknown) > 0) {
    known <- c(choices, paste0("--", names(defaults), "="))
    stop("Unknown: ", toString(unknown), ". Use: ", toString(known), call. = FALSE)
  }
  values <- as.list(sub("^[^=]+=", "", arguments[is_option]))
  defaults[names] <- lapply(values, utils::type.convert, as.is = TRUE)
  c(defaults, list(chosen = if (all(is_option)) choices else arguments[!is_option]))
}

read_data <- function(settings, file) {
  path <- file.path(settings$data, file)
  if (!file.exists(path)) {
    stop("Pass --data=DIRECTORY, the directory that holds ", file, call. = FALSE)
  }
  utils::read.csv(path)
}
