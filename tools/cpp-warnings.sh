#!/usr/bin/env bash
# Passes the C++ sources through R's compiler with warnings as errors.
set -euo pipefail
source "$(dirname "$0")/cpp-common.sh"

read -r -a compiler <<<"$(R CMD config CXX17)"
flags=$(cpp_flags)
IFS=$'\n'
for_each_source "${compiler[@]}" -fsyntax-only -Wall -Wextra -Wpedantic -Werror $flags {}
