#!/usr/bin/env bash
# Installs what is needed, builds, and runs the main job on real panoramas.
# The results are in build/demo.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/setup.sh build demo
scripts/build.sh vdmeta vdplay vdmeta-sample
PATH=$PWD/build/bin:$PATH
out=build/demo
panoramas=$(scripts/panoramas.sh)
rm -rf "$out"
mkdir -p "$out/frames"

run() {
  printf '\n$ %s\n' "$*"
  "$@"
}

# Three shots of four seconds, each from a slowly turning camera.
number=0
for name in sunset forest studio; do
  vdmeta-sample turn "$panoramas/$name.exr" -o "$out/frames/clip.%04d.exr" \
    --count 96 --first-number "$number" --step 0.1 --uncompressed
  number=$((number + 96))
done

# Nobody has graded these panoramas, so each view is exposed as a camera would expose it.
run vdmeta encode "$out/frames/clip.%04d.exr" -o "$out/clip.mp4" --fps 24 --crf 14 --preset fast \
  --intent auto
rm -r "$out/frames"
run vdmeta inspect "$out/clip.mp4"
run vdmeta meter "$out/clip.mp4" --views samples/views.csv
run vdplay render "$out/clip.mp4" -o "$out/look-around.mp4" \
  --head-track samples/look-around.csv --size 960x540

# A dark view above a bright one. Left: one exposure for the whole frame. Right: the view's.
printf 'yaw,pitch\n-165,-2\n36,8\n' >"$out/views.csv"
run vdplay render "$out/clip.mp4" -o "$out/view-%d.png" --compare --views "$out/views.csv" \
  --size 1440x450 --fov 75
ffmpeg -v error -i "$out/view-%d.png" -vf tile=1x2 "$out/side-by-side.png"
rm "$out"/view-?.png "$out/views.csv"

cat <<END

Made from CC0 panoramas by Greg Zaal (Poly Haven):
  $out/clip.mp4           360-degree HDR10 video with the metadata
  $out/look-around.mp4    what a viewer who looks around sees
  $out/side-by-side.png   whole-frame exposure beside view-dependent exposure
END
