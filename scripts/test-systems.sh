#!/usr/bin/env bash
# Runs all that `npm test` leaves out: the slow tests, and those on other Nodes, package managers, FFmpegs, browsers,
# processors and kernels. Arguments go to Vitest.
set -euo pipefail
cd "$(dirname "$0")/.."
command -v micromamba >/dev/null || {
  echo "These tests take Node and FFmpeg from conda-forge, so micromamba must be on the PATH." >&2
  exit 1
}
bash scripts/set-up.sh $(sed 's/#.*//' test/debian-packages.txt test/systems/debian-packages.txt)
bash scripts/package.sh
npx vitest run --config test/systems/vitest.config.mjs "$@"
