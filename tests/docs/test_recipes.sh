#!/usr/bin/env bash
if [ "${IS_SANITIZED-}" = 1 ]; then
    echo "skipped: the tests of each command take the same paths under the sanitizers"
    exit 77
fi
exec python3 "$(dirname "$0")/run_page.py" "$1" docs/recipes.md \
    series.png lane.html pair.png demo.html overlay.png card.html
