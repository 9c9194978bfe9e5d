#!/usr/bin/env bash
# Fails if clang-format would change any C++ file. With --fix, makes the changes.
set -euo pipefail
source "$(dirname "$0")/cpp-common.sh"

if [[ "${1:-}" == --fix ]]; then
  cpp_files cpp h hpp | xargs -0 clang-format -i
else
  cpp_files cpp h hpp | xargs -0 clang-format --dry-run --Werror
fi
