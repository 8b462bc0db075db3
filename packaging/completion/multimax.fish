# Completion for fish. The program itself says what may come next.

function __multimax_answer
    set -l words (commandline -opc)
    set -l typed (commandline -ct)
    command -q $words[1]; and $words[1] --complete $words[2..] "$typed" 2>/dev/null
end

function __multimax_wants
    set -l answer (__multimax_answer)
    test "$answer[1]" = $argv[1]
end

complete -c multimax -f -a '(__multimax_answer)[2..]'
complete -c multimax -n '__multimax_wants files' -F
complete -c multimax -n '__multimax_wants folders' -a '(__fish_complete_directories)'
