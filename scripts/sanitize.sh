#!/usr/bin/env bash
# Runs the unit tests under the address and undefined-behaviour sanitizers. Arguments go to CMake's
# configure step.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
cd "$root"

build_preset sanitize "$@"
ctest --preset sanitize --parallel "$(getconf _NPROCESSORS_ONLN)"
