#!/usr/bin/env bash
exec "$1" regress "$(dirname "$0")/../../bench/accuracy"
