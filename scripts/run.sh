#!/usr/bin/env bash
# Installs what is missing, builds, and runs `multimax` with the arguments given.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

build_target multimax
exec "$build/multimax" "$@"
