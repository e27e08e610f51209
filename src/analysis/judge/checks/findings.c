#include "analysis/judge/checks/findings.h"

#include "base/strings.h"

static const struct {
    const char *name, *unit;
    Bound bound;
    bool is_gate; /* it holds or fails, and how near it came says nothing of the signal's quality */
} CHECKS[LIMIT_KINDS] = {
    [STATIC_OVERSHOOT] = {"static_overshoot_high", "V", AT_MOST},
    {"static_overshoot_low", "V", AT_LEAST},
    [DYNAMIC_OVERSHOOT] = {"dynamic_overshoot_high", "V", AT_MOST},
    {"dynamic_overshoot_low", "V", AT_LEAST},
    [OVERSHOOT_TIME] = {"overshoot_time_high", "s", AT_MOST},
    {"overshoot_time_low", "s", AT_MOST},
    [OVERSHOOT_AMPLITUDE] = {"overshoot_amplitude_high", "V", AT_MOST},
    {"overshoot_amplitude_low", "V", AT_MOST},
    [OVERSHOOT_AREA] = {"overshoot_area_high", "Vs", AT_MOST},
    {"overshoot_area_low", "Vs", AT_MOST},
    [RINGBACK] = {"ringback_high", "V", AT_LEAST},
    {"ringback_low", "V", AT_MOST},
    [MONOTONIC] = {"monotonic_rising", "V", AT_MOST, true},
    {"monotonic_falling", "V", AT_MOST, true},
    [SLEW] = {"slew_rising", "s", AT_MOST},
    {"slew_falling", "s", AT_MOST},
    [PULSE_HEIGHT] = {"pulse_height_high", "V", AT_MOST},
    {"pulse_height_low", "V", AT_LEAST},
    [PULSE_WIDTH] = {"pulse_width_high", "s", AT_MOST},
    {"pulse_width_low", "s", AT_MOST},
    [CROSSING] = {"crossing_high", "V", AT_MOST},
    {"crossing_low", "V", AT_LEAST},
    [SHORTEST_FLIGHT] = {"flight_min_rising", "s", AT_LEAST},
    {"flight_min_falling", "s", AT_LEAST},
    [LONGEST_FLIGHT] = {"flight_max_rising", "s", AT_MOST},
    {"flight_max_falling", "s", AT_MOST},
    [SLEW_RATE] = {"slew_rate_rising", "V/ns", AT_LEAST},
    {"slew_rate_falling", "V/ns", AT_LEAST},
    [STATE_TIME] = {"clock_high_time", "s", AT_LEAST},
    {"clock_low_time", "s", AT_LEAST},
    [DUTY_CYCLE] = {"duty_cycle_max", "%", AT_MOST},
    {"duty_cycle_min", "%", AT_LEAST},
    [SETTLING] = {"settling", "s", AT_MOST, true},
    [LOST_EDGES] = {"lost_edges", "", AT_MOST, true},
    [EXTRA_EDGES] = {"extra_edges", "", AT_MOST, true},
    [EYE_HEIGHT] = {"eye_height", "V", AT_LEAST},
    [EYE_WIDTH] = {"eye_width", "s", AT_LEAST},
    [EYE_JITTER] = {"eye_jitter", "s", AT_MOST},
    [EYE_MASK] = {"eye_mask", "%", AT_LEAST},
    [CONTENTION] = {"contention", "s", AT_MOST, true},
    [ENABLE] = {"enable", "", AT_LEAST, true},
    [THRESHOLD] = {"high_threshold", "V", AT_LEAST},
    {"low_threshold", "V", AT_MOST},
};

const char *check_kind_name(size_t kind)
{
    return CHECKS[kind].name;
}

const char *check_kind_unit(size_t kind)
{
    return CHECKS[kind].unit;
}

size_t check_kind_find(Suggestion *suggestion)
{
    size_t kind = 0;
    for (; kind < LIMIT_KINDS && !same(CHECKS[kind].name, suggestion->wanted); kind++)
        suggestion_offer(suggestion, CHECKS[kind].name);
    return kind;
}

void findings_open(Findings *findings, size_t kind, double limit)
{
    findings->of[kind] = (Finding){true, limit, NAN, NAN};
}

void findings_note(Findings *findings, size_t kind, double value, double time)
{
    Finding *finding = &findings->of[kind];
    if (finding->applies && (isnan(finding->value) || CHECKS[kind].bound * (value - finding->value) > 0.0)) {
        finding->value = value;
        finding->time = time;
    }
}

void findings_drop(Findings *findings, size_t kind)
{
    findings->of[kind].value = findings->of[kind].time = NAN;
}

void finding_obey(Finding *finding, const Demand *demand)
{
    if (demand && (finding->applies || !isnan(demand->limit)))
        *finding = (Finding){true, demand->limit, NAN, NAN, .demand = demand};
}

CheckResult finding_result(const Finding *finding, size_t kind, double supply)
{
    const char *unit = CHECKS[kind].unit;
    double scale = CHECKS[kind].is_gate ? 0.0
                   : same(unit, "V")    ? supply
                   : same(unit, "%")    ? 100.0
                                        : fabs(finding->limit);
    CheckResult check = {
        CHECKS[kind].name,       unit,
        .value = finding->value, .limit = finding->limit,
        .time = finding->time,   .is_assumed = finding->is_assumed && !isnan(finding->limit)};
    check = check_judged(check, CHECKS[kind].bound, scale);
    if (check.status == CHECK_FAILED && same(unit, "V") && supply > 0.0)
        check.headroom = check.margin / supply;
    if (kind == EYE_HEIGHT && check.status == CHECK_PASSED && check.value == 0.0) {
        check.status = CHECK_FAILED;
        check.headroom = -1.0;
    }
    return check;
}
