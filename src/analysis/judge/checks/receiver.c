#include "analysis/judge/checks/receiver.h"

#include "base/maths.h"

/* The share of the run, at its end, for which a signal may lie between the thresholds. */
constexpr double UNSETTLED_SHARE = 0.25;

/* A signal has moved once it is this share of the supply from where it began, which rounding never brings. */
constexpr double LEAST_MOVEMENT = 1e-5;

/* A source that swings less than this share of the gap between the thresholds is a supply with ripple. Each
 * leg of a pair needs half. */
constexpr double LEAST_SIGNAL = 0.5;

static size_t add_voltage(Netlist *netlist, const BufferSite *site, bool at_die)
{
    return 1 + netlist_add_voltage_signal(netlist, at_die ? site->pad : site->pin);
}

/* To move the signal against the thresholds is the same as to move them with their supply. */
static size_t add_shifted_voltage(Netlist *netlist, Node node, ThresholdShift shift)
{
    Signal signal = {.name =
                         arena_format(&netlist->arena, "v(%s)-%g*(v(%s)-%g)", netlist->nodes.items[node].name,
                                      shift.gain, netlist->nodes.items[shift.supply].name, shift.volts),
                     .offset = shift.gain * shift.volts};
    PUSH(&netlist->arena, &signal.terms, (SignalTerm){1.0, node});
    PUSH(&netlist->arena, &signal.terms, (SignalTerm){-shift.gain, shift.supply});
    return 1 + netlist_add_signal(netlist, signal);
}

/* What the receiver responds to: its voltage, or the difference of a pair. Returns its place in a row. */
static size_t add_input(Netlist *netlist, const BufferSite *site, bool at_die)
{
    if (site->shift.gain != 0.0 && !site->inverting)
        return add_shifted_voltage(netlist, at_die ? site->pad : site->pin, site->shift);
    if (!site->inverting)
        return add_voltage(netlist, site, at_die);
    Node plus = at_die ? site->pad : site->pin, minus = at_die ? site->inverting->pad : site->inverting->pin;
    Signal signal = {.name = arena_format(&netlist->arena, "v(%s,%s)", netlist->nodes.items[plus].name,
                                          netlist->nodes.items[minus].name)};
    PUSH(&netlist->arena, &signal.terms, (SignalTerm){1.0, plus});
    PUSH(&netlist->arena, &signal.terms, (SignalTerm){-1.0, minus});
    return 1 + netlist_add_signal(netlist, signal);
}

static void add_signals(Receiver *receiver, Netlist *netlist)
{
    const BufferSite *site = receiver->wiring.site;
    receiver->place = add_input(netlist, site, site->judged_at_die);
    receiver->pin_places[0] = add_voltage(netlist, site, site->judged_at_die);
    if (site->inverting)
        receiver->pin_places[1] = add_voltage(netlist, site->inverting, site->judged_at_die);
    if (receiver->wiring.bus.drivers.count > 0 && site->timed_at_die != site->judged_at_die)
        receiver->timing_place = add_input(netlist, site, site->timed_at_die);
}

/* An input that nothing drives must see no edge at all. */
static void open_counts(Receiver *receiver, Arena *arena, bool times_flights)
{
    const Wiring *wiring = &receiver->wiring;
    Findings *findings = &receiver->findings;
    if (wiring->bus.drivers.count > 0 || !wiring->feed.is_fed) {
        flights_init(&receiver->flights, arena, findings, wiring->holds_levels && !wiring->feed.is_fed);
        findings_open(findings, EXTRA_EDGES, 0.0);
    }
    if (wiring->bus.drivers.count > 0)
        findings_open(findings, LOST_EDGES, 0.0);
    for (Edge edge = 0; edge < EDGES && wiring->bus.drivers.count > 0 && times_flights; edge++) {
        findings_open(findings, SHORTEST_FLIGHT + edge, NAN);
        findings_open(findings, LONGEST_FLIGHT + edge, NAN);
    }
    for (Edge side = 0; side < EDGES && wiring->is_clock; side++) {
        findings_open(findings, STATE_TIME + side, NAN);
        findings_open(findings, DUTY_CYCLE + side, NAN);
    }
}

