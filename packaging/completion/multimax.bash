# shellcheck shell=bash
# Completion for bash. The program itself says what may come next.

# The arguments are the command, and the part of the word that bash will replace.
_multimax() {
    local words word kind candidate program=$1 line=${COMP_LINE:0:COMP_POINT}
    # COMP_WORDS is also split at each : and =. The dot keeps an empty last word.
    # shellcheck disable=SC2162 # a backslash is to protect a blank
    read -a words <<<"$line."
    word=${words[${#words[@]} - 1]%.}
    words[${#words[@]} - 1]=$word
    [[ $program != \~/* ]] || program=$HOME/${program#*/}

    COMPREPLY=()
    {
        read -r kind || return 0
        while IFS=$'\t' read -r candidate _; do
            COMPREPLY+=("${candidate#"${word%"$2"}"}")
        done
    } < <("$program" --complete "${words[@]:1}" 2>/dev/null)

    # Bash quotes file names only when it offers nothing else. Version 3 has no compopt.
    if [ "$kind" = folders ]; then
        compopt -o dirnames
    elif [ "$kind" = files ] && { [ ${#COMPREPLY[@]} = 0 ] || compgen -f -- "$2" >/dev/null; }; then
        COMPREPLY=()
        compopt -o default
    elif [[ ${COMPREPLY[0]-} == *[:=] ]]; then
        compopt -o nospace
    fi 2>/dev/null
    return 0
}

if type compopt >/dev/null 2>&1; then
    complete -F _multimax multimax
else
    complete -o default -F _multimax multimax
fi
