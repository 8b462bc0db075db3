#!/usr/bin/env bash
# install_test.sh CMAKE BUILD VERSION: installs, moves the result, and uses it from elsewhere.
set -euxo pipefail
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
