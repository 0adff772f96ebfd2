# shellcheck shell=bash
# For the scripts of this folder, which scripts/prove-install runs beside the music that it adds.
set -euo pipefail
cd "$(dirname "$0")"

fail() {
  echo "proof: $*" >&2
  exit 1
}

eventually() {
  for _ in {1..300}; do
    "$@" >/dev/null 2>&1 && return
    sleep 0.2
  done
  fail "this never succeeded: $*"
}

# prints PATTERN COMMAND...
prints() {
  local output
  output=$("${@:2}") && [[ $output =~ $1 ]] && return
  echo "proof: '${*:2}' did not print $1, but: $output" >&2
  return 1
}

identifies() {
  prints '"offset_seconds":(19\.9|20[.,]).*"source":"song.ogg"' barkprint identify --format json "$1"
}

ingest_and_identify() {
  prints '"status":"added"' barkprint ingest --format json song.ogg
  identifies known.mp3
  prints '"matches":\[\]' barkprint identify --format json unknown.mp3
  echo "ingested a song, found its clip at 0:20, and did not name another"
}
