#!/usr/bin/env bash
# Checks the format of all C++, the desktop entry and the layers, and runs shellcheck and
# clang-tidy. An argument limits clang-tidy to the targets that match it.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
cd "$root"

install_packages git clang-format clang-tidy shellcheck desktop-file-utils
build_target multimax

files() { git ls-files -z --cached --others --exclude-standard -- "$@"; }

files '*.sh' '*.bash' .ci/run | xargs -0 shellcheck --external-sources
scripts/layers.sh
desktop-file-validate packaging/multimax.desktop
files '*.cpp' '*.hpp' | xargs -0 clang-format --dry-run --Werror
# All but the embedded files, and the largest first, since they take longest.
sed -n 's/^ *"file": "\(.*\)",\{0,1\}$/\1/p' "$build/compile_commands.json" |
    grep -v multimax__ | grep -E "${1:-.}" |
    tr '\n' '\0' | xargs -0 ls -S | tr '\n' '\0' | xargs -0 -n 1 -P "$cores" \
    clang-tidy -p "$build" --config-file=.clang-tidy --quiet --extra-arg=-fno-caret-diagnostics
echo "Lint passed."
