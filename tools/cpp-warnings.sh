#!/usr/bin/env bash
# Passes the C++ sources through R's compiler with warnings as errors.
set -euo pipefail
source "$(dirname "$0")/cpp-common.sh"

read -r -a compiler <<<"$(R CMD config CXX17)"
flags=$(cpp_flags)
whole=$(whole_source)
trap 'rm -f "$whole"' EXIT
IFS=$'\n'
"${compiler[@]}" -fsyntax-only -Wall -Wextra -Wpedantic -Werror $flags "$whole"
