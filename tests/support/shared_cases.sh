#!/usr/bin/env bash
# shared_cases.sh PROGRAM FOLDER: runs one group of the reference cases that are kept beside the project.
shared="$(dirname "$0")/../../../shared"
if [ ! -d "$shared/$2" ]; then
    echo "skipped: ../shared/$2 is absent"
    exit 77
fi
exec python3 -B "$shared/tools/run_cases.py" "$1" "$shared/$2"
