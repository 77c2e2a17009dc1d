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

# Three shots of four seconds, each from a slowly turning camera, and graded to its own average.
number=0
for shot in courtyard:20 interior:30 night:3; do
  vdmeta-sample turn "$panoramas/${shot%:*}.exr" --grade "${shot#*:}" -o "$out/frames/clip.%04d.exr" \
    --count 96 --first-number "$number" --step 0.1 --uncompressed
  number=$((number + 96))
done

run vdmeta encode "$out/frames/clip.%04d.exr" -o "$out/clip.mp4" --fps 24 --crf 8 --preset fast \
  --content-peak-nits 1000
rm -r "$out/frames"
run vdmeta encode "$out/clip.mp4" -o "$out/web.mp4" --target web --crf 10 --preset fast
run vdmeta inspect "$out/web.mp4"
run vdmeta meter "$out/web.mp4" --views samples/views.csv
run vdplay render "$out/web.mp4" -o "$out/look-around.mp4" \
  --head-track samples/look-around.csv --size 960x540

# A view into the shade, above one into the sun. FFmpeg's v360 stands for an ordinary player.
tonemap=zscale=t=linear:npl=203,format=gbrpf32le,zscale=p=bt709,tonemap=hable:desat=0,zscale=t=iec61966-2-1
label() { echo "drawtext=text='$1':font=DejaVu Sans:fontsize=19:fontcolor=white:box=1:boxcolor=black@0.6:boxborderw=6:x=12:y=12"; }
for view in -112:14 -12:2; do
  yaw=${view%:*} pitch=${view#*:}
  vdplay render "$out/web.mp4" -q -y -o "$out/ours.png" --yaw "$yaw" --pitch "$pitch" --size 480x360 --fov 100
  flat=format=gbrp,v360=e:flat:yaw=$yaw:pitch=$pitch:w=480:h=360:h_fov=100:v_fov=83.6:interp=cubic
  ffmpeg -v error -i "$out/clip.mp4" -i "$out/web.mp4" -i "$out/ours.png" -frames:v 1 -filter_complex "
    [0]$tonemap,$flat,$(label 'Ordinary player, tone-mapped HDR10')[a];
    [1]$flat,$(label 'Ordinary player, our SDR film')[b];
    [2]format=gbrp,$(label 'vdplay, the same SDR film')[c];
    [a][b][c]hstack=3" "$out/row$yaw.png"
done
ffmpeg -v error -i "$out/row-112.png" -i "$out/row-12.png" -filter_complex vstack "$out/side-by-side.png"
rm "$out"/row-*.png "$out/ours.png"

cat <<END

Made from CC0 panoramas by Greg Zaal (Poly Haven):
  $out/clip.mp4           a graded 360-degree HDR10 master, with the metadata
  $out/web.mp4            the same as SDR for every player, which is HDR again in ours
  $out/look-around.mp4    what a viewer who looks around sees
  $out/side-by-side.png   an ordinary player beside ours
END
