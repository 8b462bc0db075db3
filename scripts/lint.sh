#!/usr/bin/env bash
# Checks the format of all C++, and runs clang-tidy and shellcheck.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
cd "$root"

install_packages git clang-format clang-tidy shellcheck
build_target multimax

files() { git ls-files -z --cached --others --exclude-standard -- "$@"; }

files '*.sh' .ci/run | xargs -0 shellcheck --external-sources
files '*.cpp' '*.hpp' | xargs -0 clang-format --dry-run --Werror
files '*.cpp' | xargs -0 -n 1 -P "$(getconf _NPROCESSORS_ONLN)" \
    clang-tidy -p "$build" --quiet --extra-arg=-fno-caret-diagnostics
echo "Lint passed."
