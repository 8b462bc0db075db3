#!/usr/bin/env bash
# Compiles and links everything file by file, as plain CMake does. The other scripts' unity builds
# would hide a missing #include. Arguments go to CMake's configure step.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

install_packages "${build_packages[@]}" "${gui_packages[@]}"
build_preset separate "$@"
echo "Every file compiles by itself."
