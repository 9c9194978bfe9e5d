#!/usr/bin/env bash
# Builds the package with sanitizers and runs tests under them. Needs GCC on Linux. The
# builds are kept, as that of tools/test.R is.
#
# Usage: tools/sanitize.sh address [pattern]   AddressSanitizer and UBSan, on the tests
#        tools/sanitize.sh thread              ThreadSanitizer, on all that uses threads
set -euo pipefail
cd "$(dirname "$0")/.."

case "${1:-}" in
  address) flags="-fsanitize=address,undefined -fno-sanitize-recover=all" runtime=asan ;;
  thread) flags="-fsanitize=thread" runtime=tsan ;;
  *) echo "Give address or thread." >&2 && exit 2 ;;
esac

Rscript -e 'source("tools/setup.R")' \
  -e 'install_needs(c(read_needs(), read_needs("Suggests")))'
# The sanitizer's flags go with the compiler, so that the linker has them too.
library=$(Rscript -e 'source("tools/build.R")' -e 'given <- commandArgs(TRUE)' \
  -e 'sink(stderr()); built <- build_lcar(given[1], makevars = given[-1]); sink()' \
  -e 'writeLines(built)' \
  "$1" "CXX17 = g++ $flags" "CXX17FLAGS = -O1 -g1 -w -fno-omit-frame-pointer")

# The runtime goes into R's executable alone, not into the shell scripts that start it.
preload="$(g++ -print-file-name=lib$runtime.so) $(g++ -print-file-name=libstdc++.so)"
# R allocates often, and a long trace of each allocation would take most of the time.
R_LIBS="$library" R_ENABLE_JIT=0 TSAN_OPTIONS=halt_on_error=1 \
  ASAN_OPTIONS=detect_leaks=0:malloc_context_size=2:quarantine_size_mb=64 \
  UBSAN_OPTIONS=print_stacktrace=1 \
  R CMD setarch "$(uname -m)" -R env LD_PRELOAD="$preload" \
  "$(R RHOME)/bin/exec/R" --no-echo --vanilla --file=tools/sanitize.R --args "$@"
