#include "solver/transient.h"

#include "base/clock.h"
#include "solver/merger.h"

/* An island waits for the others once it is 256 kB ahead of them. */
enum { MOST_BACKLOG = 1 << 15 };

/* Together the islands hold back as many rows as so many circuits alone, which is 48 MB. */
constexpr double MOST_HOLDERS = 6.0;

/* Of the stop time: far below the shortest step, and above what rounding does to a time. */
constexpr double SAME_TIME = 0x1p-47;

typedef struct Run Run;

typedef struct {
    Run *run;
    Outlet outlet; /* into the merger; with no probes, into nothing */
    SolverStatistics counts;
    March *march; /* nullptr once it has ended */
    double time;  /* that its present attempt has reached */
} Member;

struct Run {
    const Island *islands;
    const TransientSettings *settings;
    Arena arena;
    Outlet outlet;
    Merger *merger;
    Member *items;
    size_t count;
    double work;  /* of a step of each */
    double until; /* the time at which one failed; INFINITY if none has */
    bool ok, is_stopped;
};

static void run_alone(void *pointer, Crew *crew)
{
    Run *run = pointer;
    March *march = march_begin(run->islands, run->settings, crew, (Shares){1.0, 1.0}, &run->outlet);
    Flow flow = march ? FLOW_GOES_ON : FLOW_FAILS;
    while (flow == FLOW_GOES_ON)
        flow = march_advance(march);
    run->ok = flow == FLOW_ENDS;
}

/* The watcher is shown the island that is furthest behind. */
static bool watch_member(void *self, const double *rows, size_t row_count)
{
    Member *member = self;
    WaveSink watcher = member->run->settings->watcher;
    double time = member->time = rows[(row_count - 1) * member->outlet.width];
    FOR_EACH (const Member, other, *member->run)
        time = other->march ? smaller(time, other->time) : time;
    member->run->is_stopped |= watcher.write && !watcher.write(watcher.self, &time, 1);
    return !member->run->is_stopped;
}

static bool begin_member(Run *run, size_t k, Crew *crew)
{
    const Island *island = &run->islands[k];
    Member *member = &run->items[k];
    size_t probes = island->circuit->probes.count;
    *member =
        (Member){.run = run,
                 .outlet = {probes > 0 ? merger_inlet(run->merger, island->columns, probes) : (WaveSink){},
                            {member, watch_member},
                            probes + 1,
                            &member->counts}};
    Shares shares = {
        smaller(MOST_HOLDERS * (double)(probes + 1) / (double)(run->outlet.width - 1 + run->count), 1.0),
        circuit_step_work(island->circuit) / run->work};
    member->march = march_begin(island, run->settings, crew, shares, &member->outlet);
    return member->march;
}

static void close_member(Member *member)
{
    WaveSink inlet = member->outlet.sink;
    member->march = nullptr;
    if (inlet.finish)
        inlet.finish(inlet.self);
}

static bool has_room(const Member *member)
{
    WaveSink inlet = member->outlet.sink;
    return !inlet.write || merger_lacks(inlet) || merger_backlog(inlet) < MOST_BACKLOG;
}

/* Each takes a turn. The one that the merger waits for always has room. Returns whether any goes on. */
static bool take_turns(Run *run)
{
    bool goes_on = false;
    FOR_EACH (Member, member, *run) {
        if (member->march && (run->is_stopped || member->time >= run->until)) {
            march_abandon(member->march);
            close_member(member);
        } else if (member->march && has_room(member)) {
            Flow flow = march_advance(member->march);
            if (flow != FLOW_GOES_ON)
                close_member(member);
            if (flow == FLOW_FAILS)
                run->until = smaller(run->until, member->time);
        }
        goes_on |= member->march != nullptr;
    }
    return goes_on;
}

static void add_counts(SolverStatistics *total, const SolverStatistics *part)
{
    size_t unknowns = total->unknowns + part->unknowns;
    statistics_add(total, part, true);
    total->unknowns = unknowns;
    total->operating_point_seconds += part->operating_point_seconds;
    if (part->error.signal && part->error.share >= total->error.share)
        total->error = part->error;
}

/* After a failure the others go on as far, so that the sink gets what led up to it. */
static void run_together(void *pointer, Crew *crew)
{
    Run *run = pointer;
    for (size_t k = 0; !run->is_stopped && k < run->count; k++)
        run->is_stopped = !begin_member(run, k, crew);
    bool sink_takes_more = !run->is_stopped;
    for (bool goes_on = true; goes_on; run->is_stopped |= !sink_takes_more) {
        goes_on = take_turns(run);
        sink_takes_more = sink_takes_more && merger_flush(run->merger);
    }
    FOR_EACH (const Member, member, *run)
        add_counts(run->outlet.statistics, &member->counts);
    run->ok = !run->is_stopped && isinf(run->until);
}

bool transient_run(const Island *islands, size_t count, const TransientSettings *settings, WaveSink sink,
                   SolverStatistics *statistics)
{
    double started = clock_seconds() - statistics->operating_point_seconds;
    Run run = {islands, settings,
               .outlet = {sink, count > 1 ? (WaveSink){} : settings->watcher, 1, statistics}, .count = count,
               .until = INFINITY};
    for (size_t k = 0; k < count; k++) {
        run.outlet.width += islands[k].circuit->probes.count;
        run.work += circuit_step_work(islands[k].circuit);
    }
    if (count > 1) {
        run.items = NEW_ARRAY(&run.arena, Member, count);
        run.merger = merger_create(&run.arena, &run.outlet, count, SAME_TIME * settings->span.stop);
    }
    unsigned mode = denormals_flush();
    crew_run(settings->threads, count > 1 ? run_together : run_alone, &run);
    denormals_restore(mode);
    arena_free(&run.arena);
    statistics->transient_seconds += clock_seconds() - statistics->operating_point_seconds - started;
    return run.ok;
}
