/* The models of a board's parts, and what their pins can do. */
#include "analysis/study/board/plan.h"
#include "base/suggest.h"
#include "base/texts.h"
#include "base/wildcard.h"
#include "parse/ibis/names.h"

/* `chip` has no component if the parts are open. */
static bool place_chip(Plan *plan, const char *pattern, Chip chip)
{
    Suggestion suggestion = {.wanted = pattern};
    bool is_found = false;
    for (size_t k = 0; k < plan->pcb->parts.count; k++) {
        chip.reference = plan->pcb->parts.items[k].reference;
        if (!wildcard_matches(pattern, chip.reference)) {
            suggestion_offer(&suggestion, chip.reference);
            continue;
        }
        if (plan->chips[k] || plan->is_open[k])
            return report_error(plan->diagnostics, NOWHERE, "--part gives %s a model twice", chip.reference);
        if (!chip.component && !part_can_be_open(&plan->pcb->parts.items[k]))
            return report_error(plan->diagnostics, NOWHERE, "%s has a value, so it cannot be open",
                                chip.reference);
        plan->chips[k] = chip.component ? arena_copy(plan->arena, &chip, 1, sizeof chip) : nullptr;
        plan->is_open[k] = !chip.component;
        is_found = true;
    }
    if (is_found)
        return true;
    report_error(plan->diagnostics, NOWHERE, "the board has no part '%s'", pattern);
    suggestion_add_several(plan->diagnostics, &suggestion);
    return false;
}

static bool open_model(Plan *plan, const char *text, Chip *chip)
{
    const char *name = nullptr;
    const SourceFile *source = writer_open(&plan->writer, text, &name);
    chip->file = source ? ibis_file_open(plan->context, source) : nullptr;
    chip->component = chip->file
                          ? ibis_file_component(plan->context, chip->file, *name ? name : nullptr, NOWHERE)
                          : nullptr;
    return chip->component;
}

static bool read_chip(Plan *plan, const char *text)
{
    const char *sign = strchr(text, '=');
    if (!sign || sign == text || !sign[1])
        return report_error(plan->diagnostics, NOWHERE,
                            "--part needs REF=FILE.ibs[:COMPONENT], such as U1=cpu.ibs, not '%s'", text);
    Chip chip = {};
    if (!same(sign + 1, "open") && !open_model(plan, sign + 1, &chip))
        return false;
    Texts patterns = texts_split(plan->arena, arena_text(plan->arena, text, (size_t)(sign - text)), ',');
    FOR_EACH (const char *, pattern, patterns)
        if (!place_chip(plan, *pattern, chip))
            return false;
    return true;
}

bool plan_read_chips(Plan *plan)
{
    plan->chips = NEW_ARRAY(plan->arena, const Chip *, plan->pcb->parts.count);
    plan->is_open = NEW_ARRAY(plan->arena, bool, plan->pcb->parts.count);
    FOR_EACH (const char *const, text, plan->spec->parts)
        if (!read_chip(plan, *text))
            return false;
    return true;
}

const IbisPin *plan_pin(const Plan *plan, size_t pad)
{
    const PcbPad *item = &plan->pcb->pads.items[pad];
    const Chip *chip = plan->chips[item->part];
    return chip ? names_get(&chip->component->pin_names, item->name) : nullptr;
}

unsigned terminal_traits(const Plan *plan, const Terminal *terminal, const char *model)
{
    const ModelType *type =
        model ? ibis_file_model_type(plan->context, terminal->chip->file, model) : nullptr;
    return type ? type->traits : 0;
}

/* The patterns of --drive or --receive. */
typedef struct {
    const char *option;
    const Texts *patterns;
    unsigned traits; /* of which a model needs one */
    bool *was_used;
    Suggestion *nearest;
} Wishes;

static const char *model_part(const char *pattern)
{
    const char *colon = strchr(pattern, ':');
    return colon ? colon + 1 : pattern;
}

static Wishes wishes_create(Arena *arena, const char *option, const Texts *patterns, unsigned traits)
{
    Wishes wishes = {option, patterns, traits, NEW_ARRAY(arena, bool, patterns->count),
                     NEW_ARRAY(arena, Suggestion, patterns->count)};
    for (size_t k = 0; k < patterns->count; k++)
        wishes.nearest[k].wanted = model_part(patterns->items[k]);
    return wishes;
}

