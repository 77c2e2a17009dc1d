#!/usr/bin/env bash
# Runs vdmeta and its FFmpeg peer in turn, on a real panorama, and prints the ratios.
# Usage: run.sh [core] [exr] [pq] [sdr] [log] [measure] [copy] [render] [scale] [effects] [mix] [web]
# [package] [live]. The default is all of them.
# SIZES (default "3840x1920 7680x3840"), FRAMES (48) and ROUNDS (3) are read from the environment.
set -euo pipefail
cd "$(dirname "$0")/../.."

scripts/setup.sh build bench
scripts/build.sh vdmeta vdplay vdmeta-sample core-bench editor-bench live-delay >/dev/null
root=$PWD
PATH=$root/build/bin:$PATH
panoramas=$(scripts/panoramas.sh)
mkdir -p build/bench
cd build/bench
frames=${FRAMES:-48}
(($# > 0)) || set -- core exr pq sdr log measure copy render scale effects mix web package live

# Prints a command's wall time in seconds, and its peak memory in MiB.
measure() {
  rm -rf out.*
  sync
  /usr/bin/time -o time.txt -f '%e %M' "$@" >/dev/null
  awk '{printf "%s %d\n", $1, $2 / 1024}' time.txt
}

# compare NAME OURS... -- PEER...: the medians of some rounds in turn.
compare() {
  local name=$1 ours=() round
  shift
  while [[ $1 != -- ]]; do
    ours+=("$1")
    shift
  done
  shift
  : >ours.txt
  : >peer.txt
  for ((round = 0; round < ${ROUNDS:-3}; round++)); do
    measure "${ours[@]}" >>ours.txt
    measure "$@" >>peer.txt
  done
  median() { cut -d' ' -f"$2" "$1" | sort -n | awk '{v[NR] = $1} END {print v[int((NR + 1) / 2)]}'; }
  awk -v name="$name" -v a="$(median ours.txt 1)" -v b="$(median peer.txt 1)" \
    -v m="$(median ours.txt 2)" -v n="$(median peer.txt 2)" -v frames="$frames" 'BEGIN {
      printf "%-40s time %5.2f (%6.2f s / %6.2f s)   memory %4.2f (%4d / %4d MiB)",
             name, a / b, a, b, m / n, m, n
      if (name ~ /^mix/) printf "   %.1f / %.1f frames a second", frames / a, frames / b
      if (name ~ /over none$/) printf "   %+.1f ms a frame", 1000 * (a - b) / frames
      print "" }'
}

ffmpeg=(ffmpeg -nostdin -v error)
encode=(-q -o out.mp4 --preset ultrafast --crf 20)
x265=(-c:v libx265 -preset ultrafast -crf 20 -x265-params log-level=none:open-gop=0 out.mp4)

to_sdr=zscale=t=linear:npl=203,format=gbrpf32le,zscale=p=bt709,tonemap=hable
to_sdr+=,zscale=t=bt709:m=bt709:r=tv,format=yuv420p

# Makes SIZE/, a turning camera as half-float ZIP OpenEXR, and SIZE.mp4, the same as PQ video.
prepare() {
  [[ -f $1.mp4 && -f $1/f.$((frames - 1)).exr && ! -f $1/f.$frames.exr ]] && return
  rm -rf "$1"
  mkdir "$1"
  vdmeta-sample turn "$panoramas/forest.exr" -o "$1/f.%d.exr" --size "$1" --count "$frames" --step 0.2
  vdmeta encode "$1" -q -y -o "$1.mp4" --preset veryfast --crf 16
}

bench_exr() {
  compare "$1 OpenEXR to HEVC" vdmeta encode "$1" "${encode[@]}" -- \
    "${ffmpeg[@]}" -framerate 30 -i "$1/f.%d.exr" -vf \
    zscale=tin=linear:pin=bt709:min=gbr:npl=203:t=smpte2084:p=bt2020:m=bt2020nc:r=tv,format=yuv420p10le \
    "${x265[@]}"
}

bench_pq() {
  compare "$1 PQ video to HEVC" vdmeta encode "$1.mp4" "${encode[@]}" -- \
    "${ffmpeg[@]}" -i "$1.mp4" "${x265[@]}"
}

bench_sdr() {
  local preset
  for preset in medium ultrafast; do
    compare "$1 PQ video to SDR, $preset" vdmeta encode "$1.mp4" -q -o out.mp4 --pipeline sdr --codec h264 \
      --preset $preset -- "${ffmpeg[@]}" -i "$1.mp4" -vf "$to_sdr" -c:v libx264 -preset $preset -crf 20 out.mp4
  done
}

# The PQ codes stand in for log, and FFmpeg's LUT is of the usual size. Its values do not change its time.
bench_log() {
  awk 'BEGIN { print "LUT_3D_SIZE 33"
    for (i = 0; i < 33 ^ 3; ++i) print i % 33 / 32, int(i / 33) % 33 / 32, int(i / 1089) / 32 }' >plain.cube
  local peer=("${ffmpeg[@]}" -i "$1.mp4" -vf "lut3d=plain.cube,format=yuv420p10le" "${x265[@]}")
  compare "$1 S-Log3 to HEVC" vdmeta encode "$1.mp4" --transfer slog3 "${encode[@]}" -- "${peer[@]}"
  compare "$1 through a LUT to HEVC" vdmeta encode "$1.mp4" --lut plain.cube --lut-output pq "${encode[@]}" -- "${peer[@]}"
}

