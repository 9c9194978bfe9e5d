#!/usr/bin/env bash
# Builds the package with sanitizers and runs tests under them. Needs GCC on Linux.
#
# Usage: tools/sanitize.sh address [pattern]   AddressSanitizer and UBSan, on the tests
#        tools/sanitize.sh thread              ThreadSanitizer, on the chain runner
set -euo pipefail
cd "$(dirname "$0")/.."

case "${1:-}" in
  address) flags="-fsanitize=address,undefined -fno-sanitize-recover=all" runtime=asan ;;
  thread) flags="-fsanitize=thread" runtime=tsan ;;
  *) echo "Give address or thread." >&2 && exit 2 ;;
esac

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# The flags go with the compiler, so that the linker has them too.
printf '%s\n' "CXX17 = g++ $flags" "CXX17FLAGS = -O1 -g1 -w -fno-omit-frame-pointer" \
  >"$work/Makevars"
R_MAKEVARS_USER="$work/Makevars" Rscript -e 'source("tools/setup.R")' \
  -e 'install_needs(read_needs())' \
  -e 'install_lcar(commandArgs(TRUE), c("--no-docs", "--no-test-load"))' "$work"

# The runtime goes into R's executable alone, not into the shell scripts that start it.
preload="$(g++ -print-file-name=lib$runtime.so) $(g++ -print-file-name=libstdc++.so)"
run_r() {
  R_LIBS="$work" ASAN_OPTIONS=detect_leaks=0 TSAN_OPTIONS=halt_on_error=1 \
    UBSAN_OPTIONS=print_stacktrace=1 \
    R CMD setarch "$(uname -m)" -R env LD_PRELOAD="$preload" \
    "$(R RHOME)/bin/exec/R" --no-echo --vanilla --file=tools/sanitize.R --args "$@"
}
run_r "$@"
