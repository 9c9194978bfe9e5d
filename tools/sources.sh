#!/usr/bin/env bash
# Rewrites the generated files: the list of objects in src/Makevars, the Rcpp
# bindings, NAMESPACE and man/.
set -euo pipefail
cd "$(dirname "$0")/.."

Rscript -e 'invisible(Rcpp::compileAttributes())'
objects=$(cd src && find . -name '*.cpp' | LC_ALL=C sort | sed 's|^\./|  |; s|\.cpp$|.o \\|')
sed -i '/^OBJECTS/,$d' src/Makevars
printf 'OBJECTS = \\\n%s\n' "${objects% \\}" >>src/Makevars
Rscript -e 'load <- function(path) {
  code <- suppressMessages(roxygen2::load_source(path))
  detach("package:Matrix") # Its S4 generics would hide the S3 methods.
  for (file in dir("data", full.names = TRUE)) base::load(file, code)
  code
}
roxygen2::roxygenise(load_code = load)'
