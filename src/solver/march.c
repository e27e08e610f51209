#include "solver/march.h"

#include "solver/operating_point.h"

struct March {
    Transient transient;
    Attempt attempt;
    Outlet *outlet;
    Stream stream;
    Relay *relay; /* or nullptr */
    enum { UNDECIDED, IN_ORDER, IN_STRETCHES, AFTER_STRETCHES } phase;
};

static Flow start_stream(March *march, Spring spring)
{
    if (spring.advance)
        stream_start(&march->stream, march->transient.crew, spring);
    return spring.advance ? FLOW_GOES_ON : FLOW_ENDS;
}

March *march_begin(const Island *island, const TransientSettings *settings, Crew *crew, Shares shares,
                   Outlet *outlet)
{
    Circuit *circuit = island->circuit;
    const double *x = settings->span.skip_operating_point ? circuit_initial_values(circuit)
                                                          : operating_point(circuit, outlet->statistics);
    if (!x)
        return nullptr;
    March *march = NEW(circuit->arena, March);
    *march = (March){.transient = {.settings = settings,
                                   .source = island->source,
                                   .crew = crew,
                                   .shares = shares,
                                   .statistics = outlet->statistics,
                                   .diagnostics = circuit->diagnostics,
                                   .x = x},
                     .outlet = outlet};
    transient_set_goal(&march->transient, circuit);
    stream_init(&march->stream, circuit->arena, circuit);
    attempt_begin(&march->attempt, &march->transient, circuit);
    if (!settings->streams_at_once)
        start_stream(march, attempt_until_decided(&march->attempt));
    return march;
}

/* After the attempt's spring has ended. */
static Flow change_phase(March *march)
{
    Attempt *attempt = &march->attempt;
    if (attempt->tightening > 0.0) {
        outlet_drop(march->outlet);
        attempt_end(attempt, false);
        attempt_begin(attempt, &march->transient, nullptr);
        return start_stream(march, attempt_until_decided(attempt));
    }
    if (march->phase == AFTER_STRETCHES || stepper_is_done(attempt->run))
        return FLOW_ENDS;
    march->relay = attempt_review(attempt, march->outlet);
    march->phase = march->relay ? IN_STRETCHES : IN_ORDER;
    return march->relay ? FLOW_GOES_ON : start_stream(march, attempt_until_review(attempt));
}

/* The next reel is handed out before the sinks get this one. */
static Flow take_reel(March *march)
{
    Stream *stream = &march->stream;
    Flow flow = stream_take(stream, march->transient.crew);
    bool is_dropped = march->attempt.is_rehearsal,
         is_held = march->phase == UNDECIDED || flow != FLOW_GOES_ON;
    if (flow == FLOW_GOES_ON)
        start_stream(march, stream->spring);
    if (!(is_dropped ? outlet_show(march->outlet, &stream->full)
          : is_held  ? outlet_hold(march->outlet, &stream->full)
                     : outlet_write(march->outlet, stream->full.rows, stream->full.count)))
        return FLOW_FAILS;
    return flow == FLOW_ENDS ? change_phase(march) : flow;
}

static Flow take_leg(March *march)
{
    Flow flow = relay_advance(march->relay);
    if (flow != FLOW_ENDS)
        return flow;
    march->phase = AFTER_STRETCHES;
    return start_stream(march, relay_rest(march->relay));
}

/* For a sink that may end the run at any row, so that none should be made ahead. */
static Flow take_batch(March *march)
{
    const Batch *batch = &march->attempt.batch;
    Flow flow = attempt_advance(&march->attempt);
    return outlet_write(march->outlet, batch->rows, batch->count) ? flow : FLOW_FAILS;
}

static bool end(March *march, bool is_complete)
{
    crew_recall(march->transient.crew, &march->stream.job);
    if (march->relay)
        relay_end(march->relay);
    march->attempt.tightening = 0.0;
    is_complete &= outlet_release(march->outlet);
    attempt_end(&march->attempt, is_complete);
    return is_complete;
}

Flow march_advance(March *march)
{
    Flow flow = march->transient.settings->streams_at_once ? take_batch(march)
                : march->phase == IN_STRETCHES             ? take_leg(march)
                                                           : take_reel(march);
    return flow == FLOW_GOES_ON ? flow : end(march, flow == FLOW_ENDS) ? FLOW_ENDS : FLOW_FAILS;
}

void march_abandon(March *march)
{
    end(march, false);
}
