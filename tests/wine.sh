#!/usr/bin/env bash
# Runs the Windows program under Wine, beside the Linux one. scripts/cross gives it a folder, that program and a display.
set -euo pipefail
export WINEPREFIX="$1/prefix" WINEDLLOVERRIDES="mscoree,mshtml=" WINEDEBUG=-all LC_ALL=C.UTF-8
linux="$2"
cd "$1/run"
trap 'wineserver -k || true' EXIT
wineboot -i

wait_until() {
    for _ in $(seq 240); do "$@" && return; sleep 0.5; done
    echo "waited in vain for: $*" >&2
    exit 1
}

# The mean difference of two pictures is under a tenth of a level.
assert_alike() {
    local levels
    levels="$(convert "$1" "$2" -alpha off -compose difference -composite -format '%[fx:255 * mean]' info:)"
    echo "$1 differs from Linux's by $levels levels"
    awk "BEGIN { exit !($levels < 0.1) }"
}

headers() { x86_64-w64-mingw32-objdump -p "$1"; }
[[ "$(headers fractree.exe)" == *"(Windows GUI)"* && "$(headers fractree.com)" == *"(Windows CUI)"* ]]
# Resource type 14 is a group of icons.
[[ "$(headers fractree.exe)" == *"Entry: ID: 0x00000e"* ]]
echo "ok: no console of its own, and an icon"

wine fractree.exe doctor --shaders | tee doctor.txt
grep -q 'drawing *works' doctor.txt
# `script` is the terminal.
script -qec 'wine cmd /c fractree --version' terminal.txt </dev/null >/dev/null
grep -q "$("$linux" --version | cut -d ' ' -f 2)" terminal.txt
echo "ok: doctor, and printing in a terminal"

for preset in english-oak winter fern; do
    wine fractree.exe render "$preset" --size 480x300 -o "bäume/$preset.png"
    "$linux" render "$preset" --size 480x300 -o linux.png
    assert_alike "bäume/$preset.png" linux.png
done

wine fractree.exe render field-oak --set wind.strength=0 -o windows.csv
"$linux" render field-oak --set wind.strength=0 -o linux.csv
cmp windows.csv linux.csv
echo "ok: the same living tree, to the bit"

wine fractree.exe classic --size 640x400 &
wait_until xdotool search --onlyvisible --name 'classic - fractree' windowfocus --sync mousemove 300 200
is_drawn() { import -window root window.png && [ "$(identify -format %k window.png)" -gt 100 ]; }
wait_until is_drawn
xdotool key --delay 500 Down s
wait_until test -e classic-001.png
xdotool key q
wait $!
"$linux" render classic-001.png --size 640x400 -o linux.png
assert_alike classic-001.png linux.png
"$linux" convert classic-001.png -o edited.toml
"$linux" convert classic -o preset.toml
cmp -s edited.toml preset.toml && exit 1
echo "ok: the window, its keys and its picture"