/* A static limit that comes with a dynamic one or a time is the level of that time, and does not bound the
 * peak. */
static void obey_demands(Findings *findings, const BufferSite *site, const Demands *demands)
{
    for (size_t kind = 0; kind < RECEIVER_CHECK_KINDS; kind++) {
        bool is_level = kind < DYNAMIC_OVERSHOOT && !findings->of[kind].applies &&
                        (demands_any(demands, site, DYNAMIC_OVERSHOOT + kind, DYNAMIC_OVERSHOOT + kind) ||
                         demands_any(demands, site, OVERSHOOT_TIME + kind, OVERSHOOT_TIME + kind));
        if (!is_level)
            finding_obey(&findings->of[kind], demands_find(demands, site, kind));
    }
}

Receiver *receiver_create(Arena *arena, Netlist *netlist, NodeStimuli stimuli, Wiring wiring,
                          const CheckOptions *options, const Demands *demands)
{
    const BufferSite *site = wiring.site;
    const Analysis *analysis = &netlist->transient;
    Receiver *receiver = NEW(arena, Receiver);
    *receiver = (Receiver){netlist,
                           wiring,
                           .own_enable.next_change = INFINITY,
                           .may_drive = site_may_drive(stimuli, site),
                           .due = -INFINITY,
                           .released = INFINITY,
                           .launched = BUS_IDLE,
                           .limits = receiver_limits(netlist->context, wiring.levels, site, demands)};
    Findings *findings = &receiver->findings;
    const double *reach = receiver->limits.reach;
    receiver->wiring.feed.is_fed &=
        wiring.feed.swing >= LEAST_SIGNAL * (reach[EDGE_RISING] - reach[EDGE_FALLING]);
    add_signals(receiver, netlist);
    if (receiver->may_drive)
        receiver->own_enable = logic_track_create(netlist, stimuli, site->buffer, BUFFER_ENABLE);
    open_counts(receiver, arena,
                options->times_flights || demands_any(demands, site, SHORTEST_FLIGHT, LONGEST_FLIGHT + 1));
    for (size_t k = 0; k < COUNT_OF(receiver->pins); k++)
        pin_judge_init(&receiver->pins[k], &receiver->limits, findings);
    edge_judge_init(&receiver->edges, &receiver->limits, site->inverting, findings,
                    receiver->timing_place ? NEW(arena, Flights) : &receiver->flights);
    edge_judge_init(&receiver->timer, &receiver->limits, false, &receiver->unreported, &receiver->flights);
    findings_open(findings, SETTLING, UNSETTLED_SHARE * (analysis->stop - analysis->start));
    findings->of[SETTLING].is_assumed = true;
    if (options->judges_eyes || demands_any(demands, site, EYE_HEIGHT, EYE_MASK)) {
        TimeSpan span =
            receiving_span(&wiring.bus, site, receiver->may_drive ? &receiver->own_enable : nullptr,
                           (TimeSpan){analysis->start, analysis->stop});
        receiver->eye =
            receiver_eye_create(arena, &options->eye, &receiver->limits, wiring.bit_time, span, findings);
    }
    obey_demands(findings, site, demands);
    return receiver;
}

static inline Point point_of(const double *row, size_t place)
{
    return (Point){row[0], row[place]};
}

static size_t pin_count(const Receiver *receiver)
{
    return receiver->wiring.site->inverting ? 2 : 1;
}

static void set_listening(Receiver *receiver, bool listens, const double *row)
{
    for (size_t k = 0; listens != receiver->is_listening && k < pin_count(receiver); k++) {
        Point point = point_of(row, receiver->pin_places[k]);
        if (listens)
            pin_judge_examine(&receiver->pins[k], point, point);
        else
            pin_judge_end_span(&receiver->pins[k], point);
    }
    receiver->is_listening = listens;
}

static void end_span(Receiver *receiver, const double *row, double sent)
{
    edge_judge_end_span(&receiver->edges, point_of(row, receiver->place));
    /* Half of a turn that the end of the run cuts short may be less than the flight. */
    flights_end_span(&receiver->flights, sent, smaller(receiver->edges.span_start, 0.5 * row[0]), row[0]);
    receiver->is_receiving = false;
    if (receiver->turns)
        LAST(*receiver->turns).to = row[0];
}

