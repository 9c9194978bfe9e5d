#!/usr/bin/env bash
# Runs clang-tidy on the C++ sources and the headers they include. Any finding fails.
set -euo pipefail
source "$(dirname "$0")/cpp-common.sh"

flags=$(cpp_flags)
whole=$(whole_source)
trap 'rm -f "$whole"' EXIT
# From version 22 it skips the libraries' headers, and so takes a third of the time.
tidy=$(command -v clang-tidy-22 || echo clang-tidy)
IFS=$'\n'
"$tidy" --quiet --config-file=../.clang-tidy "$whole" -- $flags
