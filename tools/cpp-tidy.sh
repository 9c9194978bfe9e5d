#!/usr/bin/env bash
# Runs clang-tidy on the C++ sources and the headers they include. Any finding fails.
set -euo pipefail
source "$(dirname "$0")/cpp-common.sh"

flags=$(cpp_flags)
whole=$(whole_source)
trap 'rm -f "$whole"' EXIT
IFS=$'\n'
clang-tidy --quiet --config-file=../.clang-tidy "$whole" -- $flags
