/* What all the runs share, and the table of what differs: the edge, and the model of each selector. */
#include "analysis/study/board/plan.h"
#include "base/maths.h"
#include "base/texts.h"

/* A [Ramp] outside these is not to be believed, and .board would refuse it. */
constexpr double LEAST_EDGE = 10e-12;
constexpr double MOST_EDGE = 1e-6;

/* One terminal for each selector of each part that some run uses. */
static Terminals find_selectors(Plan *plan)
{
    Terminals found = {};
    Table seen = {};
    FOR_EACH (const Run, run, plan->runs)
        FOR_EACH (const Sender, sender, run->senders)
            FOR_EACH (Terminal *const, entry, sender->group->terminals) {
                const Terminal *terminal = *entry;
                const char *key =
                    terminal->selector
                        ? arena_format(plan->arena, "%s %s", terminal->chip->reference, terminal->selector)
                        : nullptr;
                if (!key || table_get(&seen, key))
                    continue;
                table_put(plan->arena, &seen, key, terminal);
                PUSH(plan->arena, &found, *entry);
            }
    return found;
}

/* A run that only fails has the edge 0, and no board. */
static bool write_rows(Plan *plan, const Run *run, const Terminals *selectors)
{
    Arena *arena = plan->arena;
    bool is_driven = run->senders.count > 0, has_corners = plan->spec->sweeps_corners;
    double edge = run_edge(plan, run);
    const char *row = arena_format(
        arena, "+ %td %s %s %.12g %.3g", run - plan->runs.items + 1, plan_quote(plan, run->group->name),
        plan_quote(plan, is_driven ? layout_pad_text(plan->layout, run->senders.items->driver->pad) : ""),
        run->group->rate, is_driven ? smaller(larger(edge, LEAST_EDGE), MOST_EDGE) : 0.0);
    FOR_EACH (Terminal *const, terminal, *selectors)
        row = arena_format(arena, "%s %s", row, writer_quote(&plan->writer, run_model(run, *terminal)));
    for (size_t corner = 0; corner < (has_corners && is_driven ? CORNERS : 1); corner++)
        writer_line(&plan->writer, "%s%s", row,
                    has_corners ? arena_format(arena, " '%s'", SPEED_NAMES[corner]) : "");
    return !isnan(edge);
}

static bool write_table(Plan *plan, const Terminals *selectors)
{
    const char *names = "";
    for (size_t k = 0; k < selectors->count; k++)
        names = arena_format(plan->arena, "%s model%zu", names, k + 1);
    writer_line(&plan->writer, ".data runs run net driver rate edge%s%s", names,
                plan->spec->sweeps_corners ? " corner" : "");
    FOR_EACH (const Run, run, plan->runs)
        if (!write_rows(plan, run, selectors))
            return false;
    writer_line(&plan->writer, ".enddata");
    return true;
}

/* "" for an empty list. */
static const char *list_option(Plan *plan, const char *opening, const char *list)
{
    return *list ? arena_join(plan->arena, opening, writer_quote(&plan->writer, list)) : "";
}

static void write_chip(Plan *plan, const Chip *chip, const Terminals *selectors)
{
    Writer *writer = &plan->writer;
    const char *list = "";
    for (size_t k = 0; k < selectors->count; k++)
        if (selectors->items[k]->chip == chip)
            list = arena_format(plan->arena, "%s%s%s=str(model%zu)", list, *list ? "," : "",
                                selectors->items[k]->selector, k + 1);
    bool is_uncoupled = !plan->spec->has_coupled_packages;
    if (is_uncoupled && chip->component->package_models.count > 0)
        report_note(plan->diagnostics, NOWHERE,
                    "the pins of %s are not coupled in its package; --coupled-packages adds that",
                    chip->component->name);
    writer_line(writer, ".ibis %s file=%s component=%s typ=%s%s%s", writer_quote(writer, chip->reference),
                writer_path(writer, chip->file->source), writer_quote(writer, chip->component->name),
                plan->spec->sweeps_corners ? "str(corner)" : SPEED_NAMES[plan->spec->speed],
                is_uncoupled ? " coupling=off" : "", list_option(plan, "\n+ mod_sel=", list));
}

/* A reference that a list cannot hold is left out, which costs only a warning. */
static const char *open_parts(const Plan *plan)
{
    const char *list = "";
    for (size_t k = 0; k < plan->pcb->parts.count; k++) {
        const char *reference = plan->pcb->parts.items[k].reference;
        if (plan->is_open[k] && !strpbrk(reference, ",'\" \t\r\n"))
            list = arena_format(plan->arena, "%s%s%s", list, *list ? "," : "", reference);
    }
    return list;
}

static void write_board(Plan *plan)
{
    Writer *writer = &plan->writer;
    const char *supplies = "", *signals = texts_joined(plan->arena, plan->spec->signals, ","), *stackup = "";
    FOR_EACH (const NetSupply, supply, plan->spec->supplies)
        supplies = arena_format(plan->arena, "%s%s%s=%.9g", supplies, *supplies ? "," : "", supply->net,
                                supply->volts);
    if (plan->spec->stackup)
        stackup = arena_join(plan->arena, " stackup=",
                             writer_path(writer, source_read(plan->context, plan->spec->stackup, NOWHERE)));
    writer_line(writer, ".board pcb file=%s edge=edge%s%s%s%s", writer_path(writer, plan->pcb->file), stackup,
                list_option(plan, " supplies=", supplies), list_option(plan, " signals=", signals),
                list_option(plan, " open=", open_parts(plan)));
}

bool plan_write_setup(Plan *plan)
{
    Terminals selectors = find_selectors(plan);
    if (!write_table(plan, &selectors))
        return false;
    writer_line(&plan->writer, "\n.if (edge > 0)");
    write_board(plan);
    for (size_t k = 0; k < plan->pcb->parts.count; k++)
        if (plan->chips[k])
            write_chip(plan, plan->chips[k], &selectors);
    writer_line(&plan->writer, ".endif\n");
    return true;
}
