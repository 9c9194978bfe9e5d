# Shared by the scripts that check the C++ code. Sourcing it moves into src/.

cd "$(dirname "${BASH_SOURCE[0]}")/../src"

# The package's and the driver's files with any of the given extensions, except generated
# ones, separated by NUL characters.
cpp_files() {
  local extension
  for extension in "$@"; do
    find . ../tools/driver -name "*.$extension" \
      -not -name 'RcppExports*' -not -name 'unit_*' -print0
  done
}

# The package's own preprocessor flags, with its dependencies as system headers so that
# their warnings are not reported. One flag a line.
cpp_flags() {
  set -e
  printf '%s\n' -std=c++17 -I.
  printf 'lcar-flags:\n\t@printf "%%s\\n" $(PKG_CPPFLAGS)\n' |
    make -s -f Makevars -f - lcar-flags | sed '/^$/d'
  Rscript -e 'setwd(".."); source("tools/setup.R")' \
    -e 'headers <- file.path(find.package(names(read_needs("LinkingTo"))), "include")' \
    -e 'writeLines(paste0("-isystem", c(R.home("include"), headers)))'
}

# Writes a file that includes all the units and the driver, and prints its name. Most of a
# check's time goes on Eigen and Rcpp, which this reads once. So no two files may give one
# name to different things, even in an unnamed namespace.
whole_source() {
  local file
  file=$(mktemp --suffix=.cpp)
  printf '#include "%s"\n' unit_*.cpp ../tools/driver/*.cpp >"$file"
  echo "$file"
}
