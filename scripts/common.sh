# shellcheck shell=bash
# Shared by the other scripts. Everything said here goes to standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${MULTIMAX_BUILD_DIR:-$root/build}

build_packages=(g++ cmake ninja-build catch2 libcli11-dev libfmt-dev libtomlplusplus-dev
    nlohmann-json3-dev libedit-dev pkg-config)
gui_packages=(libsdl2-dev libimgui-dev libstb-dev fonts-dejavu-core)

is_configured() { [ -f "$1/build.ninja" ] || [ -f "$1/Makefile" ]; }

# Whether the window is to be built, going by the configure arguments given and then by the cache.
wants_gui() {
    local off='MULTIMAX_GUI(:BOOL)?=(OFF|NO|FALSE|0)$'
    if [[ $* == *MULTIMAX_GUI* ]]; then
        ! printf '%s\n' "$@" | grep -qiE "$off"
    else
        ! grep -qsiE "^$off" "$build/CMakeCache.txt"
    fi
}

# Installs those of the Debian packages named that are missing.
install_packages() {
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        is_configured "$build" ||
            echo "There is no apt here. Install your system's equivalents of: $*" >&2
        command -v cmake >/dev/null || exit 2
        return 0
    fi
    local package known missing=() as_root=()
    known=$(dpkg-query -W -f '<${Package} ${db:Status-Status}>' "$@" 2>/dev/null) || true
    for package in "$@"; do
        [[ $known == *"<$package installed>"* ]] || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    if [ ${#as_root[@]} = 0 ] || command -v sudo >/dev/null; then
        echo "Installing ${missing[*]}" >&2
        {
            # One unreachable source fails the update, though the packages may come from another.
            "${as_root[@]}" apt-get -qq update || true
            "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
                apt-get -qq install -y --no-install-recommends "${missing[@]}" && return 0
        } </dev/null >&2
    fi
    echo "Packages are missing. Ask an administrator to run: apt-get install ${missing[*]}" >&2
    exit 2
}

# Builds the target named, with any further arguments going to CMake's configure step. Says
# nothing if the target is up to date.
build_target() {
    local target=$1 generator=() packages=("${build_packages[@]}")
    shift
    ! wants_gui "$@" || packages+=("${gui_packages[@]}")
    install_packages "${packages[@]}"
    mkdir -p "$build"
    {
        # Several scripts may start at once, as under GNU parallel.
        ! command -v flock >/dev/null || flock 9
        if [ ! -f "$build/CMakeCache.txt" ] && command -v ninja >/dev/null; then
            generator=(-G Ninja)
        fi
        if [ $# -gt 0 ] || ! is_configured "$build"; then
            # One translation unit a target builds, and lints, several times faster.
            cmake -S "$root" -B "$build" "${generator[@]}" -DCMAKE_UNITY_BUILD=ON \
                -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 "$@"
        fi
        cmake --build "$build" --parallel "$(getconf _NPROCESSORS_ONLN)" --target "$target" |
            sed -u -e '/Re-checking globbed directories/d' -e '/^ninja: no work to do/d'
    } </dev/null >&2 9>"$build/.lock"
}

# Builds a preset of CMakePresets.json, with any further arguments going to the configure step.
build_preset() {
    local preset=$1
    shift
    install_packages "${build_packages[@]}" clang libclang-rt-dev
    (
        cd "$root" || exit
        cmake --preset "$preset" "$@"
        cmake --build --preset "$preset" --parallel "$(getconf _NPROCESSORS_ONLN)"
    ) </dev/null >&2
}
