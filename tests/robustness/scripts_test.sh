#!/usr/bin/env bash
# scripts/run.sh on machines that differ in their user and package manager, all made of stand-ins.
set -euo pipefail
run=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)/scripts/run.sh
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# stand_in NAME BODY makes a command that records its call.
stand_in() {
    printf '#!/bin/sh\necho "%s $*" >>"%s/calls"\n%s\n' "$1" "$scratch" "$2" >"bin/$1"
    chmod +x "bin/$1"
}

# A machine with that user, on which that package is missing.
machine() {
    rm -rf bin build calls
    mkdir bin build
    for tool in dirname env getconf grep mkdir true; do
        ln -s "$(type -P $tool)" bin/
    done
    stand_in id "echo $1"
    stand_in dpkg-query "for name; do [ \"\$name\" = $2 ] || echo \"<\$name installed>\"; done"
    stand_in apt-get 'echo apt talks'
    stand_in sleep ''
    stand_in cmake 'echo cmake talks'
    stand_in multimax 'echo ran "$@"'
    mv bin/multimax build/
}

fail() {
    echo "line ${BASH_LINENO[1]}: $1"
    cat out err calls
    exit 1
}

# expect STATUS FILE PATTERN. Standard output must hold the program's words alone.
expect() {
    local status=0 output=
    PATH=$scratch/bin MULTIMAX_BUILD_DIR=$scratch/build "$BASH" "$run" now >out 2>err || status=$?
    [ "$1" != 0 ] || output="ran now"
    [ $status = "$1" ] || fail "the status is $status"
    [ "$(cat out)" = "$output" ] || fail "wrong standard output"
    grep -q -- "$3" "$2" || fail "$2 lacks $3"
}

machine 0 catch2
expect 0 calls '^apt-get .*install.* catch2$'

machine 1000 catch2
stand_in sudo '"$@"'
expect 0 calls '^sudo .*apt-get .*install.* catch2$'

machine 1000 catch2
stand_in sudo 'exit 1'
expect 2 err 'Ask an administrator to run: apt-get install catch2$'

machine 1000 catch2
expect 2 err 'Ask an administrator to run: apt-get install catch2$'

# Another apt holds the lock that each step needs, for that step's first two tries.
machine 0 catch2
# shellcheck disable=SC2016
stand_in apt-get '[ "$(grep -c "^apt-get -qq $2" calls)" -gt 2 ] && exit
echo "E: Could not get lock for $2. It is held by process 7 (apt)" >&2; exit 100'
expect 0 err '^Waiting .* for update. It is held by process 7'
[ "$(grep -c '^Waiting' err)" = 2 ] || fail "each wait is to be told once"
[ "$(grep -c '^apt-get -qq update' calls)" = 3 ] || fail "the update was not tried again"
[ "$(grep -c '^apt-get -qq install' calls)" = 3 ] || fail "the installation was not tried again"

machine 0 catch2
stand_in apt-get 'echo "E: Unable to locate package catch2" >&2; exit 100'
expect 2 err 'Unable to locate package'
! grep -q -e Waiting -e administrator err || fail "the cause is mistaken"

machine 1000 nothing
expect 0 calls '^cmake --build'

machine 1000 libsdl2-dev
echo MULTIMAX_GUI:BOOL=OFF >build/CMakeCache.txt
expect 0 calls '^cmake --build'

machine 1000 nothing
rm bin/apt-get
expect 0 err 'no apt here.*libcli11-dev'
rm bin/cmake
expect 2 err 'no apt here.* cmake '
