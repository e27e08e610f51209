#!/usr/bin/env bash
# Opens a report in headless Chromium, where report_in_browser.js works it as a user would.
set -euo pipefail
browser=$(command -v chromium || command -v chromium-browser || command -v google-chrome) || {
    echo "skipped: chromium is absent"
    exit 77
}
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

# 100 ns of a 1 Gb/s clock, with a 3 V spike at 42.5 ns.
awk 'BEGIN {
    print "time,\"=</script><img src=x onerror=\"\"window.ran=1\"\">\",quiet"
    for (k = 0; k <= 10000; k++) print k "e-11," (k == 4250 ? 3 : int(k / 100) % 2 ? -1 : 1) ",0"
}' >"$folder/clock.csv"
"$1" report "$folder/clock.csv" --rate 1G --mask 0.5UI,1 -o "$folder/report.html"
{
    echo "<script>"
    cat "$(dirname "$0")/report_in_browser.js"
    echo "</script>"
} >>"$folder/report.html"

flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --user-data-dir="$folder/profile" "--window-size=1100,2000")
[ "$(id -u)" -ne 0 ] || flags+=(--no-sandbox)
timeout 120 "$browser" "${flags[@]}" --dump-dom "file://$folder/report.html" >"$folder/dom" 2>"$folder/log" || cat "$folder/log"
grep -o '<title>.*</title>' "$folder/dom"
grep -q '<title>all held</title>' "$folder/dom"
