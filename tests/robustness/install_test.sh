#!/usr/bin/env bash
# install_test.sh CMAKE BUILD VERSION GUI: installs, moves the result, and uses it from elsewhere.
set -euxo pipefail
source=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

"$1" --install "$2" --prefix "$scratch/first" >/dev/null
mv first "moved é"
multimax="$scratch/moved é/bin/multimax"
share="$scratch/moved é/share"

[ "$("$multimax" --version)" = "multimax $3" ]
[ "$("$multimax" run "$share/doc/multimax/docs/tutorial/4-poll.joyce")" = 5050 ]
[ "$("$multimax" run "$share/doc/multimax/examples/sort.joyce")" = "$("$multimax" run example:sort)" ]
grep -q 'MIT License' "$share/doc/multimax/LICENSE"
for command in run compile asm disasm config examples; do
    grep -q "^\.SS .*multimax $command" "$share/man/man1/multimax.1"
done
grep -qF '\-\-max\-time SECONDS' "$share/man/man1/multimax.1"

cmp "$share/bash-completion/completions/multimax" "$source/packaging/completion/multimax.bash"
cmp "$share/zsh/site-functions/_multimax" "$source/packaging/completion/multimax.zsh"
cmp "$share/fish/vendor_completions.d/multimax.fish" "$source/packaging/completion/multimax.fish"

# Only Debian's packages are known to bring their notices.
notices() {
    [ -e /etc/debian_version ] || return 0
    for holder; do
        grep -q "$holder" "$share/doc/multimax/copyright"
    done
}
notices 'Henry Schreiner' 'Victor Zverovich' 'Niels Lohmann' 'Mark Gillard'
if [ "$4" = 1 ]; then
    notices 'Omar Cornut' 'Sean Barrett' 'Tristan Grimmer' Bitstream
    icon=$(sed -n 's/^Icon=//p' "$share/applications/multimax.desktop")
    [ -f "$share/icons/hicolor/scalable/apps/$icon.svg" ]
fi
