#!/usr/bin/env bash
# The manual has no broken link and no unknown option, and keeps what is for contributors out of users' pages.
set -euo pipefail
program=$1 check=$(dirname "$0")/check_pages.py
python3 "$check" "$program"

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
if python3 "$check" "$program" "$spoiled" >"$spoiled/found"; then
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

# page_holds COMMANDS SHOWN: whether a page of those two blocks passes.
page_holds() {
    local fence='```'
    printf '%s\n' "${fence}sh" "$1" "$fence" "${fence}text" "$2" "$fence" >"$spoiled/page.md"
    python3 "$(dirname "$0")/run_page.py" "$program" "$spoiled/page.md" 2>/dev/null
}
printing="echo 'pass 998 mV at 3 points'; echo done"
page_holds "$printing" $'pass 1.001 V ... 3 points\ndone'
for shown in 'fail 998 mV ...' 'pass 950 mV ...' 'pass 998 ms ...' '... at 4 points' 'pass 998 mV' $'done\npass ...'; do
    if page_holds "$printing" "$shown"; then
        echo "a page passed that shows: $shown"
        exit 1
    fi
done
if page_holds "$printing; false" "done"; then
    echo "a page passed whose command failed"
    exit 1
fi
