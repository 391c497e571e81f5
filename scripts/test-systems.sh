#!/usr/bin/env bash
# Makes the tarball, and tests it with other package managers and versions of Node, on an emulated arm64 and under Wine.
# Arguments go to Vitest.
set -euo pipefail
cd "$(dirname "$0")/.."
bash scripts/set-up.sh qemu-user debian-archive-keyring tmux wine64
bash scripts/package.sh
npx vitest run --config test/systems/vitest.config.mjs "$@"
