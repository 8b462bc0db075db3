#!/usr/bin/env bash
# layers.sh [FOLDER] checks that each source includes only the layers that docs/architecture.md
# allows it, and that only Joyce's own code names Joyce's types.
set -euo pipefail
cd "${1:-$(dirname "${BASH_SOURCE[0]}")/..}"

# Each of these is an extended regular expression for the start of a path.
file='[a-z_0-9]+\.hpp'
machine='emulator/|umax_shim/|roms/'
instruction_set='emulator/ns32000/(decoder|disassembler|instruction_table)\.hpp'
core="$machine|lab/$file|lab/guests/$file"
tools="$core|lab/(analysis|console|experiments|monitor|report|table1)/"

# What a file may include besides support/. The first pattern that fits decides.
allowed_for() {
    case $1 in
    support/*) echo support/ ;;
    emulator/ns32000/*) echo emulator/ns32000/ ;;
    emulator/*) echo emulator/ ;;
    compiler/assembler/*) echo "compiler/assembler/|$instruction_set" ;;
    compiler/*) echo "${1%/*}/" ;;
    roms/* | kernel/*) echo "${1%%/*}/" ;;
    umax_shim/*) echo 'emulator/|umax_shim/' ;;
    lab/guests/languages.cpp) echo "$core|lab/guests/[a-z]+/language\.hpp" ;;
    lab/guests/assembly/*) echo "$core|lab/guests/assembly/|compiler/assembler/" ;;
    # A language's monitor expressions fall back on the assembler's.
    lab/guests/*/*) echo "$core|${1%/*}/|lab/guests/assembly/|compiler/$(basename "${1%/*}")/|kernel/" ;;
    lab/guests/*) echo "$core" ;;
    lab/released.*) echo "$core|lab/guests/|compiler/" ;;
    lab/table1/*) echo "$core|lab/(table1|experiments|report|guests/joyce)/|compiler/joyce/" ;;
    lab/experiments/*) echo "$core|lab/(experiments|report)/" ;;
    lab/monitor/commands/*) echo "$core|lab/monitor/" ;;
    lab/monitor/*) echo "$core|lab/monitor/$file" ;;
    lab/*/*) echo "$core|${1%/*}/" ;;
    lab/settings.*) echo "$core|kernel/" ;;
    lab/*) echo "$core" ;;
    ui/gui/model/*) echo "$tools|ui/gui/model/" ;;
    ui/gui/views/joyce/*) echo "$tools|ui/gui/|lab/guests/joyce/" ;;
    ui/gui/*) echo "$tools|ui/gui/" ;;
    ui/cli/translate_commands.cpp) echo "$tools|ui/cli/|lab/guests/assembly/language\.hpp" ;;
    ui/cli/*) echo "$tools|ui/cli/|ui/gui/(gui\.hpp|model/)" ;;
    esac
}

joyce_names='joyce::|Joyce(Image|Runtime|DebugInfo|Counters)|Kernel(View|Abi)|\bInspector\b'
joyce_names+='|(\.|->)(joyce|inspector|kernel|image)\(\)'

may_name_joyce() {
    case $1 in
    compiler/joyce/* | lab/guests/joyce/* | lab/table1/* | ui/gui/views/joyce/*) return 0 ;;
    # These declare or define the released accessors.
    lab/released.* | lab/job.hpp | lab/guest_program.hpp | lab/monitor/debugger.hpp) return 0 ;;
    esac
    return 1
}

faults=$(
    find support emulator compiler roms kernel umax_shim lab ui -name '*.[ch]pp' 2>/dev/null |
        sort | while read -r source; do
        grep -nH '^#include "' "$source" |
            grep -vE "#include \"(support/|$(allowed_for "$source"))" |
            sed 's/$/ runs against the layers/' || true
        may_name_joyce "$source" ||
            grep -nHoE "$joyce_names" "$source" | sed "s/\$/ is for Joyce's own code/" || true
    done || true
)
if [ -n "$faults" ]; then
    echo "$faults" >&2
    exit 1
fi
