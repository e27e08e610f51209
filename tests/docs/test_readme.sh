#!/usr/bin/env bash
exec python3 "$(dirname "$0")/run_page.py" "$1" README.md link.html
