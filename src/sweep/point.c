#include "sweep/point.h"

static void warn_of_unwritten_files(const Netlist *netlist)
{
    if (netlist->files.count > 0)
        report_warning(&netlist->context->diagnostics, netlist->files.items[0].where,
                       "RLGCFILE= writes no file in a sweep");
    if (netlist->scattering.ports.count > 0) {
        report_warning(&netlist->context->diagnostics, netlist->scattering.where,
                       ".lin writes no file in a sweep");
        diagnostics_add_remedy(&netlist->context->diagnostics,
                               "measure s21(db) and the like, or run one point with --param and no sweep");
    }
}

PreparedPoint point_prepare(const SweepPlan *plan, size_t index, const StudyOptions *options)
{
    PreparedPoint prepared = {};
    SweepPoint point = sweep_point(&prepared.arena, plan, index);
    prepared.netlist = sweep_elaborate(plan, &point);
    if (prepared.netlist)
        warn_of_unwritten_files(prepared.netlist);
    if (prepared.netlist && check_has_analysis(prepared.netlist))
        prepared.study = study_create(prepared.netlist, options);
    prepared.record = record_create(plan, &point, index);
    if (prepared.netlist && point.options.trial > 0)
        record_add_parameters(prepared.record, &prepared.netlist->drawn);
    record_add_messages(prepared.record, &plan->context->diagnostics);
    diagnostics_free(&plan->context->diagnostics);
    return prepared;
}

void point_free(PreparedPoint *point)
{
    study_free(point->study);
    netlist_free(point->netlist);
    arena_free(&point->arena);
}
