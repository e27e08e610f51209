#!/usr/bin/env bash
# The manual has no broken link and no unknown option, and keeps what is for contributors out of users' pages.
set -euo pipefail
check=$(dirname "$0")/check_pages.py
python3 "$check" "$1"

# The same check must find each fault of a spoiled manual, and nothing else.
spoiled=$(mktemp -d)
trap 'rm -rf "$spoiled"' EXIT
mkdir "$spoiled/docs"
cat >"$spoiled/README.md" <<'END'
[Sound](docs/a.md#the-tran-step-again), [no page](docs/gone.md), [no heading](docs/a.md#gone)
See ../shared, the corpus, test_line.c and bench/gone.py.

    ibisim run deck.sp --check \
        --gone
END
echo "## The \`.tran\` step, again" >"$spoiled/docs/a.md"
echo "# Alone" >"$spoiled/docs/b.md"
if python3 "$check" "$1" "$spoiled" >"$spoiled/found"; then
    echo "a spoiled manual passed"
    exit 1
fi
diff - "$spoiled/found" <<'END'
README.md:1: there is no file gone.md
README.md:1: a.md has no heading #gone
README.md:2: '../shared' belongs in contributing.md
README.md:2: 'corpus' belongs in contributing.md
README.md:2: 'test_line.c' belongs in contributing.md
README.md:2: there is no bench/gone.py
README.md:4: ibisim run has no option --gone
docs/b.md:1: no links lead here from README.md
END
