#!/usr/bin/env bash
# Builds the package and runs R CMD check --as-cran, failing on an error or a warning.
# The tests are left to tools/test.R. Needs pandoc and qpdf, and no network once the
# package's dependencies are installed.
#
# Usage: tools/check.sh [further options of R CMD check]
#
# With --ignore-vignettes, the vignettes are not built either.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD

Rscript -e 'source("tools/setup.R")' \
  -e 'install_needs(c(read_needs(), read_needs("Suggests")))'

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir library

export _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false R_ENABLE_JIT=0
export _R_CHECK_COMPILATION_FLAGS_KNOWN_="-Werror -Wpedantic"
# The flags are those of the tests' build, in tools/build.R, so that a compiler cache can
# reuse its objects.
cp "${R_MAKEVARS_USER:-$root/tools/Makevars}" Makevars
printf '\n%s\n' 'CXX17FLAGS += -MD -MP' >>Makevars
export R_MAKEVARS_USER=$work/Makevars

build_options=(--no-manual)
[[ " $* " != *" --ignore-vignettes "* ]] || build_options+=(--no-build-vignettes)
R CMD build "${build_options[@]}" "$root"
# R CMD check would install with include paths of its own, which a compiler cache has
# not seen. It is given this installation and its log instead.
R CMD INSTALL --no-byte-compile -l library lcar_*.tar.gz 2>&1 | tee install.log
R CMD check --as-cran --no-manual --no-tests --library="$work/library" "$@" \
  --install="check:$work/install.log" lcar_*.tar.gz

if grep -E '^Status:.*(ERROR|WARNING)' lcar.Rcheck/00check.log; then
  exit 1
fi
