#!/usr/bin/env bash
# fuzz.sh [SECONDS [TARGET...]] runs each libFuzzer target for so long; by default all, for 300.
# What they learn, and any input that fails, stays in build-fuzz/.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

seconds=${1:-300}
targets=("${@:2}")
[ ${#targets[@]} -gt 0 ] || targets=(joyce assembler pcode executable shim cpu)
if [[ ! $seconds =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: scripts/fuzz.sh [SECONDS [TARGET...]]" >&2
    exit 2
fi

install_packages "${build_packages[@]}" clang libclang-rt-dev
build_preset fuzz
cd "$root/build-fuzz"
status=0
for target in "${targets[@]}"; do
    mkdir -p "corpus/$target"
    if FUZZ_TARGET=$target FUZZ_CORPUS=corpus/$target nice ./multimax-fuzz "corpus/$target" \
        -max_total_time="$seconds" -timeout=60 -artifact_prefix="$target-" 2>"$target.log"; then
        echo "$target: $(tail -n 1 "$target.log")"
    else
        echo "$target: FAILED; see $PWD/$target.log"
        status=1
    fi
done
exit $status