/* The first choice that can do the work, of the last pattern that fits one; or else of them all. */
static const char *choose(const Plan *plan, const Terminal *terminal, const ModelChoices *choices,
                          const Wishes *wishes)
{
    const char *first = nullptr, *wished = nullptr;
    size_t rank = 0;
    FOR_EACH (const ModelChoice, choice, *choices) {
        if (!(terminal_traits(plan, terminal, choice->model) & wishes->traits))
            continue;
        first = first ? first : choice->model;
        for (size_t k = 0; k < wishes->patterns->count; k++) {
            const char *pattern = wishes->patterns->items[k], *model = model_part(pattern);
            size_t length = strlen(terminal->chip->reference);
            if (model > pattern &&
                !(model == pattern + length + 1 && starts_any_case(pattern, terminal->chip->reference)))
                continue;
            bool fits = wildcard_matches(model, choice->model);
            if (!fits && !wishes->was_used[k])
                suggestion_offer(&wishes->nearest[k], choice->model);
            wishes->was_used[k] |= fits;
            if (fits && k >= rank) {
                wished = choice->model;
                rank = k + 1;
            }
        }
    }
    return wished ? wished : first;
}

static bool check_wishes(const Plan *plan, const Wishes *wishes)
{
    for (size_t k = 0; k < wishes->patterns->count; k++)
        if (!wishes->was_used[k]) {
            report_error(plan->diagnostics, NOWHERE,
                         "--%s %s: no pin on a net has a [Model Selector] with such a model that can %s",
                         wishes->option, wishes->patterns->items[k], wishes->option);
            suggestion_add_several(plan->diagnostics, &wishes->nearest[k]);
            return false;
        }
    return true;
}

static bool choose_models(Plan *plan, Terminal *terminal, const Wishes *driving, const Wishes *receiving)
{
    const char *name = terminal->pin->model;
    IbisPart *selector = ibis_file_selector(terminal->chip->file, name);
    if (!selector) {
        terminal->as_driver = terminal_traits(plan, terminal, name) & MODEL_DRIVES ? name : nullptr;
        terminal->as_other = name;
        return true;
    }
    const ModelChoices *choices = ibis_selector_read(plan->context, selector);
    if (!choices)
        return false;
    terminal->selector = name;
    terminal->as_driver = choose(plan, terminal, choices, driving);
    terminal->as_other = choose(plan, terminal, choices, receiving);
    if (!terminal->as_other)
        terminal->as_other = terminal->as_driver ? terminal->as_driver : choices->items->model;
    return true;
}

static bool has_terminal(const Group *group, const Terminal *terminal)
{
    FOR_EACH (Terminal *const, other, group->terminals)
        if ((*other)->chip == terminal->chip && (*other)->pin == terminal->pin)
            return true;
    return false;
}

bool plan_find_terminals(Plan *plan)
{
    Wishes driving = wishes_create(plan->arena, "drive", &plan->spec->drive, MODEL_DRIVES),
           receiving = wishes_create(plan->arena, "receive", &plan->spec->receive, MODEL_RECEIVES);
    for (size_t k = 0; k < plan->pcb->pads.count; k++) {
        const PcbPad *pad = &plan->pcb->pads.items[k];
        Terminal terminal = {plan->chips[pad->part], plan_pin(plan, k), k, pad->net};
        Group *group = plan->nets[pad->net].group;
        if (!group || !terminal.chip || !*pad->name)
            continue;
        group->has_stray_pad |= !terminal.pin || terminal.pin->kind == PIN_GROUND;
        if (!terminal.pin || terminal.pin->kind != PIN_SIGNAL || has_terminal(group, &terminal))
            continue;
        if (!choose_models(plan, &terminal, &driving, &receiving))
            return false;
        PUSH(plan->arena, &group->terminals, arena_copy(plan->arena, &terminal, 1, sizeof terminal));
    }
    return check_wishes(plan, &driving) && check_wishes(plan, &receiving);
}
