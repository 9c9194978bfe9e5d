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

# Runs the command on every core, once for each unit and for the driver, which replace {}.
for_each_source() {
  printf '%s\0' unit_*.cpp ../tools/driver/*.cpp |
    xargs -0 -P "$(getconf _NPROCESSORS_ONLN)" -I {} "$@"
}
