/* What a run comes to: its measures, and the checks at its receivers. analysis/study/study.h makes them. */
#pragma once

#include "base/array.h"

typedef struct {
    const char *name;
    double value;        /* NaN if it found nothing */
    const char *failure; /* why; else nullptr */
    double time;         /* of a MIN, MAX, FIND or DERIV; else NaN */
    bool is_time;
} MeasureResult;

typedef enum {
    CHECK_UNTESTED, /* nothing happened that it applies to */
    CHECK_MEASURED, /* the model sets no limit */
    CHECK_PASSED,
    CHECK_FAILED,
} CheckStatus;

/* The worst case of one check. A number that does not apply is NaN. */
typedef struct {
    const char *name; /* such as ringback_high */
    const char *unit; /* V, s, Vs, V/ns, % or "" */
    CheckStatus status;
    double value, limit;
    double margin; /* negative for a failure */
    double time;
    /* The margin over the check's own scale, so that volts and seconds compare. NaN for a check that holds
     * and has no distance to its limit, such as a count of zero. */
    double headroom;
    bool is_assumed;     /* the limit is a default: neither the model nor the user gave it */
    const char *note;    /* the cause of a failure, or why it was not tried; or nullptr */
    const char *subject; /* outside a receiver: the driver or signal that it is about, or nullptr */
} CheckResult;

typedef ARRAY(CheckResult) CheckResults;

/* Which checks a receiver has depends on the deck and its models, not on the waveforms. */
typedef struct {
    const char *name, *model;
    const char *driver; /* those that may drive it, with commas between; or nullptr */
    size_t signal;      /* what was judged, in netlist->signals: of a pair, the difference */
    const char *signal_name;
    bool is_differential;
    double low_threshold, high_threshold; /* that the signal must reach */
    size_t edges;                         /* seen */
    CheckResults checks;
    size_t site;                /* in netlist->sites */
    const char *pin_signal;     /* what the component calls its pin, such as DQ0; or nullptr */
    double low_hold, high_hold; /* that keep a state */
    double bit_time;            /* of what drives it; 0 if that has none */
} ReceiverResult;

typedef enum { VERDICT_NONE, VERDICT_PASS, VERDICT_FAIL } VerdictOutcome;

/* What every view of the results shows, made by verdict_conclude(). */
typedef struct {
    VerdictOutcome outcome;
    size_t judged, failed; /* checks; a measure that found nothing counts as both */
    size_t assumed;        /* of those judged */
    const char *summary;   /* such as "9 of 9 checks held at 1 receiver" */
    const char *worst;     /* the check with the least headroom, as "subject:name"; or nullptr */
    double headroom;       /* of that one, or NaN */
    Texts unjudged;        /* what was not judged, and why */
} Verdict;

/* The largest error that the time steps are estimated to have left in any signal. */
typedef struct {
    const char *signal; /* or nullptr if none depends on the steps */
    double share, size; /* of its swing; in its own unit */
    double time;
    double checked_until; /* the rest of the run only repeats what came before */
} ErrorEstimate;

/* A zeroed Results is empty. It owns its texts, so it may outlive the netlist. */
typedef struct {
    Arena arena;
    ARRAY(MeasureResult) measures; /* in the deck's order */
    ARRAY(ReceiverResult) receivers;
    CheckResults checks; /* that belong to no receiver: of drivers, of timing, and the deck's own */
    ErrorEstimate error;
    Verdict verdict;
} Results;

void results_free(Results *results);

/* "untested", "measured", "pass" or "fail" */
const char *check_status_name(CheckStatus status);

typedef enum { AT_LEAST = -1, AT_MOST = 1 } Bound;

/* Fills in the status, margin and headroom of a check from its value and limit, either of which may be NaN.
 * `scale` is what its margin is a share of; if it is 0, the check only holds or fails. */
CheckResult check_judged(CheckResult check, Bound bound, double scale);

/* A limit that was asked for, and could not be tried, fails. `why` must live as long as the results. */
CheckResult check_not_tried(Arena *arena, CheckResult check, const char *why);

/* What it is about. `receiver` is nullptr for a check that belongs to none. */
const char *check_subject(const char *receiver, const CheckResult *check);

/* "subject:name", as a sweep's table heads it. */
const char *check_label(Arena *arena, const char *subject, const CheckResult *check);

/* "u2_e3 (DQ0)", or the name alone. */
const char *receiver_title(Arena *arena, const ReceiverResult *receiver);

size_t checks_count(const CheckResults *checks, CheckStatus status);
size_t results_count_checks(const Results *results, CheckStatus status);
