#!/usr/bin/env bash
# Rewrites the generated files: src/unit_*.cpp and their list in src/Makevars, the Rcpp
# bindings, NAMESPACE and man/.
set -euo pipefail
cd "$(dirname "$0")/.."

# Each directory of the core is compiled as one unit, and so are the bindings, so that
# Eigen and Rcpp are read once for each.
write_unit() {
  local name=$1
  shift
  { echo "// Written by tools/sources.sh." && printf '#include "%s"\n' "$@"; } >"unit_$name.cpp"
}
(
  export LC_ALL=C
  cd src
  rm -f unit_*.cpp
  for directory in */; do write_unit "${directory%/}" "$directory"*.cpp; done
  write_unit bindings bind_*.cpp convert_*.cpp
  sed -i '/^OBJECTS/d' Makevars
  echo OBJECTS = RcppExports.o unit_*.cpp | sed 's/\.cpp/.o/g' >>Makevars
)

Rscript -e 'source("tools/setup.R")' -e 'install_needs(c(read_needs(), roxygen2 = "7.2.0"))'
Rscript -e 'invisible(Rcpp::compileAttributes())'
Rscript -e 'load <- function(path) {
  code <- suppressMessages(roxygen2::load_source(path))
  detach("package:Matrix") # Its S4 generics would hide the S3 methods.
  for (file in dir("data", full.names = TRUE)) base::load(file, code)
  code
}
roxygen2::roxygenise(load_code = load)'
