#!/usr/bin/env bash
# Runs the tests under ASan, and prints the share of each tier's lines that they ran. Arguments go to
# ctest. The lines themselves are marked in build/asan/coverage/index.html.
set -euo pipefail
cd "$(dirname "$0")/.."

out=build/asan
rm -rf "$out/counts" "$out/coverage"
status=0
# Programs that run during the build would otherwise leave their counts where they ran.
VDMETA_COVERAGE=ON LLVM_PROFILE_FILE=/dev/null tests/sanitizers/run.sh asan "$@" || status=$?

llvm-profdata-19 merge --sparse --failure-mode=all "$out"/counts/*.profraw -o "$out/counts/all.profdata"
counted=(--instr-profile "$out/counts/all.profdata" --ignore-filename-regex '/build/|^/usr/'
  "$out/bin/vdmeta")
for program in vdplay unit_tests tool_tests player_tests; do counted+=(--object "$out/bin/$program"); done
llvm-cov-19 show "${counted[@]}" --format html --output-dir "$out/coverage"
llvm-cov-19 export "${counted[@]}" --summary-only | jq -r --arg root "$PWD/" '
  [.data[0].files[] | .summary.lines
    + {tier: (.filename | ltrimstr($root) | ltrimstr("libvdmeta/") | split("/")[0])}]
  | group_by(.tier)[] | [.[0].tier, (map(.covered) | add), (map(.count) | add)] | @tsv' |
  awk '{printf "%-10s %5.1f%% of %d lines\n", $1, 100 * $2 / $3, $3}'
exit "$status"
