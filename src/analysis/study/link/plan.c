#include "analysis/study/link/plan.h"

const SourceFile *link_source(Context *context, const LinkSpec *spec, DeckKeeper keeper)
{
    const SourceFile *deck = link_deck(context, spec, keeper.path ? keeper.path : "(link)");
    return deck && (!keeper.path || keeper.keep(keeper.self, deck)) ? deck : nullptr;
}

static Netlist *plan_as_given(Context *context, const LinkSpec *spec, DeckKeeper keeper, SweepPlan *plan)
{
    if (!sweep_plan_read(context, link_source(context, spec, keeper), nullptr, plan))
        return nullptr;
    SweepPoint first = sweep_point(&context->arena, plan, 0);
    return sweep_elaborate(plan, &first);
}

Netlist *link_plan(Context *context, const LinkSpec *spec, DeckKeeper keeper, SweepPlan *plan)
{
    Netlist *netlist = plan_as_given(context, spec, keeper, plan);
    if (!netlist || !link_needs_balance(spec, netlist))
        return netlist;
    report_note(&context->diagnostics, NOWHERE,
                "the channel passes no direct current, so the run starts from the pattern's mean");
    netlist_free(netlist);
    LinkSpec balanced = *spec;
    balanced.is_balanced = true;
    return plan_as_given(context, &balanced, keeper, plan);
}

bool link_eye_read(Context *context, const LinkSpec *spec, const EyeArguments *arguments,
                   StudyOptions *options)
{
    bool ok = eye_request_read(context, arguments, 1.0 / spec->rate, &options->eye);
    options->judges_eyes = true;
    options->eye.bit_time = 1.0 / spec->rate;
    return ok;
}

void link_warn_of_no_arrival(Diagnostics *diagnostics, const LinkSpec *spec, const Results *results)
{
    if (!link_sends_edges(spec) || results->receivers.count == 0 || results->receivers.items->edges > 0)
        return;
    report_warning(diagnostics, NOWHERE, "the receiver saw no edge");
    diagnostics_add_remedy(diagnostics,
                           "check the channel's ports, the resistors, and that --bits outlasts the delay");
}
