#!/usr/bin/env bash
# The check of the layers passes a tree that keeps them, and names each line that does not.
set -euo pipefail
layers=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)/scripts/layers.sh
tree=$(mktemp -d)
trap 'rm -rf "$tree"' EXIT

# check FILE LINE STATUS
check() {
    rm -rf "${tree:?}"/*
    mkdir -p "$tree/$(dirname "$1")"
    printf '// first\n%s\n' "$2" >"$tree/$1"
    local status=0 said
    said=$("$layers" "$tree" 2>&1) || status=$?
    if [ $status != "$3" ] || { [ "$3" = 1 ] && [[ $said != "$1:2:"* ]]; }; then
        echo "$1 with $2: status $status, $said"
        exit 1
    fi
}

check umax_shim/a.cpp '#include "emulator/multimax/machine.hpp"' 0
check lab/monitor/a.cpp '#include "lab/guests/runtime.hpp"' 0
check lab/table1/a.cpp 'joyce::Program program;' 0
check support/a.cpp '#include "emulator/ns32000/cpu.hpp"' 1
check emulator/ns32000/a.hpp '#include "emulator/multimax/machine.hpp"' 1
check emulator/multimax/a.cpp '#include "umax_shim/system.hpp"' 1
check compiler/joyce/a.cpp '#include "compiler/assembler/assembler.hpp"' 1
check lab/a.cpp '#include "lab/monitor/debugger.hpp"' 1
check lab/analysis/a.cpp '#include "lab/guests/joyce/runtime.hpp"' 1
check lab/console/a.cpp 'auto view = job.kernel();' 1
check ui/gui/model/a.cpp '#include "ui/gui/views/view.hpp"' 1
check ui/cli/a.cpp '#include "compiler/joyce/listing.hpp"' 1
