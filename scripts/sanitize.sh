#!/usr/bin/env bash
# sanitize.sh [--libc++] [-D...] runs the tests under the address and undefined-behaviour
# sanitizers. With --libc++ it uses Clang 19 and its own C++ library, and builds the window too.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
cd "$root"

if [ "${1:-}" = --libc++ ]; then
    shift
    preset=libcxx
    install_packages "${build_packages[@]}" "${gui_packages[@]}" "${gui_test_packages[@]}" \
        clang-19 libclang-rt-19-dev libc++-19-dev libc++abi-19-dev
else
    preset=sanitize
    install_packages "${build_packages[@]}" clang libclang-rt-dev
fi
build_preset $preset "$@"
ctest --preset $preset --parallel "$cores"
