#include "solver/transient.h"

#include "base/clock.h"
#include "solver/merger.h"

/* An island waits for the others once it is a megabyte ahead of them. */
enum { MOST_BACKLOG = 1 << 17 };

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
    bool ok;
};

static void run_alone(void *pointer, Crew *crew)
{
    Run *run = pointer;
    March *march = march_begin(run->islands, run->settings, crew, &run->outlet);
    Flow flow = march ? FLOW_GOES_ON : FLOW_FAILS;
    while (flow == FLOW_GOES_ON)
        flow = march_advance(march);
    run->ok = flow == FLOW_ENDS;
}

/* The watcher is shown the island that is furthest behind. */
static bool watch_member(void *self, const double *rows, [[maybe_unused]] size_t row_count)
{
    Member *member = self;
    WaveSink watcher = member->run->settings->watcher;
    double time = member->time = rows[0];
    FOR_EACH (const Member, other, *member->run)
        time = other->march ? smaller(time, other->time) : time;
    return !watcher.write || watcher.write(watcher.self, &time, 1);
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
    member->march = march_begin(island, run->settings, crew, &member->outlet);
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
        if (run->ok && member->march && has_room(member)) {
            Flow flow = march_advance(member->march);
            if (flow != FLOW_GOES_ON)
                close_member(member);
            run->ok = flow != FLOW_FAILS;
        }
        goes_on |= member->march != nullptr;
    }
    return goes_on && run->ok;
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

/* After a failure the sink still gets the rows that all of them have reached. */
static void run_together(void *pointer, Crew *crew)
{
    Run *run = pointer;
    bool sink_takes_more = run->ok = true;
    for (size_t k = 0; run->ok && k < run->count; k++)
        sink_takes_more = run->ok = begin_member(run, k, crew);
    while (sink_takes_more && take_turns(run))
        sink_takes_more = merger_flush(run->merger);
    FOR_EACH (Member, member, *run) {
        if (member->march) {
            march_abandon(member->march);
            close_member(member);
        }
        add_counts(run->outlet.statistics, &member->counts);
    }
    run->ok &= sink_takes_more && merger_flush(run->merger);
}

bool transient_run(const Island *islands, size_t count, const TransientSettings *settings, WaveSink sink,
                   SolverStatistics *statistics)
{
    double started = clock_seconds() - statistics->operating_point_seconds;
    Run run = {islands, settings,
               .outlet = {sink, count > 1 ? (WaveSink){} : settings->watcher, 1, statistics}, .count = count};
    for (size_t k = 0; k < count; k++)
        run.outlet.width += islands[k].circuit->probes.count;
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
