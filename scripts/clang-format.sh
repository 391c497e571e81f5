#!/usr/bin/env bash
# Runs clang-format, with these arguments, on all the C++. Its versions differ in details; CI uses Debian 12's, which is 14.
set -euo pipefail
cd "$(dirname "$0")/.."
find native/src \( -name '*.cc' -o -name '*.h' \) -exec clang-format "$@" {} +
