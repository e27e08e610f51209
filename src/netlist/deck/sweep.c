#include "netlist/deck/sweep.h"

#include "base/limits.h"
#include "netlist/deck/sweep_clauses.h"
#include "parse/deck/alter.h"
#include "parse/deck/steps.h"

bool sweep_plan_read(Context *context, const SourceFile *file, const DeckOptions *options, SweepPlan *plan)
{
    Statements statements = {};
    DeckVersions versions = {};
    *plan = (SweepPlan){.context = context, .where = {file, 0}};
    if (options)
        plan->options = *options;
    if (!file || !deck_read_statements(context, file, DECK_WITH_TITLE, &statements) ||
        !deck_versions(context, &statements, &versions))
        return false;
    plan->corners = plan->options.sweeps_corners ? CORNERS : 1;
    plan->is_sweep = plan->corners > 1 || versions.count > 1;
    FOR_EACH (const DeckVersion, source, versions) {
        Statements lowered = {};
        if (!deck_lower_steps(context, &source->statements, &lowered))
            return false;
        SweepVersion version = {source->title, deck_from_statements(context, &lowered), .count = 1,
                                .first = plan->count};
        if (!version.deck || !read_sweep_clauses(plan, &lowered, &version) || !add_given_axes(plan, &version))
            return false;
        PUSH(&context->arena, &plan->versions, version);
        plan->is_sweep |= version.axes.count > 0;
        plan->count += plan->corners * version.count;
        if (plan->count > LIMIT_SWEEP_POINTS)
            return report_error(&context->diagnostics, plan->where, "the sweep has more than %d points",
                                LIMIT_SWEEP_POINTS);
    }
    return true;
}

SweepPoint sweep_point(Arena *arena, const SweepPlan *plan, size_t index)
{
    SweepPoint point = {.options = plan->options};
    for (size_t end = plan->versions.count; end - point.version > 1;) {
        size_t middle = (point.version + end) / 2;
        *(plan->versions.items[middle].first <= index ? &point.version : &end) = middle;
    }
    const SweepVersion *version = &plan->versions.items[point.version];
    index -= version->first;
    DeckOptions *options = &point.options;
    options->overrides.capacity = 0; /* so that the plan's list is copied, not added to */
    options->seed = version->seed;
    if (plan->corners > 1) {
        options->sets_speed = true;
        options->speed = (Speed)(index / version->count);
    }
    if (version->sets_corner) {
        Token *name = NEW(arena, Token);
        *name = (Token){SPEED_NAMES[options->speed], SPEED_NAMES[options->speed], plan->where, TOKEN_QUOTED};
        PUSH(arena, &options->overrides, (Override){"corner", .text = name});
    }
    size_t span = version->count;
    FOR_EACH (const SweepAxis, axis, version->axes) {
        span /= axis->rows;
        size_t row = index / span % axis->rows;
        if (axis->first_trial > 0)
            options->trial = axis->first_trial + row;
        for (size_t k = 0; k < axis->names.count; k++) {
            size_t cell = row * axis->names.count + k;
            PUSH(arena, &options->overrides,
                 (Override){axis->names.items[k], nullptr, axis->values.items[cell],
                            axis->texts.count ? axis->texts.items[cell] : nullptr});
        }
    }
    return point;
}

Netlist *sweep_elaborate(const SweepPlan *plan, const SweepPoint *point)
{
    return netlist_from_deck(plan->context, plan->versions.items[point->version].deck, plan->where,
                             &point->options);
}

void sweep_warn_of_other_points(const SweepPlan *plan)
{
    if (plan->count > 1)
        report_warning(&plan->context->diagnostics, plan->where,
                       "only the first of the sweep's %zu points is used here; `ibisim run` does them all",
                       plan->count);
}

Netlist *netlist_from_source(Context *context, const SourceFile *file, const DeckOptions *options)
{
    SweepPlan plan;
    if (!sweep_plan_read(context, file, options, &plan))
        return nullptr;
    /* A check covers each version of the deck. */
    for (size_t k = 1, index = 0; context->only_checking && k < plan.versions.count; k++) {
        index += plan.corners * plan.versions.items[k - 1].count;
        SweepPoint point = sweep_point(&context->arena, &plan, index);
        netlist_free(sweep_elaborate(&plan, &point));
    }
    if (context->only_checking && plan.count > plan.versions.count)
        report_note(&context->diagnostics, plan.where,
                    "of the sweep's %zu points, only the first of each version is checked", plan.count);
    if (!context->only_checking)
        sweep_warn_of_other_points(&plan);
    SweepPoint first = sweep_point(&context->arena, &plan, 0);
    return sweep_elaborate(&plan, &first);
}
