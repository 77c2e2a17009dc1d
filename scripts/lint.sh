#!/usr/bin/env bash
# Runs the linters on everything, tests included.
# Usage: lint.sh [--full]. With --full, every source is compiled by itself, and not only those of the
# playback tier.
set -euo pipefail
cd "$(dirname "$0")/.."

case ${1:-} in
  "") alone=/libvdmeta/playback/ ;;
  --full) alone=. ;;
  *)
    echo "usage: lint.sh [--full]" >&2
    exit 2
    ;;
esac
# What reads bytes that a stranger may have written.
parsers='/libvdmeta/(playback/payload|support/files|bitstream|analysis/cuts)/'
parsers+='|/media/(still/|image/(radiance|exr_zip))|/player/(scene/gltf|serve/(routes|catalogue))'
parsers+='|/tools/batch/job_list'

scripts/setup.sh build lint
files() { git ls-files -z --cached --others --exclude-standard -- "$@"; }
in_parallel() { xargs -d '\n' -n 1 -P "$(nproc)" "$@"; }
tidy() {
  in_parallel clang-tidy-19 --config-file .clang-tidy --quiet "$@" 2>&1 |
    { grep -v 'warnings\? generated\.$' || true; }
}
# commands PRESET KEY PATTERN: a key of the compile command of each of our sources that matches.
# The shared library's source is also the playback tier's.
commands() {
  jq -er --arg key "$2" --arg pattern "$3" '.[] | select((.file | test($pattern) and (endswith(".cc") | not))
    and (.command | contains("/vdmeta_shared.dir/") | not)) | .[$key]' "build/$1/compile_commands.json"
}

scripts/check-includes.sh
files '*.cpp' '*.hpp' '*.c' '*.h' '*.glsl' '*.frag' '*.vert' | xargs -0 clang-format-19 --dry-run --Werror
files '*.sh' .ci/run | xargs -0 shellcheck
files '*.py' | xargs -0 /usr/bin/python3 -m flake8 --max-line-length 100
files '*.py' | xargs -0 /usr/bin/python3 -m mypy --strict --cache-dir build/mypy
player/web/build.sh
npm --prefix player/web run --silent lint

for preset in lint alone; do
  cmake --preset "$preset" --log-level=WARNING >/dev/null
  cmake --build "build/$preset" --target generated >/dev/null
done

# A unity build hides a missing include, since another source of its unit may have it.
commands alone command "$alone" | sed 's/$/ -fsyntax-only/' | (cd build/alone && in_parallel sh -c)

# Most of clang-tidy's time goes on library headers, so it reads several sources as one unit. Its
# analyser follows paths only in the file that it is given, so that reads each parser by itself.
commands lint file . | tidy -p build/lint --checks='-clang-analyzer-*'
commands alone file "$parsers" | tidy -p build/alone --checks='-*,clang-analyzer-*' \
  --extra-arg={-Xclang,-analyzer-config,-Xclang,max-nodes=50000}
echo "The linters found nothing."
