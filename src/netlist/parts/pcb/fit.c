/* Whether the parts on a board have the models that they need. */
#include "base/suggest.h"
#include "netlist/parts/pcb/mounted.h"
#include "parse/ibis/names.h"

/* Why the pad cannot be that pin of the component, or nullptr. A power pin may be on what looks like a
 * signal. A model need not list every pin of its part, so only pads that lead somewhere count. */
static const char *conflict_of(const MountedPcb *board, const IbisComponent *component, const PcbPad *pad)
{
    const IbisPin *pin = names_get(&component->pin_names, pad->name);
    PcbNetKind kind = board->nets[pad->net].kind;
    if (kind == PCB_SIGNAL)
        return !pin ? "is not a pin" : pin->kind == PIN_GROUND ? "is a ground pin" : nullptr;
    return pin && kind == PCB_GROUND && pin->kind == PIN_POWER ? "is a power pin" : nullptr;
}

static bool leads_somewhere(const MountedPcb *board, const PcbPad *pad)
{
    return *pad->name && pad->net != PCB_NO_NET && board->pcb->nets.items[pad->net].pads.count > 1;
}

static void report_conflict(const MountedPcb *board, const Part *model, size_t index, size_t others,
                            Severity severity)
{
    const PcbPad *pad = &board->pcb->pads.items[index];
    const IbisComponent *component = model->component;
    report(board->diagnostics, severity, model->origin.where,
           "the pins of component '%s' do not match the board: pad %s is on net %s, but %s of the model%s",
           component->name, layout_pad_text(board->layout, index), board->pcb->nets.items[pad->net].name,
           conflict_of(board, component, pad),
           others ? arena_format(&board->parts->arena, " (%zu more pads differ)", others) : "");
    Suggestion suggestion = {.wanted = pad->name};
    FOR_EACH (IbisPin *, pin, component->pins)
        suggestion_offer(&suggestion, (*pin)->name);
    diagnostics_add_remedy(
        board->diagnostics, "choose the component for this package, '%s'; the nearest pin is '%s'",
        board->pcb->parts.items[pad->part].footprint, suggestion.best ? suggestion.best : "");
}

/* It is an error on a net in use. It is also one if the pins that the model does have are so often wrong that
 * it must be of another package. */
static bool check_component(const MountedPcb *board, const PcbPart *part, const Part *model)
{
    size_t first = NO_ITEM, conflicts = 0, listed = 0, contradicted = 0;
    bool is_on_used_net = false;
    for (size_t k = part->first_pad; k < part->first_pad + part->pad_count; k++) {
        const PcbPad *pad = &board->pcb->pads.items[k];
        if (!leads_somewhere(board, pad))
            continue;
        bool is_listed = names_get(&model->component->pin_names, pad->name) != nullptr;
        bool is_used = board->nets[pad->net].is_used && board->nets[pad->net].kind == PCB_SIGNAL;
        listed += is_listed;
        if (!conflict_of(board, model->component, pad) ||
            (!is_listed && board->parts->use[board->pads[k]] == USE_CONNECTED))
            continue;
        first = first == NO_ITEM || (is_used && !is_on_used_net) ? k : first;
        is_on_used_net |= is_used;
        conflicts++;
        contradicted += is_listed;
    }
    bool is_error = is_on_used_net || (conflicts > 0 && (listed == 0 || 10 * contradicted > listed));
    if (is_error || contradicted > 0)
        report_conflict(board, model, first, conflicts - 1, is_error ? SEVERITY_ERROR : SEVERITY_WARNING);
    return !is_error;
}

/* A signal may have a name or a zone that looks like a supply's. */
static void warn_of_signals_on_rails(const MountedPcb *board, const PcbPart *part, const Part *model)
{
    for (size_t k = part->first_pad; k < part->first_pad + part->pad_count; k++) {
        const PcbPad *pad = &board->pcb->pads.items[k];
        const MountedNet *net = &board->nets[pad->net];
        if (net->kind == PCB_SIGNAL || net->is_supplied ||
            parts_tied_use(board->parts, board->pads[k]) == USE_NONE)
            continue;
        const IbisPin *pin = names_get(&model->component->pin_names, pad->name);
        if (!pin || pin->kind != PIN_SIGNAL)
            continue;
        report_warning(
            board->diagnostics, model->origin.where,
            "signal pin %s is on net %s, which by its name or zones is %s: its tracks are not simulated",
            layout_pad_text(board->layout, k), board->pcb->nets.items[pad->net].name,
            net->kind == PCB_GROUND ? "ground" : "a rail");
        diagnostics_add_remedy(board->diagnostics, "if it is a signal, give signals='%s'",
                               board->pcb->nets.items[pad->net].short_name);
    }
}

static void warn_if_open(const MountedPcb *board, const PcbPart *part)
{
    for (size_t k = part->first_pad; k < part->first_pad + part->pad_count; k++) {
        const PcbPad *pad = &board->pcb->pads.items[k];
        const MountedNet *net = &board->nets[pad->net];
        if (!net->is_used || net->kind != PCB_SIGNAL || !*pad->name ||
            (part->kind == PCB_UNREADABLE ? parts_use(board->parts, board->pads[k]) == USE_CONNECTED
                                          : parts_use(board->parts, board->pads[k]) != USE_NONE))
            continue;
        Location where = {board->pcb->file, part->line};
        const char *name = layout_pad_text(board->layout, k),
                   *net_name = board->pcb->nets.items[pad->net].name;
        if (part->kind == PCB_UNREADABLE)
            report_warning(
                board->diagnostics, where,
                "cannot tell what %s is from its value '%s' and its %zu pads, so %s on net %s is open",
                part->reference, part->value, part->pad_count, name, net_name);
        else
            report_warning(board->diagnostics, where, "%s (%s) has no model, so %s on net %s is open",
                           part->reference, part->value, name, net_name);
        diagnostics_add_remedy(board->diagnostics,
                               "give it an .ibis, or connect elements to nodes such as %s",
                               board->parts->netlist->nodes.items[board->pads[k]].name);
        return;
    }
}

bool mounted_check_parts(const MountedPcb *board)
{
    bool ok = true;
    for (size_t k = 0; k < board->pcb->parts.count; k++) {
        const PcbPart *part = &board->pcb->parts.items[k];
        const Part *model = mounted_model(board, k);
        if (model && model->component) {
            ok &= check_component(board, part, model);
            warn_of_signals_on_rails(board, part, model);
        } else if (!model && (part->kind == PCB_OTHER || part->kind == PCB_UNREADABLE) &&
                   !part_is_test_point(part) && !board->options.is_open[k]) {
            warn_if_open(board, part);
        }
    }
    return ok;
}
