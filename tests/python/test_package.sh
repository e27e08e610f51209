#!/usr/bin/env bash
# The Python package, as the build folder has it. PYTHON names another interpreter to try.
if [ "${IS_SANITIZED-0}" = 1 ]; then
    echo "skipped: Python cannot load a sanitized library; tests/library calls the same functions"
    exit 77
fi
IBISIM=$(realpath "$1")
export IBISIM PYTHONPATH=${IBISIM%/*}/python
shift
cd "$(dirname "$0")" || exit
exec "${PYTHON-/usr/bin/python3}" -B -m unittest "$@"
