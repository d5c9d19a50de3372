#!/usr/bin/env bash
# Makes the pictures of docs/panel.md from the real window, on the simulated lathe.
# Needs Xvfb, xdotool, ImageMagick and fonts-noto-cjk.
#
# usage: hmi/screenshots.sh [FOLDER]
# BINARIES names a folder with headstock and headstock-hmi built already.
set -euo pipefail
cd "$(dirname "$0")/.."
pictures=${1:-docs/panel}
if [ -z "${BINARIES:-}" ]; then
    cargo build --release -p headstock -p headstock-hmi
    BINARIES=target/release
fi

scratch=$(mktemp -d)
trap 'kill $(jobs -p); wait; rm -rf "$scratch"' EXIT
mkdir -p "$pictures"
ctl() { "$BINARIES/headstock" ctl --data "$scratch/data" "$@" >/dev/null; }
keys() { for key; do xdotool key "$key" sleep 0.6; done; }
touch_at() { xdotool mousemove "$1" "$2" sleep 0.3 click 1 sleep 1; }
picture() { sleep 2; import -silent -window root png:- | convert - +dither -colors 128 -strip "PNG8:$pictures/$1.png"; }
await() { until "$BINARIES/headstock" ctl --data "$scratch/data" --json status 2>/dev/null | grep -q "$1"; do sleep 0.5; done; }

open_panel() { # WxH LANGUAGE
    echo "{\"version\": 1, \"language\": \"$2\", \"editor_keypad\": true}" >"$scratch/settings.json"
    mkfifo "$scratch/$1"
    Xvfb -displayfd 3 -screen 0 "$1x24" 3>"$scratch/$1" 2>/dev/null &
    DISPLAY=:$(cat "$scratch/$1")
    export DISPLAY
    "$BINARIES/headstock-hmi" --wait --data "$scratch/data" --panel-data "$scratch" --size "$1" &
    panel=$!
    xdotool windowfocus "$(timeout 60 xdotool search --sync --onlyvisible --name Headstock)" mousemove 0 0 sleep 3
}

tool() { # OFFSET NAME TIP SHAPE
    ctl name-tool "$1" "$2"
    ctl set-tool "$1" tip "$3"
    ctl set-tool-shape "$1" "{ $4 }"
}

rough() { # PICTURE
    await '"proof":{'
    keys shift+F9
    await '"pass":[45]'
    picture "$1"
}

"$BINARIES/headstock" serve --data "$scratch/data" 2>/dev/null &
await '"ready"'
cp examples/*.nc "$scratch/data/programs"
tool 1 'CNMG 120408' 3 'kind = "turning", angle = 80, approach = 95, edge = 12'
tool 2 'DCMT 11T304' 3 'kind = "turning", angle = 55, approach = 93, edge = 11'
tool 3 '3 mm blade' 3 'kind = "grooving", width = 3'
tool 4 '60° thread' 8 'kind = "threading", reach = 1.5'
tool 5 '18 mm drill' 7 'kind = "drill", diameter = 18'
tool 6 'Boring bar' 2 'kind = "boring", diameter = 12'
ctl select shaft.nc

open_panel 1280x800 english
rough position
keys F5
touch_at 508 142
touch_at 90 727
picture diagnosis
keys F11 F1
touch_at 200 560
touch_at 380 410
picture program
keys F7
touch_at 340 142
touch_at 560 727
picture graphics
keys F3
touch_at 372 142
touch_at 600 250
picture offset
keys F4
touch_at 90 275
picture parameter
kill $panel

for screen in '800x600 chinese small' '1920x1080 english large'; do
    read -r size language name <<<"$screen"
    ctl mode mdi
    ctl mdi 'G00 X200 Z100'
    sleep 2
    ctl mode auto
    open_panel "$size" "$language"
    rough "$name"
    keys F11
    kill $panel
done
