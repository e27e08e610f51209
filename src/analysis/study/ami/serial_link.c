/* Puts a link together, up to the point where its models can be called. */
#include "analysis/study/ami/serial_link.h"

#include "analysis/study/ami/link_modulation.h"
#include "base/strings.h"
#include "base/texts.h"

static void lay_out_hops(SerialLink *link)
{
    link->hops = (typeof(link->hops)){};
    for (size_t first = 0; first < link->models.count; first += link->lanes + 1) {
        AmiModel *models = link->models.items + first;
        PUSH(link->arena, &link->hops, (Hop){.transmitters = models, .receiver = models + link->lanes});
    }
}

static bool add_model(SerialLink *link, Endpoint end, AmiDirection direction)
{
    const char *instance =
        arena_format(link->arena, "%s%zu", direction == AMI_RECEIVER ? "rx" : "tx", link->models.count);
    PUSH(link->arena, &link->models, (AmiModel){});
    return ami_model_prepare(&LAST(link->models), link->context, end, direction, instance);
}

bool serial_link_open(SerialLink *link, Arena *arena, const Netlist *netlist,
                      const SerialLinkOptions *options)
{
    *link =
        (SerialLink){.arena = arena, .context = netlist->context, .netlist = netlist, .options = *options};
    Lanes lanes;
    if (!lanes_find(netlist, &options->names, &lanes))
        return false;
    link->known_channels = NEW(arena, Table);
    link->lanes = 1 + lanes.aggressors.count;
    bool ok = true;
    FOR_EACH (const Leg, leg, lanes.legs) {
        ok &= add_model(link, leg->transmitter, AMI_TRANSMITTER);
        FOR_EACH (const Endpoint, aggressor, lanes.aggressors) {
            ok &= add_model(link, *aggressor, AMI_TRANSMITTER);
            LAST(link->models).is_aggressor = true;
        }
        ok &= add_model(link, leg->receiver, AMI_RECEIVER);
    }
    lay_out_hops(link);
    return ok;
}

SerialLink serial_link_copy(const SerialLink *link, Context *scratch)
{
    SerialLink copy = *link;
    copy.arena = &scratch->arena;
    copy.context = scratch;
    copy.models.items = arena_copy(copy.arena, link->models.items, link->models.count, sizeof(AmiModel));
    FOR_EACH (AmiModel, model, copy.models)
        model->settings = ami_settings_copy(scratch, &model->settings);
    lay_out_hops(&copy);
    return copy;
}

/* ---- The user's settings */

static bool is_named(const SerialLink *link, const AmiModel *model, const char *name)
{
    const AmiModel *first = link->models.items;
    if (same(name, "rx"))
        return model == &LAST(link->models);
    if (same(name, "tx"))
        return model == first || (model->is_aggressor &&
                                  site_spec(model->end.plus)->model == site_spec(first->end.plus)->model);
    return same_any_case(name, model->end.plus->buffer->name) ||
           (model->end.minus && same_any_case(name, model->end.minus->buffer->name));
}

static const char *end_of(Arena *arena, const char *text)
{
    return arena_text(arena, text, strcspn(text, ":"));
}

const AmiModel *serial_link_find_model(const SerialLink *link, const char *text)
{
    Diagnostics *diagnostics = &link->context->diagnostics;
    const char *name = end_of(link->arena, text);
    Texts names = {};
    FOR_EACH (const AmiModel, model, link->models) {
        if (text[strlen(name)] == ':' && is_named(link, model, name))
            return model;
        PUSH(link->arena, &names, model->end.plus->buffer->name);
    }
    report(diagnostics, SEVERITY_ERROR, NOWHERE, "'%s' does not begin with an end of the link and a colon",
           text);
    diagnostics_add_remedy(diagnostics, "the ends are tx, rx, %.300s",
                           texts_joined(link->arena, names, ", "));
    return nullptr;
}

