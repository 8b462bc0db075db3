# shellcheck shell=bash
# Shared by the other scripts. Everything said here goes to standard error. It keeps to bash 3.2,
# in which an empty array counts as unset, and to the options that BSD's tools share with GNU's.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${MULTIMAX_BUILD_DIR:-$root/build}
cores=$(getconf _NPROCESSORS_ONLN 2>/dev/null || getconf NPROCESSORS_ONLN)

build_packages=(g++ cmake ninja-build catch2 libcli11-dev libfmt-dev libtomlplusplus-dev
    nlohmann-json3-dev libedit-dev pkg-config)
gui_packages=(libsdl2-dev libimgui-dev libstb-dev fonts-dejavu-core)
# shellcheck disable=SC2034
gui_test_packages=(xvfb xdotool xauth x11-utils x11-xkb-utils)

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

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# apt-get, waiting while another package manager is at work. Its own DPkg::Lock::Timeout would not
# wait for the lock on the package lists or the one on the downloads.
patient_apt() {
    local errors seconds
    for ((seconds = 0; seconds < 1800; seconds += 3)); do
        if errors=$(as_root env LC_ALL=C DEBIAN_FRONTEND=noninteractive apt-get -qq "$@" \
            2>&1 >&3 3>&-); then
            [ -z "$errors" ] || echo "$errors"
            return 0
        elif [[ $errors != *"Could not get lock"* ]]; then
            echo "$errors"
            return 1
        fi
        [ $seconds != 0 ] || echo "Waiting for another package manager. ${errors%%$'\n'*}"
        sleep 3
    done
    echo "The other package manager is still at work after half an hour. Try again when it ends."
    exit 2
} </dev/null >&2 3>&2

# Installs those of the Debian packages named that are missing.
install_packages() {
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        is_configured "$build" ||
            echo "There is no apt here. Install your system's equivalents of: $*" \
                "(see docs/install.md)" >&2
        command -v cmake >/dev/null || exit 2
        return 0
    fi
    local package known missing=()
    known=$(dpkg-query -W -f '<${Package} ${db:Status-Status}>' "$@" 2>/dev/null) || true
    for package in "$@"; do
        [[ $known == *"<$package installed>"* ]] || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    if ! as_root true </dev/null; then
        echo "Packages are missing. Ask an administrator to run: apt-get install ${missing[*]}" >&2
        exit 2
    fi
    echo "Installing ${missing[*]}" >&2
    # One unreachable source fails the update, though the packages may come from another.
    patient_apt update || true
    patient_apt install -y --no-install-recommends "${missing[@]}" && return 0
    echo "apt could not install ${missing[*]}" >&2
    exit 2
}

# Builds the target named, with any further arguments going to CMake's configure step. Says
# nothing if the target is up to date.
build_target() {
    local target=$1 packages=("${build_packages[@]}")
    # One translation unit a target builds, and lints, several times faster.
    local configure=(-S "$root" -B "$build" -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0)
    shift
    ! wants_gui "$@" || packages+=("${gui_packages[@]}")
    install_packages "${packages[@]}"
    mkdir -p "$build"
    {
        # Several scripts may start at once, as under GNU parallel.
        ! command -v flock >/dev/null || flock 9
        if [ ! -f "$build/CMakeCache.txt" ] && command -v ninja >/dev/null; then
            configure+=(-G Ninja)
        fi
        if [ $# -gt 0 ] || ! is_configured "$build"; then
            cmake "${configure[@]}" "$@"
        fi
        cmake --build "$build" --parallel "$cores" --target "$target" | {
            grep --line-buffered -v -e 'Re-checking globbed directories' \
                -e '^ninja: no work to do' || true
        }
    } </dev/null >&2 9>"$build/.lock"
}

# Builds a preset of CMakePresets.json, with any further arguments going to the configure step.
build_preset() {
    local preset=$1
    shift
    (
        cd "$root" || exit
        cmake --preset "$preset" "$@"
        cmake --build --preset "$preset" --parallel "$cores"
    ) </dev/null >&2
}
