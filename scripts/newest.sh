#!/usr/bin/env bash
# Builds the program with conda-forge's newer Dear ImGui, fmt, CLI11 and nlohmann/json, and runs the
# window's tests. It needs micromamba. Arguments go to CMake's configure step.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

build=$root/build-newest
libraries=$build/libraries

if ! command -v micromamba >/dev/null; then
    echo "This needs micromamba, to install from conda-forge." >&2
    exit 2
fi
# ImGui's CMake package asks for Vulkan's headers, though the window does not use them.
[ -f "$libraries/include/imgui.h" ] ||
    micromamba create --quiet --yes --prefix "$libraries" --channel conda-forge \
        imgui=1.92 libvulkan-headers fmt=12.2 cli11=2.7 nlohmann_json=3.12 </dev/null >&2

build_packages+=("${gui_test_packages[@]}")
build_target gui_tests -DCMAKE_PREFIX_PATH="$libraries" -DCMAKE_BUILD_TYPE=None \
    -DCMAKE_CXX_FLAGS=-Og "$@"
# CMake would fall back on the system's ImGui without a word.
grep -qF "imgui_DIR:PATH=$libraries/" "$build/CMakeCache.txt"
ctest --test-dir "$build" --output-on-failure --no-tests=error --tests-regex '^gui$'
