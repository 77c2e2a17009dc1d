#!/usr/bin/env bash
# Installs the Debian 12 packages of the named groups, with sudo when not root, and for `test` the
# web player's npm packages.
# Usage: setup.sh [--refresh] [build] [demo] [test] [package] [bench] [figures] [sanitize] [lint]
set -euo pipefail

declare -A groups=(
  [build]="g++ cmake ninja-build pkg-config protobuf-compiler libprotobuf-dev libfmt-dev
    libtbb-dev libhwy-dev libdeflate-dev nlohmann-json3-dev libcli11-dev doctest-dev
    libavformat-dev libavcodec-dev libavutil-dev libswscale-dev libx265-dev libopenexr-dev
    libpng-dev zlib1g-dev libcairo2-dev fonts-dejavu-core libpugixml-dev liblcms2-dev libheif-dev libswresample-dev
    libeigen3-dev libsdl2-dev libopenxr-dev libimgui-dev libstb-dev libspatialaudio-dev libglx-dev
    libtinygltf-dev libfontconfig-dev libcpp-httplib-dev libbenchmark-dev libglx-mesa0 libssl-dev
    libopencolorio-dev libturbojpeg0-dev libqrencode-dev libepoxy-dev libegl1 libegl-mesa0 libgl1 libopengl0 libgl1-mesa-dri"
  [demo]="ffmpeg"
  [test]="ffmpeg dav1d aom-tools mediainfo mpv libde265-examples glslang-tools mkvtoolnix libxml2-utils jq
    libimage-exiftool-perl libheif-examples openimageio-tools python3-jsonschema xvfb xdotool
    openxr-layer-corevalidation slurmctld slurmd slurm-client munge dpkg-dev file man-db chromium openssl
    zbar-tools"
  [package]="dpkg-dev file"
  [bench]="ffmpeg time"
  [figures]="python3-numpy python3-scipy python3-openimageio ffmpeg gcc glslang-tools spirv-tools
    libvulkan-dev mesa-vulkan-drivers"
  [sanitize]="clang-19 libclang-rt-19-dev llvm-19"
  [lint]="git clang-19 clang-format-19 clang-tidy-19 shellcheck jq flake8 mypy python3-numpy"
)

# For the web player. A Node.js from elsewhere brings its own npm, and would conflict with Debian's.
command -v npm >/dev/null || for group in test lint; do groups[$group]+=" nodejs npm"; done

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# A new machine's own updates often hold apt's locks. apt can wait for dpkg's, but not for that of
# its lists, so it is tried again for as long as a lock is what stops it, up to twenty minutes.
apt_get() {
  local log give_up=$((SECONDS + 1200))
  log=$(mktemp)
  until as_root env LC_ALL=C DEBIAN_FRONTEND=noninteractive apt-get -qq "$@" 2>"$log"; do
    if ((SECONDS > give_up)) || ! grep -q 'Could not get lock' "$log"; then
      cat "$log" >&2
      rm "$log"
      return 1
    fi
    echo "Waiting for another program to finish with apt" >&2
    sleep 5
  done
  cat "$log" >&2
  rm "$log"
}

refresh=false
missing=()
for group in "$@"; do
  if [[ $group == --refresh ]]; then
    refresh=true
    continue
  fi
  for package in ${groups[$group]:?is not a group of packages}; do
    state=$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null || true)
    [[ $state == installed* ]] || missing+=("$package")
  done
done

if $refresh || ((${#missing[@]} > 0)); then
  apt_get update
fi
if ((${#missing[@]} > 0)); then
  echo "Installing: ${missing[*]}"
  apt_get install -y --no-install-recommends "${missing[@]}"
fi
if [[ " $* " == *" test "* ]]; then
  "$(dirname "$0")/../player/web/packages.sh"
fi