bench_render() {
  local ours=(vdplay render "$1.mp4" -o out.y4m --size 1440x1440) filter
  local v360=v360=e:flat:w=1440:h=1440:h_fov=100:v_fov=100
  for filter in linear cubic; do
    compare "$1 to a still view, $filter" "${ours[@]}" --yaw 30 --filter $filter -- \
      "${ffmpeg[@]}" -i "$1.mp4" -vf "$v360:yaw=30:interp=$filter,$to_sdr" out.y4m
  done
  # The view turns by 48 degrees and tilts by 40. v360 adds each command to the turn that it has.
  printf 'time,yaw,pitch\n0,0,0\n%s,48,40\n' "$(awk "BEGIN { print $frames / 30 }")" >track.csv
  awk -v n="$frames" 'BEGIN { for (i = 1; i < n; ++i) printf "%f v360 yaw %f;\n", (i - 0.5) / 30, 48 / n }' >turns.txt
  compare "$1 to a moving view, linear" "${ours[@]}" --head-track track.csv --filter linear -- \
    "${ffmpeg[@]}" -i "$1.mp4" -vf "sendcmd=f=turns.txt,$v360:pitch=20,$to_sdr" out.y4m
}

bench_measure() {
  compare "$1 inject, measuring" vdmeta inject "$1.mp4" -q -o out.mp4 -- "${ffmpeg[@]}" -i "$1.mp4" -f null -
}

bench_copy() {
  if [[ ! -f big.vdm ]]; then
    # Grain gives it the bit rate of a real title, about 50 Mbit/s.
    "${ffmpeg[@]}" -i "$1.mp4" -vf format=yuv420p,noise=alls=12:allf=t -c:v libx265 -preset ultrafast \
      -b:v 50M -x265-params log-level=none:open-gop=0 -y grain.mp4
    vdmeta inject grain.mp4 -q -y --metadata "$1.mp4" -o seed.mp4
    "${ffmpeg[@]}" -y -stream_loop -1 -i seed.mp4 -c copy -fs 1000000000 big.mp4
    vdmeta extract big.mp4 -q -o big.vdm
  fi
  local copy=("${ffmpeg[@]}" -i big.mp4 -c copy out.mp4)
  compare "inject --metadata, 1 GB" vdmeta inject big.mp4 -q --metadata big.vdm -o out.mp4 -- "${copy[@]}"
  compare "extract, 1 GB" vdmeta extract big.mp4 -q -o out.vdm -- "${copy[@]}"
  compare "validate, 1 GB" vdmeta validate big.mp4 -q -- "${copy[@]}"
}

bench_scale() {
  "${ffmpeg[@]}" -y -stream_loop 9 -i "$1.mp4" -c copy long.mp4
  ROUNDS=1 compare "ten times the frames, over once" vdmeta encode long.mp4 "${encode[@]}" -- \
    vdmeta encode "$1.mp4" "${encode[@]}"
}

