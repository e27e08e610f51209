#include "analysis/study/regression.h"

#include "analysis/run/simulation.h"
#include "analysis/study/printed_waveforms.h"
#include "base/source.h"
#include "netlist/deck/elaborate.h"

#include <unistd.h>

static const SourceFile *read_reference(Context *context, const char *folder, const CaseSettings *settings)
{
    static const char *const names[] = {"reference.csv", "reference.raw", "reference.tr0", "reference.ac0",
                                        "reference.sw0"};
    Location where = {settings->file, 0};
    if (settings->reference)
        return source_read_named(context, settings->reference, where);
    for (size_t k = 0; k < COUNT_OF(names); k++) {
        const char *path = arena_format(&context->arena, "%s/%s", folder, names[k]);
        if (access(path, F_OK) == 0)
            return source_read(context, path, NOWHERE);
    }
    report(&context->diagnostics, SEVERITY_ERROR, where, "the case has no reference.csv, .raw or .tr0");
    diagnostics_add_remedy(&context->diagnostics, "\"reference_file\" names a file that is called otherwise");
    return nullptr;
}

static bool simulate(Context *context, const char *folder, const DeckOptions *options, Waveforms *result)
{
    const SourceFile *deck = source_read(context, arena_join(&context->arena, folder, "/deck.sp"), NOWHERE);
    Netlist *netlist = netlist_from_source(context, deck, options);
    WaveSink sink;
    Simulation *simulation = netlist && printed_waveforms_open(context, netlist, result, &sink)
                                 ? simulation_create(netlist, netlist_main_analysis(netlist))
                                 : nullptr;
    bool ok = simulation && simulation_run(simulation, &sink, 1);
    simulation_free(simulation);
    netlist_free(netlist);
    return ok;
}

bool case_compare(Context *context, const char *folder, const CaseSettings *settings, Comparison *comparison)
{
    const Waveforms *reference = waveforms_parse(context, read_reference(context, folder, settings));
    CompareOptions options = settings->options;
    Waveforms result;
    DeckOptions of_deck = {.probes = options.names.result, .analysis = analysis_of_waveforms(reference)};
    if (!reference || !simulate(context, folder, &of_deck, &result))
        return false;
    if (options.names.result.count == 0) {
        FOR_EACH (const Column, column, reference->columns)
            PUSH(&context->arena, &options.names.result, column->name);
        options.names.reference = options.names.result;
    }
    return compare_waveforms(context, &result, reference, &options, comparison);
}
