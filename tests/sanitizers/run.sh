#!/usr/bin/env bash
# Builds the library, the tools and the player with a sanitizer, and runs the tests on them.
# Usage: run.sh asan|tsan [--quick] [CTEST ARGUMENT...]. --quick runs the set that CI runs.
set -euo pipefail
cd "$(dirname "$0")/../.."

preset=${1:-}
if [[ $preset != asan && $preset != tsan ]]; then
  echo "usage: run.sh asan|tsan [--quick] [CTEST ARGUMENT...]" >&2
  exit 2
fi
shift
if [[ ${1:-} == --quick ]]; then
  # Between them, these run every folder of the media tier, and the player's decoding and drawing.
  quick='unit/|studio/|cli/(encode|inject|inputs|live|package|shots|sound|validate)$'
  quick+='|inputs/(fisheye|gain_map)$|render/(sdr|package|transport)$'
  set -- --tests-regex "^($quick)" "${@:2}"
fi

scripts/setup.sh build test sanitize
cmake --preset "$preset" --log-level=WARNING >/dev/null
cmake --build --preset "$preset" --parallel "$(nproc)" \
  --target unit_tests tool_tests player_tests vdplay_web

# A test may expect its program to fail, or may kill it, so the reports are the verdict too.
reports=build/$preset/reports
rm -rf "$reports"
mkdir "$reports"
status=0
ctest --preset "$preset" --parallel "$(nproc)" "$@" || status=$?
for report in "$reports"/*; do
  [[ -s $report ]] || continue
  head -n 60 "$report"
  status=1
done
exit "$status"