bench_package() {
  local width=${1%x*} height=${1#*x} rungs=() ladder=() rung rate
  for rung in 0 1 2; do
    rate=$((20000 >> (2 * rung - rung / 2)))
    ladder+=("$((width >> rung))x$((height >> rung)):${rate}k")
    rungs+=(-map 0:v "-s:v:$rung" "${ladder[-1]%:*}" "-b:v:$rung" "${rate}k" "-maxrate:v:$rung" "$((rate * 3 / 2))k"
      "-bufsize:v:$rung" "$((rate * 3))k")
  done
  local ours=(vdmeta package -q -o out.package --codec hevc --preset ultrafast --ladder "$(IFS=, && echo "${ladder[*]}")")
  "${ffmpeg[@]}" -y -stream_loop 2 -i "$1.mp4" -c copy long.mp4
  compare "$1 to three rungs" "${ours[@]}" long.mp4 -- "${ffmpeg[@]}" -i long.mp4 "${rungs[@]}" -c:v libx265 \
    -preset ultrafast -x265-params log-level=none:open-gop=0:keyint=60:scenecut=0 -f dash -seg_duration 2 \
    -hls_playlist 1 -hls_master_name out.m3u8 -init_seg_name "out.\$RepresentationID\$.mp4" \
    -media_seg_name "out.\$RepresentationID\$.\$Number\$.m4s" out.mpd
  "${ffmpeg[@]}" -y -stream_loop 14 -i "$1.mp4" -c copy longer.mp4
  ROUNDS=1 compare "a package of five times the frames" "${ours[@]}" longer.mp4 --chunk-frames 360 -- "${ours[@]}" long.mp4
}

bench_live() {
  local rate
  for rate in 24 30; do
    "${ffmpeg[@]}" -y -r $rate -stream_loop 4 -i "$1.mp4" -f lavfi -i sine -shortest -s 1920x960 -c:v libx265 \
      -preset ultrafast -x265-params log-level=none:keyint=60 -c:a aac live.ts
    rm -f out.pipe
    mkfifo out.pipe
    printf 'live at %s frames a second: ' $rate
    # shellcheck disable=SC2094 # it is a pipe, which goes round
    { live-delay live.ts $rate out.pipe | vdmeta inject - -q -o - >out.pipe; } 2>&1
  done
}

bench_effects() {
  local plain=(vdplay render "$1.mp4" -o out.y4m --size 1440x1440 --yaw 30 --filter linear) file
  echo '{"lights": [{"yaw": 38, "pitch": 3}]}' >lamp.json
  for file in "$root"/samples/effects/*.json; do
    ROUNDS=1 compare "$(basename "$file" .json), over none" "${plain[@]}" --effects "$file" -- "${plain[@]}"
  done
  local props=(--props "$root/samples/props/sphere.gltf") style
  for style in --flare={headset,directional} --grain={headset,surface,object-cloud,free-cloud}; do
    ROUNDS=1 compare "$style, over none" "${plain[@]}" "${props[@]}" --effects lamp.json "$style" -- \
      "${plain[@]}" "${props[@]}"
  done
}

bench_mix() {
  "${ffmpeg[@]}" -y -f lavfi -i color=0x30B050:1920x1080:30 -f lavfi -i testsrc2=500x900:30 \
    -filter_complex 'overlay=500+5*n:180,noise=alls=4:allf=t' -frames:v "$frames" -preset veryfast camera.mp4
  vdplay render "$1.mp4" -q -y -o flat.mp4 --size 1920x1080 --fov 63
  local ours=(vdplay mix -q --camera camera.mp4 --scene "$1.mp4" -o out.y4m)
  local key='[1]chromakey=0x30B050:0.08:0.08[actor];[scene][actor]overlay'
  compare "mix, over a flat scene's overlay" "${ours[@]}" -- \
    "${ffmpeg[@]}" -i flat.mp4 -i camera.mp4 -filter_complex "[0]null[scene];$key" out.y4m
  compare "mix, over v360 and overlay" "${ours[@]}" -- "${ffmpeg[@]}" -i "$1.mp4" -i camera.mp4 \
    -filter_complex "[0]v360=e:flat:w=1920:h=1080:h_fov=63:v_fov=38,${to_sdr}[scene];$key" out.y4m
}

read -ra sizes <<<"${SIZES:-3840x1920 7680x3840}"
for part in "$@"; do
  case $part in
    core) core-bench && editor-bench ;;
    web)
      "$root/scripts/setup.sh" test
      "$root/player/web/build.sh"
      (cd "$root/player/web" && node --import tsx --test-reporter=spec test/memory.bench.js)
      ;;
    exr | pq | sdr | log | measure | render) for size in "${sizes[@]}"; do prepare "$size" && "bench_$part" "$size"; done ;;
    copy | scale | effects | mix | package | live) prepare "${sizes[0]}" && "bench_$part" "${sizes[0]}" ;;
    *)
      echo "$part is not a part of the benchmark" >&2
      exit 2
      ;;
  esac
done
rm -rf out.*
