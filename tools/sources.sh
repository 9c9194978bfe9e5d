#!/usr/bin/env bash
# Rewrites the generated files: src/unit_*.cpp and their list in src/Makevars, the Rcpp
# bindings, NAMESPACE and man/. With --cpp, it leaves out the last two.
set -euo pipefail
cd "$(dirname "$0")/.."

# Each directory is compiled as one unit, so that Eigen and Rcpp are read once for each.
write_unit() {
  local directory=$1
  local sources=("$directory"/*.cpp)
  ((${#sources[@]} > 0)) || return 0
  {
    echo "// Written by tools/sources.sh."
    printf '#include "%s"\n' "${sources[@]}"
  } >"unit_${directory//\//_}.cpp"
}

# Rcpp looks for exported functions only at the top of src/, so they are declared there.
declare_exports() {
  awk '/^\/\/ \[\[Rcpp::export/ { copying = 1; print "" }
       copying { if (sub(/ \{$/, ";")) copying = 0; print }' bindings/*.cpp
}

(
  export LC_ALL=C
  shopt -s nullglob
  cd src
  rm -f unit_*.cpp
  for directory in */ */*/; do write_unit "${directory%/}"; done
  {
    echo "// NOLINTBEGIN(readability-redundant-declaration)"
    declare_exports
    echo "// NOLINTEND(readability-redundant-declaration)"
  } >>unit_bindings.cpp
  sed -i '/^OBJECTS/d' Makevars
  echo OBJECTS = RcppExports.o unit_*.cpp | sed 's/\.cpp/.o/g' >>Makevars
)

Rscript -e 'source("tools/setup.R")' -e 'install_needs(read_needs())'
Rscript -e 'invisible(Rcpp::compileAttributes())'
[[ "${1:-}" != --cpp ]] || exit 0

Rscript -e 'source("tools/setup.R")' -e 'install_needs(c(roxygen2 = "7.2.0"))'
Rscript -e 'load <- function(path) {
  code <- suppressMessages(roxygen2::load_source(path))
  detach("package:Matrix") # Its S4 generics would hide the S3 methods.
  for (file in dir("data", full.names = TRUE)) base::load(file, code)
  code
}
roxygen2::roxygenise(load_code = load)'
