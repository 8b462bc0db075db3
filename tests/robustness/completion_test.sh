#!/usr/bin/env bash
# completion_test.sh MULTIMAX: presses Tab in an interactive bash, and asks fish if it is installed.
set -euo pipefail
scripts=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)/packaging/completion
PATH=$(dirname "$1"):$PATH
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
mkdir folder
touch "my sort.joyce" fold.txt
status=0

compare() {
    [ "$2" = "$3" ] && return
    echo "'$1' became '$2', not '$3'"
    status=1
}

# in_bash TYPED WORDS. The + typed after the Tab shows whether a blank was added.
in_bash() {
    local got
    got=$(printf 'source %q\nmultimax %s\t+\001printf "%%s|" \n' "$scripts/multimax.bash" "$1" |
        HISTFILE=/dev/null INPUTRC=/dev/null TERM=dumb "$BASH" --norc -i 2>/dev/null)
    compare "$1" "$got" "multimax|$2|"
}

in_fish() {
    command -v fish >/dev/null || return 0
    local got
    # shellcheck disable=SC2016
    got=$(HOME=$scratch fish -c 'source $argv[1]; complete -C "multimax $argv[2]"' \
        "$scripts/multimax.fish" "$1" | cut -f 1)
    compare "$1" "$got" "$2"
}

in_bash 'swe' 'sweep|+'
in_bash '--v' '--version|+'
in_bash 'run --max' 'run|--max-time|+'
in_bash 'run my' 'run|my sort.joyce|+'
in_bash 'run -p 4 example:philo' 'run|-p|4|example:philosophers.joyce|+'
in_bash 'examples philo' 'examples|philosophers.joyce|+'
in_bash 'run my\ sort.joyce --input my' 'run|my sort.joyce|--input|my sort.joyce|+'
in_bash 'run --input=my' 'run|--input=my sort.joyce|+'
in_bash 'nonsense --m' 'nonsense|--m+'
if [ "${BASH_VERSINFO[0]}" -ge 4 ]; then
    in_bash 'run --exact exa' 'run|--exact|example:+'
    in_bash 'run -I fol' 'run|-I|folder/+'
    in_bash 'run --seed my' 'run|--seed|my+'
    in_bash 'config --set kernel.spi' 'config|--set|kernel.spin=+'
    in_bash 'sweep --vary=kernel.spi' 'sweep|--vary=kernel.spin=+'
fi

in_fish 'swe' sweep
in_fish 'run example:philo' example:philosophers.joyce
in_fish 'run my' 'my sort.joyce'
in_fish 'run -I fol' folder/
in_fish 'config --set kernel.spi' kernel.spin=
exit $status
