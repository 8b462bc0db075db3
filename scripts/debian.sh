#!/usr/bin/env bash
# debian.sh [RELEASE] runs the README's two commands in a minimal Debian, by default 13 (trixie),
# and then installs the package there. It needs root, and 3 GB in TMPDIR or /var/tmp while it runs.
# Packages come from the mirror that apt uses, or from MULTIMAX_MIRROR. CXXFLAGS is passed on.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

release=${1:-trixie}

debian_mirror() {
    # shellcheck disable=SC2016
    apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p
}

# Runs inside the new system.
try_as_a_user() {
    cd /multimax
    scripts/run.sh run examples/primes.joyce -p 18 >/tmp/primes
    [ "$(wc -w </tmp/primes)" = 168 ] # so many primes are below 1000
    scripts/test.sh

    apt-get -qq install -y --no-install-recommends dpkg-dev file >/dev/null
    (cd build && cpack)
    apt-get -qq install -y --no-install-recommends ./build/multimax_*.deb
    /usr/bin/multimax run example:primes -p 18 | cmp - /tmp/primes
}

# Runs in namespaces of its own, whose mounts and processes end with it.
make_and_enter() {
    local system=$1 mirror=$2 release=$3
    debootstrap --variant=minbase "$release" "$system" "$mirror" | tail -n 1
    cp /etc/hosts "$system/etc/"
    apt-config dump --no-empty Acquire::http Acquire::https Acquire::Check-Date \
        Acquire::Check-Valid-Until >"$system/etc/apt/apt.conf.d/host"
    echo force-unsafe-io >"$system/etc/dpkg/dpkg.cfg.d/temporary"
    mount -t proc proc "$system/proc"
    mount -t devpts -o ptmxmode=666 devpts "$system/dev/pts"
    chroot "$system" env -i HOME=/root PATH=/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive \
        CXXFLAGS="${CXXFLAGS:-}" bash -euo pipefail -c "$(declare -f try_as_a_user); try_as_a_user"
}

if [ "$(id -u)" != 0 ]; then
    echo "Making a Debian system needs root: sudo $0 $*" >&2
    exit 2
fi
install_packages debootstrap debian-archive-keyring git
[ -n "${MULTIMAX_MIRROR:-$(debian_mirror)}" ] || patient_apt update || true
mirror=${MULTIMAX_MIRROR:-$(debian_mirror)}
if [ -z "$mirror" ]; then
    echo "apt knows no Debian mirror. Name one in MULTIMAX_MIRROR." >&2
    exit 2
fi
eval "$(apt-config shell http_proxy Acquire::http::Proxy https_proxy Acquire::https::Proxy)"
export http_proxy https_proxy

system=$(mktemp -d "${TMPDIR:-/var/tmp}/multimax-$release.XXXXXX")
trap 'rm -rf --one-file-system "$system"' EXIT
chmod 755 "$system"
mkdir "$system/multimax"
git -C "$root" ls-files -z --cached --others --exclude-standard |
    tar -C "$root" --null --files-from - --ignore-failed-read -c | tar -C "$system/multimax" -x

export -f make_and_enter try_as_a_user
unshare --mount --propagation private --pid --fork --kill-child --mount-proc \
    bash -euo pipefail -c 'make_and_enter "$@"' bash "$system" "$mirror" "$release" </dev/null
echo "The README's commands and the package work on $release."
