#!/usr/bin/env bash
# Sets up the compilers, builds the addon for each processor and the WebAssembly kernels, and writes the tarball.
set -euo pipefail
cd "$(dirname "$0")/.."
# Debian's own g++ is the compiler for the processor that it runs on.
if [[ $(uname -m) == aarch64 ]]; then cross=g++-x86-64-linux-gnu; else cross=g++-aarch64-linux-gnu; fi
bash scripts/set-up.sh g++ make python3 "$cross" $(<scripts/wasm-packages.txt)
node scripts/prebuild.mjs
npm pack --silent "$@"
