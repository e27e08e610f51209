#include "analysis/judge/checks/receiver_eye.h"

#include "base/maths.h"

/* An eye leaves out the start, while the first bits are on their way: a quarter of its span, but no more than
 * the delay of a backplane and its cables. */
constexpr double START_SHARE = 0.25;
constexpr double LONGEST_START = 50e-9;

static TimeSpan longest_turn(const Driver *driver, const BufferSite *site, const LogicTrack *own_enable,
                             TimeSpan run)
{
    LogicTrack far = driver ? driver->enable : (LogicTrack){.next_change = INFINITY};
    LogicTrack own = own_enable ? *own_enable : (LogicTrack){.next_change = INFINITY};
    if (far.is_recorded || own.is_recorded)
        return run;
    TimeSpan longest = {};
    for (double from = 0.0; from < run.to;) {
        double to = smaller(smaller(far.next_change, own.next_change), run.to);
        bool receives = (!driver || logic_track_enables(&far, driver->site)) &&
                        !(own_enable && logic_track_enables(&own, site));
        if (receives && to - larger(from, run.from) > longest.to - longest.from)
            longest = (TimeSpan){larger(from, run.from), to};
        if (to < run.to)
            logic_track_flip(far.next_change <= own.next_change ? &far : &own);
        from = to;
    }
    return longest;
}

TimeSpan receiving_span(const Bus *bus, const BufferSite *site, const LogicTrack *own_enable, TimeSpan run)
{
    TimeSpan longest = bus->drivers.count == 0 ? longest_turn(nullptr, site, own_enable, run) : (TimeSpan){};
    FOR_EACH (const Driver, driver, bus->drivers) {
        TimeSpan turn = longest_turn(driver, site, own_enable, run);
        longest = turn.to - turn.from > longest.to - longest.from ? turn : longest;
    }
    return longest;
}

ReceiverEye receiver_eye_create(Arena *arena, const EyeRequest *request, const ReceiverLimits *limits,
                                double bit_time, TimeSpan span, Findings *findings)
{
    findings_open(findings, EYE_HEIGHT, 0.0);
    findings_open(findings, EYE_WIDTH, NAN);
    findings_open(findings, EYE_JITTER, NAN);
    bit_time = request->bit_time > 0.0 ? request->bit_time : bit_time;
    if (bit_time == 0.0)
        return (ReceiverEye){.obstacle = "what drives it has no one bit rate"};
    double middle = 0.5 * (limits->reach[EDGE_RISING] + limits->reach[EDGE_FALLING]);
    EyeSettings settings = {
        bit_time,
        .has_from = true,
        .has_to = true,
        .has_threshold = true,
        .from = request->has_from ? request->from
                                  : span.from + smaller(LONGEST_START, START_SHARE * (span.to - span.from)),
        .to = request->has_to ? request->to : span.to,
        .threshold = request->has_threshold ? request->threshold : middle,
        .mask = request->mask,
        .mask_width_in_bits = request->mask_width_in_bits,
        .mask_flat_in_bits = request->mask_flat_in_bits};
    return (ReceiverEye){eye_create(arena, &settings), "the run has not ended", request->is_needed};
}

void receiver_eye_finish(ReceiverEye *eye, Arena *arena, Diagnostics *diagnostics, const char *name,
                         bool is_dead, Findings *findings)
{
    if (!eye->eye)
        return;
    const EyeFigures *figures = &eye->figures;
    Diagnostics own = {};
    eye_finish(eye->eye, &own, name, &eye->figures);
    eye->obstacle = nullptr;
    FOR_EACH (const Diagnostic, message, own.list)
        if (message->severity == SEVERITY_ERROR)
            eye->obstacle = arena_join(arena, message->cause, "");
        else
            diagnostics_adopt(diagnostics, message);
    diagnostics_free(&own);
    if (!eye->obstacle || is_dead)
        findings_note(findings, EYE_HEIGHT, eye->obstacle ? 0.0 : figures->height, NAN);
    if (eye->obstacle)
        return;
    findings_note(findings, EYE_WIDTH, figures->width, NAN);
    findings_note(findings, EYE_JITTER, figures->jitter_pp, NAN);
    if (!isnan(figures->mask_margin))
        findings_note(findings, EYE_MASK, 100.0 * figures->mask_margin, NAN);
}