bool serial_link_assign(SerialLink *link, const char *assignment)
{
    bool ok = serial_link_find_model(link, assignment);
    const char *name = end_of(link->arena, assignment);
    FOR_EACH (AmiModel, model, link->models)
        if (ok && is_named(link, model, name))
            ok = ami_settings_assign(&model->settings, assignment + strlen(name) + 1);
    return ok;
}

/* ---- Loading */

static bool give_equaliser(SerialLink *link, const char *end, const char *options)
{
    FOR_EACH (AmiModel, model, link->models) {
        if (!is_named(link, model, end))
            continue;
        if (model->library) {
            report_error(&link->context->diagnostics, model->where,
                         "%s is for an end with no [Algorithmic Model], but model '%s' has one", options,
                         model->name);
            return report_remedy(&link->context->diagnostics, "use --%s-set or --sweep for its own equaliser",
                                 end);
        }
        model->equaliser = &link->options.equaliser;
    }
    return true;
}

/* A redriver has no latch (IBIS 7.0, 10.8). */
static void warn_of_redriver_budgets(const AmiModel *model)
{
    FOR_EACH (const TableEntry, entry, model->settings.settings.entries) {
        const AmiSetting *setting = entry->value;
        const ReservedParameter *reserved = setting->parameter->reserved;
        bool is_budget = reserved && (reserved->kind == RESERVED_TIME || reserved->kind == RESERVED_AMOUNT ||
                                      reserved->kind == RESERVED_DISTRIBUTION);
        if (is_budget && (setting->values.count != 1 || ami_number(setting->values.items[0]) != 0.0))
            report_warning(&model->settings.context->diagnostics, setting->parameter->where,
                           "%s is not applied, since a redriver has no latch", reserved->name);
    }
}

static bool classify_repeater(SerialLink *link, Hop *hop)
{
    Diagnostics *diagnostics = &link->context->diagnostics;
    const AmiModel *receiver = hop->receiver;
    const char *type = ami_setting_text(&receiver->settings, "Repeater_Type", "");
    Location where =
        *type ? ami_setting(&receiver->settings, "Repeater_Type")->parameter->where : receiver->where;
    if (hop == &LAST(link->hops)) {
        if (*type) {
            report_warning(diagnostics, where,
                           "Repeater_Type is not applied: the link ends at this receiver");
            diagnostics_add_remedy(diagnostics,
                                   "to go on through it, wire both its [Repeater Pin] pairs in a deck");
        }
        return true;
    }
    hop->is_redriven = same_any_case(type, "Redriver");
    if (hop->is_redriven) {
        warn_of_redriver_budgets(receiver);
        warn_of_redriver_budgets(hop[1].transmitters);
        return true;
    }
    if (!same_any_case(type, "Retimer"))
        return report_error(
            diagnostics, where,
            "model '%s' is under [Repeater Pin], so it needs a Repeater_Type of Redriver or Retimer",
            receiver->name);
    return receiver->has_get_wave ||
           report_error(diagnostics, where, "model '%s' is a retimer, so it needs AMI_GetWave for its clock",
                        receiver->name);
}

bool serial_link_load(SerialLink *link)
{
    const Equaliser *equaliser = &link->options.equaliser;
    bool ok = (equaliser->ffe_taps == 0 || give_equaliser(link, "tx", "--ffe")) &&
              (!(equaliser->has_ctle || equaliser->dfe_taps) ||
               give_equaliser(link, "rx", equaliser->has_ctle ? "--ctle" : "--dfe"));
    FOR_EACH (AmiModel, model, link->models)
        ok = ok && ami_model_load(model, link->arena, link->options.timeout);
    FOR_EACH (Hop, hop, link->hops)
        ok = ok && classify_repeater(link, hop);
    return ok && choose_modulation(link->models, link->options.levels, &link->modulation);
}

bool serial_link_close(SerialLink *link)
{
    bool ok = true;
    FOR_EACH (AmiModel, model, link->models)
        ok &= ami_model_close(model);
    return ok;
}
