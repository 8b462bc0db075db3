#compdef multimax
# Completion for zsh. The program itself says what may come next.

local -a lines candidates
lines=("${(@f)$(${(Q)~words[1]} --complete "${(@Q)words[2,CURRENT-1]}" "${(Q)PREFIX}" 2>/dev/null)}")
# _describe wants a colon between a word and its meaning, where the program has a tab.
candidates=(${${${lines[2,-1]//:/\\:}%$'\t'}/$'\t'/:})

local result=1
if [[ $lines[2] == *[:=]$'\t'* ]]; then
    _describe argument candidates -S '' && result=0
else
    _describe argument candidates && result=0
fi
compset -P 1 '--*='
case $lines[1] in
files) _files && result=0 ;;
folders) _files -/ && result=0 ;;
esac
return result
