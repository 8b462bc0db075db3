# shellcheck shell=bash
# Shared by the other scripts. Everything said here goes to standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${MULTIMAX_BUILD_DIR:-$root/build}

build_packages=(g++ cmake ninja-build catch2 libcli11-dev libfmt-dev libtomlplusplus-dev
    nlohmann-json3-dev libedit-dev pkg-config libsdl2-dev libimgui-dev libstb-dev fonts-dejavu-core)

# Installs those of the Debian packages named that are missing.
install_packages() {
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        if [ ! -f "$build/CMakeCache.txt" ]; then
            echo "There is no apt here. Install your system's equivalents of: $*" >&2
        fi
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        if [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" != installed ]; then
            missing+=("$package")
        fi
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    if [ "$(id -u)" != 0 ]; then
        if ! command -v sudo >/dev/null; then
            echo "Ask an administrator to run: apt-get install ${missing[*]}" >&2
            exit 2
        fi
        as_root=(sudo)
    fi
    echo "Installing ${missing[*]}" >&2
    {
        "${as_root[@]}" apt-get -qq update
        "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
            apt-get -qq install -y --no-install-recommends "${missing[@]}"
    } </dev/null >&2
}

# Builds the target named, with any further arguments going to CMake's configure step. Says
# nothing if the target is up to date.
build_target() {
    local target=$1 generator=()
    shift
    install_packages "${build_packages[@]}"
    mkdir -p "$build"
    {
        # Several scripts may start at once, as under GNU parallel.
        ! command -v flock >/dev/null || flock 9
        if [ ! -f "$build/CMakeCache.txt" ] && command -v ninja >/dev/null; then
            generator=(-G Ninja)
        fi
        if [ $# -gt 0 ] || { [ ! -f "$build/build.ninja" ] && [ ! -f "$build/Makefile" ]; }; then
            # One translation unit a target builds, and lints, several times faster.
            cmake -S "$root" -B "$build" "${generator[@]}" -DCMAKE_UNITY_BUILD=ON \
                -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 "$@"
        fi
        cmake --build "$build" --parallel "$(getconf _NPROCESSORS_ONLN)" --target "$target" |
            sed -u -e '/Re-checking globbed directories/d' -e '/^ninja: no work to do/d'
    } </dev/null >&2 9>"$build/.lock"
}
