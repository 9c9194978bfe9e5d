#!/usr/bin/env bash
# Runs clang-tidy on the C++ sources and the headers they include. Any finding fails.
set -euo pipefail
source "$(dirname "$0")/cpp-common.sh"

flags=$(cpp_flags)
IFS=$'\n'
for_each_source clang-tidy --quiet {} -- $flags
