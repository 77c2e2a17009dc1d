#!/usr/bin/env bash
# Measures accuracy and picture quality on real panoramas, and prints the tables of
# docs/performance.md as Markdown. docs/test-media.md says where the panoramas come from.
# With --bin, it uses the vdmeta and vdplay in that folder, and skips the set-up and the build.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)

usage() {
  echo "usage: figures.sh [--bin DIR] [metering] [grade] [sdr] [pictures] [motion]" >&2
  echo "The default is all of the tables." >&2
  exit "$1"
}

bin=
tables=()
while (($# > 0)); do
  case $1 in
    --bin)
      [[ -n ${2:-} ]] || usage 2
      bin=$2
      shift
      ;;
    metering | grade | sdr | pictures | motion) tables+=("$1") ;;
    -h | --help) usage 0 ;;
    *) usage 2 ;;
  esac
  shift
done
((${#tables[@]} > 0)) || tables=(metering grade sdr pictures motion)

if [[ -z $bin ]]; then
  # Standard output is for the tables alone.
  "$root/scripts/setup.sh" build figures >&2
  "$root/scripts/build.sh" vdmeta vdplay >&2
  bin=$root/build/bin
fi

# Debian's own Python has the packages that setup.sh installs. -B writes no __pycache__.
exec /usr/bin/python3 -B "$root/tests/bench/quality/tables.py" "${tables[@]}" --bin "$bin" \
  --media "${VDMETA_TEST_MEDIA:-$root/../shared/media}"
