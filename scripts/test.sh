#!/usr/bin/env bash
# Installs what is missing, builds, and runs every test. Arguments go to CMake's configure step.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

! wants_gui "$@" || build_packages+=("${gui_test_packages[@]}")
build_target all "$@"
ctest --test-dir "$build" --output-on-failure --no-tests=error --parallel "$cores"