static void begin_span(Receiver *receiver, const double *row)
{
    edge_judge_begin_span(&receiver->edges, point_of(row, receiver->place));
    if (receiver->timing_place)
        edge_judge_begin_span(&receiver->timer, point_of(row, receiver->timing_place));
    receiver->is_receiving = true;
    if (receiver->turns)
        PUSH(receiver->turns->arena, receiver->turns, (TimeSpan){row[0], INFINITY});
}

static void launch(Receiver *receiver, double time, bool is_data_edge)
{
    Bus *bus = &receiver->wiring.bus;
    if (bus->state > BUS_LOW || bus->state == receiver->launched)
        return;
    bool is_data = is_data_edge && receiver->launched != BUS_IDLE;
    if (receiver->launched == BUS_IDLE)
        receiver->resumed = time + fmax(0.0, bus->owner->sender.lead);
    Edge edge = receiver->wiring.is_by_inverting_leg ? other_side((Edge)bus->state) : (Edge)bus->state;
    flights_launch(&receiver->flights,
                   (Launch){time, edge, is_data, &bus->owner->sender, !bus->is_by_enable});
    receiver->launched = bus->state;
    receiver->sent += is_data && receiver->has_started;
}

static void follow_bus(Receiver *receiver, const double *before, const double *row)
{
    Bus *bus = &receiver->wiring.bus;
    bus_read(bus, before, row);
    while (bus_advance(bus, row[0])) {
        if (bus->state == BUS_IDLE) {
            flights_cut_short(&receiver->flights, bus->since);
            receiver->launched = BUS_IDLE;
            receiver->released = receiver->is_receiving ? smaller(receiver->released, bus->since) : INFINITY;
        }
        if (receiver->is_listening)
            launch(receiver, bus->since, bus->is_data_edge);
    }
}

/* A driver's turn lasts, at the receiver, from when its first level arrives until its last edge has. A net
 * that only the receiver's own buffer drives is quiet until that has, and idle after. */
static void follow_turns(Receiver *receiver, const double *row)
{
    const Bus *bus = &receiver->wiring.bus;
    if (!receiver->is_listening) {
        if (receiver->is_receiving)
            end_span(receiver, row, INFINITY);
        receiver->launched = BUS_IDLE;
        receiver->released = INFINITY;
        receiver->has_driven = true;
        return;
    }
    launch(receiver, row[0], false);
    if (isfinite(receiver->released) &&
        !flights_are_awaited(&receiver->flights, receiver->released, row[0])) {
        end_span(receiver, row, receiver->released);
        receiver->released = INFINITY;
    }
    bool is_always_due = bus->drivers.count == 0 && (receiver->wiring.feed.is_fed || !receiver->has_driven);
    bool has_turn = is_always_due || bus->state != BUS_IDLE || receiver->flights.count > 0;
    if (!receiver->is_receiving && has_turn && row[0] >= receiver->resumed)
        begin_span(receiver, row);
    if (isfinite(receiver->released) || (!receiver->is_receiving && has_turn))
        receiver->due = -INFINITY;
    if (receiver->is_receiving && bus->drivers.count > 0 && bus->state == BUS_IDLE &&
        !isfinite(receiver->released)) {
        receiver->released = row[0];
        receiver->due = -INFINITY;
    }
}

/* The state is followed from time zero, since edges may be on their way, but judged only from the start time.
 */
static void start_afresh(Receiver *receiver, const double *row)
{
    set_listening(receiver, false, row);
    for (size_t kind = 0; kind < RECEIVER_CHECK_KINDS; kind++)
        findings_drop(&receiver->findings, kind);
    flights_forget(&receiver->flights);
    receiver->edges.edges = 0;
    receiver->has_started = true;
}

