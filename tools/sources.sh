#!/usr/bin/env bash
# Rewrites the generated files: src/unit_*.cpp, the Rcpp bindings, NAMESPACE and man/.
set -euo pipefail
cd "$(dirname "$0")/.."

# Each directory of the core is compiled as one unit, so Eigen is read once for it.
rm -f src/unit_*.cpp
for directory in src/*/; do
  name=$(basename "$directory")
  {
    echo "// Written by tools/sources.sh."
    (cd src && LC_ALL=C ls "$name"/*.cpp) | sed 's|.*|#include "&"|'
  } >"src/unit_$name.cpp"
done

Rscript -e 'invisible(Rcpp::compileAttributes())'
Rscript -e 'load <- function(path) {
  code <- suppressMessages(roxygen2::load_source(path))
  detach("package:Matrix") # Its S4 generics would hide the S3 methods.
  for (file in dir("data", full.names = TRUE)) base::load(file, code)
  code
}
roxygen2::roxygenise(load_code = load)'
