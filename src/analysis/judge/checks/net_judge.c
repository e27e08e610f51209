#include "analysis/judge/checks/net_judge.h"

#include "base/maths.h"
#include "base/verdict.h"

/* Two drivers of one model that both switch, and agree for less than this share of the time, are the legs of
 * a pair. */
constexpr double PAIR_AGREEMENT = 0.05;

static bool has_stimulus(const Driver *driver)
{
    const BufferSpec *spec = site_spec(driver->site);
    return spec->traits & MODEL_DRIVES ? driver->input.is_recorded || isfinite(driver->input.next_change)
                                       : !spec->input_is_open;
}

static bool may_be_enabled(const Driver *driver)
{
    return driver_is_enabled(driver) || driver->enable.is_recorded || isfinite(driver->enable.next_change);
}

static bool is_always_enabled(const Driver *driver)
{
    return driver_is_enabled(driver) && !driver->enable.is_recorded && !isfinite(driver->enable.next_change);
}

static void apply_demands(Finding *finding, CheckKind kind, const Drivers *drivers, const Demands *demands)
{
    FOR_EACH (const Driver, driver, *drivers)
        finding_obey(finding, demands_find(demands, driver->whole, kind));
}

NetJudge net_judge_create(Arena *arena, const Drivers *drivers, bool is_fed, double start,
                          const Demands *demands)
{
    NetJudge judge = {bus_create(arena, drivers, nullptr), start, -INFINITY};
    size_t contenders = 0;
    bool is_stimulated = false, is_driven = is_fed;
    double hand_over = 0.0;
    FOR_EACH (const Driver, driver, *drivers) {
        contenders += may_be_enabled(driver);
        is_stimulated |= has_stimulus(driver);
        is_driven |= is_always_enabled(driver);
        hand_over = larger(hand_over, driver_edge_time(driver));
        judge.is_resistive |= driver->site->pad != drivers->items->site->pad;
    }
    judge.contention = (Finding){contenders > 1, hand_over, NAN, NAN, .is_assumed = true};
    judge.enable = (Finding){is_stimulated && !is_driven, 1.0, NAN, NAN};
    apply_demands(&judge.contention, CONTENTION, drivers, demands);
    apply_demands(&judge.enable, ENABLE, drivers, demands);
    return judge;
}

/* The bus has been in that state from `from` until `to`. */
static void note_stay(NetJudge *judge, const Bus *bus, double to)
{
    double from = larger(bus->since, judge->start), length = to - from;
    if (!(length > 0.0) || bus->state == BUS_IDLE)
        return;
    *(bus->state == BUS_FOUGHT ? &judge->fought : &judge->agreed) += length;
    if (bus->state == BUS_FOUGHT && !(length <= judge->contention.value)) {
        judge->contention.value = length;
        judge->contention.time = from;
        judge->fighters[0] = bus->owner;
        judge->fighters[1] = bus->rival;
    }
}

void net_judge_take(NetJudge *judge, const double *before, const double *rows, size_t row_count, size_t width)
{
    const double *end = rows + row_count * width;
    judge->end = *(end - width);
    for (const double *row = rows; row < end && judge->due <= judge->end; before = row, row += width) {
        if (row[0] < judge->due)
            continue;
        bus_read(&judge->bus, before, row);
        for (Bus past = judge->bus; bus_advance(&judge->bus, row[0]); past = judge->bus)
            note_stay(judge, &past, judge->bus.since);
        judge->due = bus_due(&judge->bus);
    }
}

static bool is_undeclared_pair(const NetJudge *judge)
{
    return judge->fighters[0] && judge->is_resistive &&
           site_spec(judge->fighters[0]->site)->model == site_spec(judge->fighters[1]->site)->model &&
           judge->fighters[0]->changes > 0 && judge->fighters[1]->changes > 0 &&
           judge->agreed < PAIR_AGREEMENT * judge->fought;
}

void net_judge_finish(NetJudge *judge)
{
    note_stay(judge, &judge->bus, judge->end);
    size_t enabled = 0;
    FOR_EACH (const Driver, driver, judge->bus.drivers)
        enabled += driver->was_enabled;
    judge->enable.value = (double)enabled;
    if (!judge->fighters[0])
        judge->contention.value = 0.0;
    else if (is_undeclared_pair(judge))
        judge->contention.value = judge->contention.time = NAN;
}

bool net_judge_saw_a_fight(const NetJudge *judge)
{
    if (!judge->fighters[0])
        return false;
    double hand_over = larger(driver_edge_time(judge->fighters[0]), driver_edge_time(judge->fighters[1]));
    return !(judge->contention.value <= fmax(hand_over, judge->contention.limit));
}

static const char *name_of(const Driver *driver)
{
    return driver->whole->buffer->name;
}

static const char *disabled_text(Arena *arena, const Drivers *drivers)
{
    const Driver *driver = drivers->items;
    FOR_EACH (const Driver, other, *drivers)
        driver = other->changes > driver->changes || (!has_stimulus(driver) && has_stimulus(other)) ? other
                                                                                                    : driver;
    const IbisModel *model = site_spec(driver->site)->model;
    return arena_format(arena, "%s has a stimulus, but is never enabled: model %s needs its enable at %d V",
                        name_of(driver), model->name, !model->enable_active_low);
}

static void add_check(Results *results, const NetJudge *judge, CheckKind kind, const Finding *finding,
                      const char *cause)
{
    CheckResult check = finding_result(finding, kind, 0.0);
    check.subject = arena_join(&results->arena, name_of(judge->bus.drivers.items), "");
    check.note = check.status == CHECK_FAILED ? cause : nullptr;
    if (finding->applies)
        PUSH(&results->arena, &results->checks, check);
}

void net_judge_report(const NetJudge *judge, Results *results)
{
    Arena *arena = &results->arena;
    const Driver *const *fighters = judge->fighters;
    const char *both =
        fighters[0] ? arena_format(arena, "%s and %s", name_of(fighters[0]), name_of(fighters[1])) : "";
    add_check(results, judge, ENABLE, &judge->enable, disabled_text(arena, &judge->bus.drivers));
    add_check(results, judge, CONTENTION, &judge->contention,
              arena_join(arena, both, " fight: both are enabled, at opposite levels"));
    if (judge->contention.applies && is_undeclared_pair(judge))
        verdict_omit(results, arena_join(arena, "contention of ", both),
                     "they are always opposed, like the legs of a pair; say so with .diffpair");
}
