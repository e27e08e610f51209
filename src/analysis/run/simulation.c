#include "analysis/run/simulation.h"

#include "base/clock.h"
#include "devices/build.h"
#include "netlist/flat/split.h"
#include "solver/operating_point.h"
#include "solver/transient.h"

#include <stdlib.h>

bool check_has_analysis(const Netlist *netlist)
{
    Diagnostics *diagnostics = &netlist->context->diagnostics;
    if (netlist_main_analysis(netlist)->kind != ANALYSIS_NONE)
        return true;
    report_error(diagnostics, netlist->where, "the deck has no analysis");
    return report_remedy(diagnostics, "add a line such as .tran 10p 20n");
}

typedef struct {
    const Netlist *netlist;
    const Analysis *analysis;
} Recipe;

/* It was built once, so this cannot fail, and its models are in the context. */
static Circuit *build_again(const void *self, Arena *arena)
{
    const Recipe *recipe = self;
    return circuit_from_netlist(arena, recipe->netlist, recipe->analysis);
}

static void add_island(Simulation *simulation, Circuit *circuit, NetlistPart part)
{
    Arena *arena = &simulation->arena;
    Recipe recipe = {part.netlist, &simulation->analysis};
    PUSH(arena, &simulation->islands,
         (Island){circuit, {arena_copy(arena, &recipe, 1, sizeof recipe), build_again}, part.signals.items});
}

/* Each has an arena of its own, since they run on different threads. The whole is built first all the same,
 * so that its models are fitted side by side and its messages come in the deck's order. */
static bool build_islands(Simulation *simulation, NetlistParts parts)
{
    Arena scratch = {};
    bool ok = circuit_from_netlist(&scratch, simulation->netlist, &simulation->analysis);
    arena_free(&scratch);
    for (size_t k = 0; ok && k < parts.count; k++) {
        Arena *arena = NEW(&simulation->arena, Arena);
        arena_defer(&simulation->arena, arena_release, arena);
        add_island(simulation, circuit_from_netlist(arena, parts.items[k].netlist, &simulation->analysis),
                   parts.items[k]);
        ok = LAST(simulation->islands).circuit;
    }
    return ok;
}

static Circuit *build(Simulation *simulation)
{
    const Netlist *netlist = simulation->netlist;
    const Analysis *analysis = &simulation->analysis;
    bool may_split =
        analysis->kind == ANALYSIS_TRANSIENT && !analysis->is_ami_channel && netlist->signals.count > 0;
    NetlistParts parts = may_split ? netlist_split(&simulation->arena, netlist) : (NetlistParts){};
    if (parts.count > 0)
        return build_islands(simulation, parts) ? simulation->islands.items->circuit : nullptr;
    add_island(simulation, circuit_from_netlist(&simulation->arena, netlist, analysis),
               (NetlistPart){netlist});
    return simulation->islands.items->circuit;
}

Simulation *simulation_create(const Netlist *netlist, const Analysis *analysis)
{
    double started = clock_seconds();
    Simulation *simulation = calloc(1, sizeof *simulation);
    if (!simulation)
        memory_exhausted();
    simulation->netlist = netlist;
    simulation->analysis = *analysis;
    simulation->circuit = build(simulation);
    simulation->build_seconds = clock_seconds() - started;
    if (simulation->circuit)
        return simulation;
    simulation_free(simulation);
    return nullptr;
}

void simulation_free(Simulation *simulation)
{
    if (simulation)
        arena_free(&simulation->arena);
    free(simulation);
}

typedef struct {
    const WaveSink *items;
    size_t count;
} Sinks;

static bool write_to_all(void *self, const double *rows, size_t row_count)
{
    const Sinks *sinks = self;
    FOR_EACH (const WaveSink, sink, *sinks)
        if (!sink->write(sink->self, rows, row_count))
            return false;
    return true;
}

