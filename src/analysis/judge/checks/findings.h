/* The checks of one receiver, each holding the worst case met so far. */
#pragma once

#include "base/results.h"
#include "base/suggest.h"
#include "parse/ibis/model.h"

/* Those that come in pairs are in the order of Edge: high or rising first. So a pair is indexed KIND + edge.
 */
typedef enum {
    STATIC_OVERSHOOT = 0,
    DYNAMIC_OVERSHOOT = 2,
    OVERSHOOT_TIME = 4,
    OVERSHOOT_AMPLITUDE = 6,
    OVERSHOOT_AREA = 8,
    RINGBACK = 10,
    MONOTONIC = 12,
    SLEW = 14,
    PULSE_HEIGHT = 16,
    PULSE_WIDTH = 18,
    CROSSING = 20,
    SHORTEST_FLIGHT = 22,
    LONGEST_FLIGHT = 24,
    SLEW_RATE = 26,
    STATE_TIME = 28,
    DUTY_CYCLE = 30, /* the greatest, then the least */
    SETTLING = 32,
    LOST_EDGES,
    EXTRA_EDGES,
    EYE_HEIGHT,
    EYE_WIDTH,
    EYE_JITTER,
    EYE_MASK,
    RECEIVER_CHECK_KINDS,
    CONTENTION = RECEIVER_CHECK_KINDS, /* this and the next are of a net's drivers */
    ENABLE,
    CHECK_KINDS,
    THRESHOLD = CHECK_KINDS, /* no check, but set like the limit of one */
    LIMIT_KINDS = THRESHOLD + EDGES
} CheckKind;

const char *check_kind_name(size_t kind);
const char *check_kind_unit(size_t kind);

/* The kind whose name is wanted; or LIMIT_KINDS, once every name has been offered. */
size_t check_kind_find(Suggestion *suggestion);

/* A limit of the user's own. */
typedef struct {
    const char *target;
    size_t kind;
    double limit;    /* NaN for off */
    bool *was_tried; /* anywhere; shared by those that were asked for in one word */
    Location where;
} Demand;

typedef struct {
    bool applies;
    double limit;       /* NaN if there is none */
    double value, time; /* NaN until there is a case */
    bool is_assumed;
    const Demand *demand; /* or nullptr */
} Finding;

/* Puts the user's limit, if there is one, in the place of any other. */
void finding_obey(Finding *finding, const Demand *demand);

/* `supply` is the scale of a margin in volts. */
CheckResult finding_result(const Finding *finding, size_t kind, double supply);

/* A zeroed Findings has no checks. */
typedef struct {
    Finding of[RECEIVER_CHECK_KINDS];
} Findings;

void findings_open(Findings *findings, size_t kind, double limit);

/* Keeps the case if the check applies, and it is the worst so far. */
void findings_note(Findings *findings, size_t kind, double value, double time);

/* Forgets the cases met so far. */
void findings_drop(Findings *findings, size_t kind);

/* 1 for high or rising, -1 for low or falling: the factor that turns a low-side case into a high-side one. */
static inline double side_sign(Edge side)
{
    return side == EDGE_RISING ? 1.0 : -1.0;
}

static inline Edge other_side(Edge side)
{
    return side == EDGE_RISING ? EDGE_FALLING : EDGE_RISING;
}
