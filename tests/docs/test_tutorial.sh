#!/usr/bin/env bash
exec python3 "$(dirname "$0")/run_page.py" "$1" docs/tutorial.md driver.png first.png eye.png board.csv board.html
