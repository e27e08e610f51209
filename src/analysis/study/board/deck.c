#include "analysis/study/board/plan.h"
#include "base/path.h"

enum { MOST_LISTED = 5 };

static bool open_layout(Plan *plan)
{
    const BoardSpec *spec = plan->spec;
    const SourceFile *file = source_read(plan->context, spec->file, NOWHERE),
                     *stackup = spec->stackup ? source_read(plan->context, spec->stackup, NOWHERE) : nullptr;
    if (!file || (spec->stackup && !stackup))
        return false;
    if (!pcb_is_board(file))
        return report_error(plan->diagnostics, ((Location){file, 0}), "this is not a KiCad board");
    plan->layout = layout_open(plan->context, file, stackup);
    plan->layout = plan->layout ? layout_with_signals(plan->layout, &spec->signals, NOWHERE) : nullptr;
    plan->pcb = plan->layout ? plan->layout->pcb : nullptr;
    return plan->layout;
}

/* Which model a pin gets is the largest thing that the user has not said. */
static void note_settings(const Plan *plan, const Run *run)
{
    FOR_EACH (Terminal *const, entry, run->group->terminals) {
        const Terminal *terminal = *entry;
        if (!terminal->selector)
            continue;
        bool receives = terminal_traits(plan, terminal, terminal->as_other) & MODEL_RECEIVES;
        report_note(plan->diagnostics, NOWHERE, "%s's selector %s%s%s%s%s%s", terminal->chip->reference,
                    terminal->selector, terminal->as_driver ? " drives with " : "",
                    terminal->as_driver ? terminal->as_driver : "",
                    terminal->as_driver && receives ? ", and" : "", receives ? " receives with " : "",
                    receives ? terminal->as_other : "");
    }
}

static void warn_of_quiet_neighbours(const Plan *plan)
{
    Table seen = {};
    const char *list = "";
    FOR_EACH (const Run, run, plan->runs) {
        if (run->quiet.count == 0 || table_get(&seen, run->group->name))
            continue;
        table_put(plan->arena, &seen, run->group->name, run);
        if (seen.entries.count <= MOST_LISTED)
            list = arena_format(plan->arena, "%s%s%s beside %s", list, *list ? ", " : "", run->quiet.items[0],
                                run->group->name);
    }
    if (seen.entries.count == 0)
        return;
    report_warning(
        plan->diagnostics, NOWHERE, "neighbours that could each add over 2%% of crosstalk stay quiet: %s%s",
        list,
        seen.entries.count > MOST_LISTED
            ? arena_format(plan->arena, ", and some beside %zu more nets", seen.entries.count - MOST_LISTED)
            : "");
    diagnostics_add_remedy(plan->diagnostics, "give their drivers a --part, or raise --aggressors");
}

static bool plan_runs(Plan *plan)
{
    if (!open_layout(plan) || !plan_read_chips(plan) || !plan_group_nets(plan) ||
        !plan_find_terminals(plan) || !plan_choose_groups(plan))
        return false;
    FOR_EACH (Group *const, group, plan->groups)
        if ((*group)->is_chosen && !(plan_find_doubts(plan, *group) && plan_add_runs(plan, *group)))
            return false;
    FOR_EACH (const Run, run, plan->runs)
        note_settings(plan, run);
    warn_of_quiet_neighbours(plan);
    return true;
}

static bool write_deck(Plan *plan)
{
    Writer *writer = &plan->writer;
    const char *title = plan_quote(plan, path_last_part(plan->pcb->file->path));
    writer_line(writer, "Nets of %.*s\n", (int)strlen(title) - 2, title + 1);
    if (!plan_write_setup(plan))
        return false;
    writer_line(writer, ".param bits=%zu logic='0.01/rate' run=0 edge=0 net=str('') driver=str('')",
                plan->spec->bits);
    writer_line(writer, ".tran '1/(32*rate)' 'bits/rate' SWEEP DATA=runs\n.option peaks eyes");
    FOR_EACH (const Run, run, plan->runs) {
        writer_line(writer, "\n* %s\n.if (run == %td)", plan_quote(plan, run->group->name),
                    run - plan->runs.items + 1);
        if (!plan_write_run(plan, run))
            return false;
        writer_line(writer, ".endif");
    }
    writer_line(writer, ".end");
    return !writer->failed;
}

static void list_nets(const Plan *plan, BoardDeck *deck)
{
    FOR_EACH (const Run, run, plan->runs) {
        if (run == plan->runs.items || run[-1].group != run->group) {
            const char *quoted = plan_quote(plan, run->group->name);
            PUSH(plan->arena, &deck->nets,
                 (BoardNet){arena_text(plan->arena, quoted + 1, strlen(quoted) - 2), run->group->nets});
        }
        BoardNet *net = &LAST(deck->nets);
        FOR_EACH (Terminal *const, receiver, run->receivers)
            PUSH(plan->arena, &net->receivers, terminal_node(plan, *receiver));
        for (size_t k = 1; k < run->senders.count; k++)
            FOR_EACH (const size_t, index, run->senders.items[k].group->nets)
                PUSH(plan->arena, &net->aggressors, *index);
    }
}

bool board_deck(Context *context, const BoardSpec *spec, const char *path, BoardDeck *deck)
{
    Arena *arena = &context->arena;
    Plan plan = {
        {context, arena, &context->diagnostics, .path = path}, context, arena, &context->diagnostics, spec};
    if (!plan_runs(&plan) || !write_deck(&plan))
        return false;
    *deck = (BoardDeck){writer_source(&plan.writer), plan.pcb};
    list_nets(&plan, deck);
    return true;
}