static bool write_operating_point(Simulation *simulation, Sinks *sinks)
{
    Circuit *circuit = simulation->circuit;
    const double *x = operating_point(circuit, &simulation->statistics);
    double *row = NEW_ARRAY(&simulation->arena, double, circuit->probes.count + 1);
    for (size_t k = 0; x && k < circuit->probes.count; k++)
        row[k + 1] = probe_value(&circuit->probes.items[k], x);
    return x && write_to_all(sinks, row, 1);
}

static bool run_along_axes(Simulation *simulation, const Sinks *sinks)
{
    WaveSink *items = NEW_ARRAY(&simulation->arena, WaveSink, sinks->count + 1);
    for (size_t k = 0; k < sinks->count; k++)
        items[k] = sinks->items[k];
    items[sinks->count] = simulation->watcher;
    WaveSink all = {&(Sinks){items, sinks->count + (simulation->watcher.write != nullptr)}, write_to_all};
    if (simulation->analysis.kind == ANALYSIS_AC)
        return frequency_response_run(simulation, all);
    return analysis_sweeps_parameter(&simulation->analysis) ? parameter_sweep_run(simulation, all)
                                                            : source_sweep_run(simulation, all);
}

bool simulation_run(Simulation *simulation, const WaveSink *sinks, size_t sink_count)
{
    const Analysis *analysis = &simulation->analysis;
    Sinks all = {sinks, sink_count};
    TransientSettings settings = {.span = {.step = analysis->step,
                                           .stop = analysis->stop,
                                           .start = analysis->start,
                                           .longest_step = analysis->longest_step,
                                           .skip_operating_point = analysis->skip_operating_point,
                                           .where = analysis->where},
                                  .tolerance = analysis->tolerance,
                                  .streams_at_once = analysis->is_ami_channel,
                                  .watcher = simulation->watcher,
                                  .threads = simulation->netlist->context->threads};
    bool ok = analysis->kind == ANALYSIS_TRANSIENT
                  ? transient_run(simulation->islands.items, simulation->islands.count, &settings,
                                  (WaveSink){&all, write_to_all, nullptr}, &simulation->statistics)
              : analysis->kind >= ANALYSIS_AC ? run_along_axes(simulation, &all)
                                              : write_operating_point(simulation, &all);
    FOR_EACH (const WaveSink, sink, all)
        ok &= !sink->finish || sink->finish(sink->self);
    return (!simulation->watcher.finish || simulation->watcher.finish(simulation->watcher.self)) && ok;
}

/* Of every named node, and every voltage source that the deck names. */
static const Netlist *with_every_signal(Arena *arena, const Netlist *base)
{
    Netlist *netlist = netlist_derive(arena, base);
    netlist_clear_signals(netlist);
    for (Node node = 1, named = GROUND; node < base->nodes.count; node++)
        if (netlist_find_node(base, base->nodes.items[node].name, &named))
            netlist_add_voltage_signal(netlist, node);
    FOR_EACH (Primitive *const, entry, base->primitives)
        if ((*entry)->kind == PRIMITIVE_VOLTAGE_SOURCE &&
            table_get(&base->primitive_names, (*entry)->name) == *entry) {
            Signal signal = {.name = arena_format(arena, "i(%s)", (*entry)->name)};
            PUSH(arena, &signal.terms, (SignalTerm){.weight = 1.0, .element = netlist_edit(netlist, *entry)});
            netlist_add_signal(netlist, signal);
        }
    return netlist;
}

bool operating_point_report(Arena *arena, const Netlist *base, NamedValues *values)
{
    Arena scratch = {};
    const Netlist *netlist = with_every_signal(arena, base);
    Circuit *circuit = circuit_from_netlist(&scratch, netlist, &netlist->operating_point);
    const double *x = circuit ? operating_point(circuit, &(SolverStatistics){}) : nullptr;
    for (size_t k = 0; x && k < netlist->signals.count; k++)
        PUSH(arena, values,
             (NamedValue){netlist->signals.items[k].name, probe_value(&circuit->probes.items[k], x)});
    arena_free(&scratch);
    return x != nullptr;
}