/* Brings the tracks up to the row, and begins or ends the spans there. */
static void follow_tracks(Receiver *receiver, const double *before, const double *row)
{
    LogicTrack *own = &receiver->own_enable;
    double start = receiver->netlist->transient.start;
    if (!receiver->has_started && row[0] >= start)
        start_afresh(receiver, row);
    logic_track_read(own, before, row);
    while (own->next_change <= row[0])
        logic_track_flip(own);
    set_listening(receiver, !receiver->may_drive || !logic_track_enables(own, receiver->wiring.site), row);
    follow_bus(receiver, before, row);
    receiver->due = smaller(receiver->has_started ? INFINITY : start,
                            smaller(logic_track_due(own), bus_due(&receiver->wiring.bus)));
    follow_turns(receiver, row);
}

static inline void note_crossing(Receiver *receiver, const double *before, const double *row)
{
    double from = before[receiver->place], to = row[receiver->place];
    size_t pin = receiver->pin_places[0];
    if ((from < 0.0) != (to < 0.0) || (from > 0.0) != (to > 0.0))
        receiver->edges.crossing = (Point){interpolate(from, before[0], to, row[0], 0.0),
                                           interpolate(from, before[pin], to, row[pin], 0.0)};
}

static inline void take_step(Receiver *receiver, const double *before, const double *row)
{
    size_t plus = receiver->pin_places[0], minus = receiver->pin_places[1], timing = receiver->timing_place;
    pin_judge_step(&receiver->pins[0], point_of(before, plus), point_of(row, plus));
    if (minus) {
        pin_judge_step(&receiver->pins[1], point_of(before, minus), point_of(row, minus));
        note_crossing(receiver, before, row);
    }
    if (!receiver->is_receiving)
        return;
    edge_judge_step(&receiver->edges, point_of(before, receiver->place), point_of(row, receiver->place));
    if (timing)
        edge_judge_step(&receiver->timer, point_of(before, timing), point_of(row, timing));
}

void receiver_take(Receiver *receiver, const double *before, const double *rows, size_t row_count)
{
    size_t width = receiver->netlist->signals.count + 1;
    const double *end = rows + row_count * width;
    if (!before)
        receiver->first_voltage = rows[receiver->place];
    for (const double *row = rows; row < end && !receiver->has_moved; row += width)
        receiver->has_moved =
            fabs(row[receiver->place] - receiver->first_voltage) > LEAST_MOVEMENT * receiver->limits.supply;
    if (receiver->eye.eye)
        eye_add(receiver->eye.eye, rows, rows + receiver->place, row_count, width);
    bool has_one_signal = receiver->place == receiver->pin_places[0] && !receiver->timing_place;
    for (const double *row = rows; row < end; before = row - width) {
        if (row[0] >= receiver->due)
            follow_tracks(receiver, before, row);
        if (receiver->is_listening && before)
            take_step(receiver, before, row);
        row += width;
        if (has_one_signal && receiver->is_receiving)
            row = edge_judge_skim(&receiver->edges, (RowRun){row, end, width, receiver->place},
                                  receiver->pins[0].calm_low, receiver->pins[0].calm_high, receiver->due);
    }
}

void receiver_finish(Receiver *receiver, Arena *arena, const double *last)
{
    Findings *findings = &receiver->findings;
    set_listening(receiver, false, last);
    if (receiver->is_receiving)
        end_span(receiver, last, INFINITY);
    if (bus_is_stuck(&receiver->wiring.bus))
        findings_note(findings, LOST_EDGES, (double)receiver->wiring.bus.sendings, NAN);
    if (receiver->wiring.net && net_judge_saw_a_fight(receiver->wiring.net)) {
        for (size_t kind = SHORTEST_FLIGHT; kind <= LONGEST_FLIGHT + 1; kind++)
            findings_drop(findings, kind);
        findings_drop(findings, LOST_EDGES);
        findings_drop(findings, EXTRA_EDGES);
    }
    receiver_eye_finish(&receiver->eye, arena, &receiver->netlist->context->diagnostics,
                        receiver->netlist->signals.items[receiver->place - 1].name,
                        (receiver->sent > 0 || receiver->eye.is_needed) && receiver->edges.edges == 0,
                        findings);
    for (const Finding *finding = findings->of; finding < findings->of + RECEIVER_CHECK_KINDS; finding++)
        if (finding->demand && !isnan(finding->value))
            *finding->demand->was_tried = true;
    receiver->has_finished = true;
}
