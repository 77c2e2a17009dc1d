#!/usr/bin/env bash
# Runs the fuzzers under ASan and UBSan.
# Usage: run.sh [SECONDS [TARGET...]]. Without SECONDS, each fuzzer makes a short, seeded run.
set -euo pipefail
cd "$(dirname "$0")/../.."

scripts/setup.sh build sanitize
cmake --preset asan --log-level=WARNING >/dev/null
cmake --build build/asan --parallel "$(nproc)" --target fuzzer

length=(-seed=1 -runs=15000)
if (($# > 0)); then
  length=(-max_total_time="$1")
  shift
fi
(($# > 0)) || set -- payload sidecar nal boxes sei tags headers obu manifest cuts cube gainmap radiance exr

# The seeds are the conformance vectors, cut down to what each target takes.
seed() {
  local vectors=spec/vectors file size
  case $1 in
    nal | headers) cp "$vectors"/*/*.{hevc,h264} "$2" 2>/dev/null || true ;;
    obu)
      # A file's samples are OBUs in a row, and come last.
      for file in "$vectors"/valid/av1*.mp4; do
        size=$(grep -abo mdat "$file" | head -n 1 | cut -d: -f1)
        tail -c +$((size + 5)) "$file" >"$2/${file##*/}"
      done
      ;;
    manifest)
      printf '%s\n' '#EXTM3U' '#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",URI="s"' \
        '#EXT-X-STREAM-INF:BANDWIDTH=9,CODECS="a,b",RESOLUTION=2x1,AUDIO="a"' /v $'\f' \
        '#EXT-X-MAP:URI="i"' '#EXTINF:2,' 1.m4s '#EXT-X-ENDLIST' >"$2/hls"
      # shellcheck disable=SC2016 # the dollars are DASH's
      echo '<MPD mediaPresentationDuration="PT4S"><Period><AdaptationSet mimeType="video/mp4">' \
        '<Representation id="v" frameRate="30/1"><SegmentTemplate initialization="i" duration="2"' \
        'media="$Number%03d$$Time$"><SegmentTimeline><S t="0" d="2" r="1"/></SegmentTimeline>' \
        '</SegmentTemplate></Representation></AdaptationSet></Period></MPD>' >"$2/dash"
      ;;
    cuts)
      printf '%s\n' 'FCM: DROP FRAME' '001 AX V D 012 00:00:00:00 00:00:01:00 01:00:00;00 01:01:00;02' \
        '* FROM CLIP NAME: a' '002 AX V K B 00:00:00:00 00:00:01:00 01:01:00;02 01:02:00;02' >"$2/edl"
      printf '%s\n' 'frame,name' '12,"a b"' '01:00:01:02,c' >"$2/csv"
      ;;
    cube)
      printf '%s\n' 'TITLE "a"' 'LUT_1D_SIZE 2' 'LUT_3D_SIZE 2' 'DOMAIN_MIN 0 0 0' \
        'LUT_3D_INPUT_RANGE 0 2' '0 0 0' '1 1 1' {0,1}\ {0,1}\ {0,1} >"$2/cube"
      ;;
    gainmap)
      # An empty first picture, and then one with each kind of metadata.
      file='\xff\xd8\xff\xd9\xff\xd8\xff'
      printf %b "$file" '\xe2\0\x43urn:iso:std:iso:ts:21496:-1\0\0\0\0\0\x48' \
        '\0\0\0'{'\x08','\0','\x10','\0','\x10','\x08','\x01','\x01'} '\xff\xd9' >"$2/iso"
      printf '%b%-254s%b' "$file\\xe1\\x01\\0" '<rdf:RDF xmlns:g="http://ns.adobe.com/hdr-gain-map/1.0/"
        g:Gamma="1"><g:GainMapMax><rdf:Seq><rdf:li>2</rdf:li></rdf:Seq></g:GainMapMax></rdf:RDF>' \
        '\xff\xd9' >"$2/adobe"
      printf %b 'Apple iOS\0\0\x01MM\0\x01\0\x21\0\x0a\0\0\0\x01\0\0\0\x1c\0\0\0\x03\0\0\0\x02' >"$2/apple"
      ;;
    radiance)
      file='#?RADIANCE\nFORMAT=32-bit_rle_rgbe\nEXPOSURE=2\nPIXASPECT=1\n'
      printf %b "$file" '\n-Y 1 +X 8\n\x02\x02\0\x08' '\x88\x40' '\x02ab\x86c' '\x88\x40\x88\x80' >"$2/runs"
      printf %b "$file" 'PRIMARIES=.64 .33 .3 .6 .15 .06 .31 .33\n\n+Y 2 -X 3\n' \
        'abc\x80\x01\x01\x01\x02' 'def\x81ghi\x7fjkl\xff' >"$2/flat"
      ;;
    exr)
      # Four pixels of four half floats: as they are, and as 32 zeros that zlib has packed.
      printf '%b%032d' '\x03\0\x80\0\0\x20\0' 0 >"$2/stored"
      file='\0\x0b\0\x78\x9c\x63\x60\xc0\x0f\0\0\x20\0\x01'
      printf %b '\x03\x01\x70\0' "$file" "$file" >"$2/lines"
      printf %b '\0\x03\x80\x01' "$file" >"$2/block"
      ;;
    sidecar) cp "$vectors"/valid/*.{vdm,sidecar.json} "$2" ;;
    boxes) cp "$vectors"/*/*.mp4 "$2" ;;
    tags)
      cp "$vectors"/*/*.{mp4,mkv} "$2"
      file='II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0\x06\0\0\0\0\0\0\0'
      printf %b "$file" >"$2/tiff"
      printf %b '\xff\xd8\xff\xe1\0\x22Exif\0\0' "$file" >"$2/jpeg"
      printf %b '\x89PNG\r\n\x1a\n\0\0\0\x1aeXIf' "$file" >"$2/png"
      echo '<rdf:RDF xmlns:G="http://ns.google.com/photos/1.0/panorama/" G:PosePitchDegrees="9"' \
        'G:FullPanoWidthPixels="90" G:CroppedAreaImageWidthPixels="40" G:CroppedAreaLeftPixels="7"' \
        'G:FullPanoHeightPixels="45" G:CroppedAreaImageHeightPixels="20"></rdf:RDF>' >"$2/xmp"
      ;;
    *)
      for file in "$vectors"/valid/*.vdm; do
        size=$(($(od -An -j8 -N4 --endian=big -tu4 "$file")))
        if [[ $1 == payload ]]; then
          dd if="$file" bs=1 skip=29 count=$((size - 21)) status=none
        else
          printf '\x05%b' "\\x$(printf %02x $((size % 255)))"
          dd if="$file" bs=1 skip=12 count="$size" status=none
          printf '\x80'
        fi >"$2/${file##*/}"
      done
      ;;
  esac
}

fuzz() {
  local target=$1 corpus=build/asan/corpus/$1
  rm -rf "$corpus"
  mkdir -p "$corpus"
  seed "$target" "$corpus"
  if ! VDMETA_FUZZ_TARGET=$target build/asan/bin/fuzzer "${length[@]}" -max_len=8192 -timeout=10 -rss_limit_mb=1024 \
    -artifact_prefix="build/asan/$target-" "$corpus" 2>"$corpus.log"; then
    tail -n 60 "$corpus.log"
    return 1
  fi
  echo "fuzz-$target: $(tail -n 1 "$corpus.log")"
}

# One on each core.
status=0
running=()
for target in "$@"; do
  fuzz "$target" &
  running+=($!)
  if ((${#running[@]} == $(nproc))); then
    wait "${running[0]}" || status=1
    running=("${running[@]:1}")
  fi
done
for job in "${running[@]}"; do wait "$job" || status=1; done
exit "$status"
