#!/usr/bin/env bash
if [ "${IS_SANITIZED-}" = 1 ]; then
    echo "skipped: test_board.c takes the same paths under the sanitizers"
    exit 77
fi
exec python3 "$(dirname "$0")/run_page.py" "$1" docs/board-tutorial.md card.html
