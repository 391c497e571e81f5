#!/usr/bin/env bash
# usage: arm64-node.sh FOLDER
# Unpacks Debian's Node for arm64 there, and writes FOLDER/node, which runs it under QEMU. Debian 13 is the first with
# Node 20. apt works in that folder alone, so the system's own packages and lists are not touched.
set -euo pipefail
folder=$1
[[ -x $folder/node ]] && exit
rm -rf "$folder"
mkdir -p "$folder"/apt/{lists,archives}/partial
touch "$folder/apt/status"
echo 'deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] http://deb.debian.org/debian trixie main' \
  >"$folder/apt/sources.list"
apt=(apt-get -qq -o "Dir::State=$folder/apt" -o "Dir::State::status=$folder/apt/status" -o "Dir::Cache=$folder/apt"
  -o "Dir::Etc::sourcelist=$folder/apt/sources.list" -o Dir::Etc::sourceparts=-
  -o APT::Architecture=arm64 -o APT::Architectures=arm64)
"${apt[@]}" update
"${apt[@]}" install -y --download-only --no-install-recommends nodejs
for package in "$folder"/apt/archives/*.deb; do dpkg -x "$package" "$folder/root"; done
ln -s usr/lib "$folder/root/lib"
rm -rf "$folder/apt"
printf '#!/bin/bash\nexec qemu-aarch64 -cpu cortex-a72 -L %q %q "$@"\n' "$folder/root" "$folder/root/usr/bin/node" >"$folder/node"
chmod +x "$folder/node"
