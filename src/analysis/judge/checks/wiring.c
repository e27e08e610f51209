#include "analysis/judge/checks/wiring.h"

#include "base/maths.h"
#include "netlist/flat/traits.h"

constexpr double SUPPLY_TOLERANCE = 0.07; /* parts allow 5%, and the nearest standard supplies are 8% apart */

typedef struct {
    Arena *arena;
    Netlist *netlist;
    NodeStimuli stimuli;
    Nets nets;
    const uint32_t *dc_nets;
    NetJudge **judges; /* by net */
    double deck_bit_time;
    const double *levels;
} Finder;

/* Also one whose enable is left open, which is then built as a mere load. */
static bool is_driver(const BufferSite *site)
{
    const BufferSpec *spec = site_spec(site);
    return !site->is_idle &&
           ((spec->traits & MODEL_DRIVES) ||
            (spec->enable_is_open && !spec->input_is_open && (spec->model->type->traits & MODEL_DRIVES)));
}

static void add_driver(const Finder *finder, Drivers *by_net, const BufferSite *site, const BufferSite *whole)
{
    if (site && is_driver(site) && finder->nets.of[site->pad] != GROUND)
        PUSH(finder->arena, &by_net[finder->nets.of[site->pad]],
             driver_create(finder->netlist, finder->stimuli, site, whole));
}

static void create_judges(Finder *finder, const Demands *demands, NetJudges *judges)
{
    const Netlist *netlist = finder->netlist;
    Drivers *by_net = NEW_ARRAY(finder->arena, Drivers, netlist->nodes.count);
    FOR_EACH (BufferSite *const, site, netlist->sites)
        if (!(*site)->is_inverting) {
            add_driver(finder, by_net, *site, *site);
            add_driver(finder, by_net, (*site)->inverting, *site);
        }
    for (size_t net = 0; net < netlist->nodes.count; net++)
        if (by_net[net].count > 0) {
            NetJudge judge = net_judge_create(finder->arena, &by_net[net], finder->nets.feeds[net].is_fed,
                                              netlist->transient.start, demands);
            finder->judges[net] = arena_copy(finder->arena, &judge, 1, sizeof judge);
            PUSH(finder->arena, judges, finder->judges[net]);
        }
}

/* An input that no source drives directly may carry any of the deck's patterns. */
static void find_rate(const Finder *finder, Wiring *wiring)
{
    double bit_time = NAN;
    bool is_clock = true;
    FOR_EACH (const Driver, driver, wiring->bus.drivers) {
        const Stimulus *stimulus = driver->input.cursor.stimulus;
        if (!driver->input.is_recorded && !isfinite(driver->input.next_change))
            continue;
        bit_time = common_bit_time(bit_time, stimulus ? stimulus_bit_time(stimulus) : finder->deck_bit_time);
        is_clock &= stimulus && stimulus_is_clock(stimulus);
    }
    if (wiring->bus.drivers.count == 0 && wiring->feed.is_fed) {
        const Stimulus *stimulus = wiring->feed.stimulus;
        bit_time = stimulus ? stimulus_bit_time(stimulus) : finder->deck_bit_time;
        is_clock = stimulus && stimulus_is_clock(stimulus);
    }
    wiring->is_clock = is_clock && !isnan(bit_time);
    wiring->bit_time = isnan(bit_time) ? 0.0 : bit_time;
}

static Bus bus_at(const Finder *finder, const BufferSite *leg, const BufferSite *site)
{
    const NetJudge *judge = finder->judges[finder->nets.of[leg->pad]];
    Drivers able = {};
    for (size_t k = 0; judge && k < judge->bus.drivers.count; k++)
        if (site_may_drive(finder->stimuli, judge->bus.drivers.items[k].site))
            PUSH(finder->arena, &able, judge->bus.drivers.items[k]);
    return bus_create(finder->arena, &able, site);
}

/* The deck's, where it sets the rails; else the model's typical one, so that corners may be mixed. */
static double nominal_supply(const Finder *finder, const BufferSite *site, Rail high, Rail low)
{
    const BufferSpec *spec = site_spec(site);
    Corner corner = speed_corner(spec->speed);
    double held =
        site_rail_voltage(finder->levels, site, high) - site_rail_voltage(finder->levels, site, low);
    if (held != ibis_rail_voltage(spec->model, high, corner) - ibis_rail_voltage(spec->model, low, corner))
        return held;
    return ibis_rail_voltage(spec->model, high, CORNER_TYP) - ibis_rail_voltage(spec->model, low, CORNER_TYP);
}

