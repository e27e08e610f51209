#!/usr/bin/env bash
IBISIM=$1 exec python3 -B "$(dirname "$0")/../../bench/short_pulses.py"
