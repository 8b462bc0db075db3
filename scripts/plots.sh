#!/usr/bin/env bash
# Reruns the experiments, prints their tables and redraws their plots in docs/plots/.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

# plot NAME ARGUMENTS... sweeps with those arguments and draws NAME.svg.
plot() {
    local name=$1
    shift
    printf '\n$ multimax sweep %s\n' "$*"
    "$build/multimax" sweep "$@" --svg "$root/docs/plots/$name.svg" </dev/null
}

build_target multimax
mkdir -p "$root/docs/plots"

"$build/multimax" table1 --svg "$root/docs/plots/communication.svg"

plot ready-queues example:pairs -p 1-18 --vary kernel.ready_queues=per-processor,single

# Only a lock that many want at once shows how they wait, and the single queue's is one.
plot spin example:pairs -p 1-18 --set kernel.ready_queues=single \
    --vary kernel.spin=cached,interlocked

many=1,2,4,8,12,18,24,32,40,48,56,64
plot scaling-pairs example:pairs -p $many --set machine.cpus=64 --vary bus.cycle_ns=80,20
plot scaling-circle example:circle -p $many --set machine.cpus=64 --vary bus.cycle_ns=80,20