/* Open drains, ECL and pairs set their levels in other ways, and so may well differ. */
static void warn_of_mismatch(const Finder *finder, const Wiring *wiring, const Driver *driver)
{
    const BufferSite *site = wiring->site;
    Diagnostics *diagnostics = &finder->netlist->context->diagnostics;
    const char *sender = driver->whole->buffer->name;
    if (site->inverting && driver->whole->inverting &&
        driver->site->is_inverting != wiring->is_by_inverting_leg)
        report_warning(diagnostics, site->buffer->where,
                       "the pair from %s to %s is crossed, so its data arrives with the polarity inverted",
                       sender, site->buffer->name);
    if (site->inverting || !wiring->holds_levels || !site_pulls(driver->site, EDGE_RISING) ||
        !site_pulls(driver->site, EDGE_FALLING))
        return;
    double sent = nominal_supply(finder, driver->site, RAIL_PULLUP, RAIL_PULLDOWN);
    double own = nominal_supply(finder, site, RAIL_POWER_CLAMP, RAIL_GROUND_CLAMP);
    if (fabs(sent - own) > SUPPLY_TOLERANCE * own)
        report_warning(diagnostics, site->buffer->where,
                       "%s, whose supply is %g V, drives %s, whose supply is %g V", sender, sent,
                       site->buffer->name, own);
}

/* Such an input is seldom meant: more often a node is misspelt. */
static void warn_if_floating(const Finder *finder, const Wiring *wiring)
{
    const BufferSite *site = wiring->site;
    if (!wiring->net && !wiring->feed.is_fed && !wiring->feed.is_tied && finder->nets.of[site->pad] != GROUND)
        report_warning(&finder->netlist->context->diagnostics, site->buffer->where,
                       "no driver, source or resistor to a supply is wired to the input %s",
                       site->buffer->name);
}

static Wiring wiring_of(const Finder *finder, size_t number)
{
    const BufferSite *site = finder->netlist->sites.items[number], *leg = site;
    Wiring wiring = {site, number, bus_at(finder, site, site), .holds_levels = true,
                     .levels = finder->levels};
    if (wiring.bus.drivers.count == 0 && site->inverting) {
        wiring.bus = bus_at(finder, site->inverting, site);
        wiring.is_by_inverting_leg =
            wiring.bus.drivers.count > 0 || !finder->nets.feeds[finder->nets.of[site->pad]].is_fed;
        leg = wiring.is_by_inverting_leg ? site->inverting : site;
    }
    wiring.net = finder->judges[finder->nets.of[leg->pad]];
    wiring.feed = finder->nets.feeds[finder->nets.of[leg->pad]];
    FOR_EACH (const Driver, driver, wiring.bus.drivers)
        wiring.holds_levels &= finder->dc_nets[driver->site->pad] == finder->dc_nets[leg->pad];
    find_rate(finder, &wiring);
    warn_if_floating(finder, &wiring);
    FOR_EACH (const Driver, driver, wiring.bus.drivers)
        warn_of_mismatch(finder, &wiring, driver);
    return wiring;
}

Wirings wirings_find(Arena *arena, Netlist *netlist, NodeStimuli stimuli, Nets nets, const Demands *demands,
                     NetJudges *judges)
{
    Finder finder = {arena,
                     netlist,
                     stimuli,
                     nets,
                     nets_trace(arena, netlist, true).of,
                     NEW_ARRAY(arena, NetJudge *, netlist->nodes.count),
                     netlist_bit_time(netlist),
                     supply_levels(arena, netlist)};
    create_judges(&finder, demands, judges);
    Wirings wirings = {};
    for (size_t number = 0; number < netlist->sites.count; number++) {
        const BufferSite *site = netlist->sites.items[number];
        if (!site->is_inverting && !site->is_idle && site_may_listen(stimuli, site) &&
            !demands_pass_over(netlist, site))
            PUSH(arena, &wirings, wiring_of(&finder, number));
    }
    return wirings;
}
