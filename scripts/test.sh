#!/usr/bin/env bash
# Sets up whatever the tests need, and runs them. Arguments go to Vitest.
set -euo pipefail
cd "$(dirname "$0")/.."
bash scripts/set-up.sh $(sed 's/#.*//' test/debian-packages.txt scripts/wasm-packages.txt)
node scripts/prebuild.mjs wasm
npx vitest run "$@"
