#include "analysis/study/ami/lanes.h"

#include "analysis/study/ami/route.h"
#include "base/maths.h"
#include "base/strings.h"
#include "base/suggest.h"
#include "base/texts.h"
#include "parse/ibis/algorithmic_model.h"

typedef struct {
    const char *name, *option;
    bool drives;
} Role;

static const Role TRANSMITTER = {"transmitter", "--tx", true}, RECEIVER = {"receiver", "--rx", false},
                  AGGRESSOR = {"aggressor", "--aggressor", true};

const char *endpoint_name(Arena *arena, Endpoint endpoint)
{
    const char *plus = endpoint.plus->buffer->name;
    bool has_two_names = endpoint.minus && !same(plus, endpoint.minus->buffer->name);
    return has_two_names ? arena_format(arena, "%s/%s", plus, endpoint.minus->buffer->name) : plus;
}

static bool endpoint_holds(Endpoint endpoint, const BufferSite *site)
{
    return site && (endpoint.plus == site || endpoint.minus == site);
}

static bool is_taken(const Lanes *lanes, const BufferSite *site)
{
    bool is_held = false;
    FOR_EACH (const Endpoint, aggressor, lanes->aggressors)
        is_held |= endpoint_holds(*aggressor, site);
    FOR_EACH (const Leg, leg, lanes->legs)
        is_held |= endpoint_holds(leg->transmitter, site) || endpoint_holds(leg->receiver, site);
    return is_held;
}

static bool is_enabled_driver(const BufferSite *site)
{
    const BufferSpec *spec = site_spec(site);
    return (spec->traits & MODEL_DRIVES) && !((spec->traits & MODEL_HAS_ENABLE) && spec->enable_is_open);
}

/* As by .connect. */
static bool are_shorted(const Netlist *netlist, Node a, Node b)
{
    FOR_EACH (Primitive *, entry, netlist->primitives) {
        const Primitive *wire = *entry;
        if (wire->kind == PRIMITIVE_RESISTOR && wire->value == 0.0 && wire->node_count == 2 &&
            ((wire->nodes[0] == a && wire->nodes[1] == b) || (wire->nodes[0] == b && wire->nodes[1] == a)))
            return true;
    }
    return false;
}

/* 0 if the site is not at the node. Of those that are, one that the deck uses in that role ranks higher. */
static int rank_site(const Netlist *netlist, const BufferSite *site, Node node, Role role)
{
    if (node == GROUND)
        return 0;
    int nearness = site->pin == node || site->pad == node ? 2 : are_shorted(netlist, site->pin, node);
    return nearness ? 2 * nearness + (is_enabled_driver(site) == role.drives) : 0;
}

static const BufferSite *find_site(const Netlist *netlist, const char *name, Role role)
{
    Suggestion suggestion = {.wanted = arena_lower(&netlist->context->arena, name)};
    Node node = GROUND;
    netlist_find_node(netlist, suggestion.wanted, &node);
    const BufferSite *best = nullptr, *rival = nullptr;
    int best_rank = 0;
    FOR_EACH (BufferSite *, entry, netlist->sites) {
        if (same_any_case((*entry)->buffer->name, name))
            return *entry;
        suggestion_offer(&suggestion, (*entry)->buffer->name);
        int rank = rank_site(netlist, *entry, node, role);
        if (rank > 0 && rank >= best_rank) {
            rival = rank == best_rank ? best : nullptr;
            best = *entry;
            best_rank = rank;
        }
    }
    if (rival)
        report_error(&netlist->context->diagnostics, netlist->where,
                     "node '%s' has both %s and %s; name one of them", name, rival->buffer->name,
                     best->buffer->name);
    else if (!best)
        report_unknown(&netlist->context->diagnostics, netlist->where, "buffer", &suggestion);
    return rival ? nullptr : best;
}

static bool find_named(const Netlist *netlist, const char *name, Role role, Endpoint *endpoint)
{
    const BufferSite *site = find_site(netlist, name, role);
    if (!site)
        return false;
    *endpoint = (Endpoint){site, site->inverting};
    FOR_EACH (BufferSite *, entry, netlist->sites)
        if ((*entry)->inverting == site)
            *endpoint = (Endpoint){*entry, site};
    return true;
}

static bool find_only(const Netlist *netlist, const Lanes *lanes, Role role, Endpoint *endpoint)
{
    Diagnostics *diagnostics = &netlist->context->diagnostics;
    Texts names = {};
    FOR_EACH (BufferSite *, entry, netlist->sites) {
        const BufferSite *site = *entry;
        if (site->is_inverting || site->is_idle || site->repeats || site->repeated_by ||
            is_taken(lanes, site) || is_enabled_driver(site) != role.drives ||
            !algorithmic_model_section(site_spec(site)->model))
            continue;
        *endpoint = (Endpoint){site, site->inverting};
        PUSH(&netlist->context->arena, &names, site->buffer->name);
    }
    if (names.count == 1)
        return true;
    if (names.count == 0) {
        report_error(diagnostics, netlist->where, "no %s has an [Algorithmic Model]", role.name);
        return report_remedy(diagnostics, "to use a plain buffer, name it with %s", role.option);
    }
    report_error(diagnostics, netlist->where, "several buffers could be the %s: %.300s", role.name,
                 texts_joined(&netlist->context->arena, names, " "));
    return report_remedy(diagnostics, "join the halves of a pair with .diffpair, or choose with %s",
                         role.option);
}

static bool check_endpoint(const Netlist *netlist, const Lanes *lanes, Role role, Endpoint endpoint)
{
    Diagnostics *diagnostics = &netlist->context->diagnostics;
    const BufferSite *sites[] = {endpoint.plus, endpoint.minus};
    for (size_t k = 0; k < COUNT_OF(sites) && sites[k]; k++) {
        const Primitive *buffer = sites[k]->buffer;
        unsigned traits = site_spec(sites[k])->traits;
        if (is_taken(lanes, sites[k]))
            return report_error(diagnostics, buffer->where, "buffer '%s' is named twice", buffer->name);
        bool always_drives = (traits & MODEL_DRIVES) && !(traits & MODEL_HAS_ENABLE);
        if (role.drives ? !(traits & MODEL_DRIVES) : always_drives)
            return report_error(diagnostics, buffer->where, "buffer '%s' cannot be the %s: it %s",
                                buffer->name, role.name, role.drives ? "does not drive" : "always drives");
    }
    return true;
}

static bool find_end(const Netlist *netlist, const Lanes *lanes, Role role, const char *name, Endpoint *end)
{
    Endpoint found = {};
    bool ok = (name ? find_named(netlist, name, role, &found) : find_only(netlist, lanes, role, &found)) &&
              check_endpoint(netlist, lanes, role, found);
    *end = found;
    return ok;
}

/* To either pin, since a pair may be wired crosswise. */
static double route_loss_to(const double *losses, const BufferSite *site)
{
    return smaller(losses[site->pad], losses[site->inverting ? site->inverting->pad : site->pad]);
}

/* The repeater to which the leg's transmitter is wired more closely than to its receiver, or nullptr. */
static const BufferSite *next_repeater(const Netlist *netlist, const Lanes *lanes, Leg leg)
{
    Arena scratch = {};
    const double *losses = nullptr;
    const BufferSite *nearest = leg.receiver.plus;
    FOR_EACH (BufferSite *, entry, netlist->sites) {
        const BufferSite *site = *entry;
        if (!site->repeated_by || is_taken(lanes, site) || is_taken(lanes, site->repeated_by))
            continue;
        losses = losses ? losses : route_losses(&scratch, netlist, leg.transmitter.plus->pad);
        nearest = route_loss_to(losses, site) < route_loss_to(losses, nearest) ? site : nearest;
    }
    arena_free(&scratch);
    return nearest == leg.receiver.plus ? nullptr : nearest;
}

/* Splits the last leg at each repeater that it meets. */
static bool insert_repeaters(const Netlist *netlist, Lanes *lanes)
{
    for (const BufferSite *site; (site = next_repeater(netlist, lanes, LAST(lanes->legs)));) {
        Endpoint input = {site, site->inverting}, output = {site->repeated_by, site->repeated_by->inverting};
        if (!check_endpoint(netlist, lanes, RECEIVER, input) ||
            !check_endpoint(netlist, lanes, TRANSMITTER, output))
            return false;
        Leg rest = {output, LAST(lanes->legs).receiver};
        LAST(lanes->legs).receiver = input;
        PUSH(&netlist->context->arena, &lanes->legs, rest);
    }
    return true;
}

/* A serial driver takes no data from the deck, so its input may well be open. */
static bool would_switch(const BufferSite *site)
{
    const BufferSpec *spec = site_spec(site);
    return is_enabled_driver(site) &&
           (!spec->input_is_open || (!site->is_idle && algorithmic_model_section(spec->model)));
}

static void warn_of_idle_drivers(const Netlist *netlist, const Lanes *lanes)
{
    Texts names = {};
    FOR_EACH (BufferSite *, entry, netlist->sites)
        if (would_switch(*entry) && !is_taken(lanes, *entry))
            PUSH(&netlist->context->arena, &names, (*entry)->buffer->name);
    if (names.count == 0)
        return;
    Diagnostics *diagnostics = &netlist->context->diagnostics;
    report_warning(diagnostics, netlist->where, "these drivers hold still, and add no crosstalk: %.300s",
                   texts_joined(&netlist->context->arena, names, " "));
    report_remedy(diagnostics, "name each that should switch with --aggressor");
}

bool lanes_find(const Netlist *netlist, const LaneNames *names, Lanes *lanes)
{
    Arena *arena = &netlist->context->arena;
    *lanes = (Lanes){};
    /* The aggressors come first, so as not to be candidates for the victim. */
    FOR_EACH (const char *, name, names->aggressors) {
        Endpoint aggressor;
        if (!find_end(netlist, lanes, AGGRESSOR, *name, &aggressor))
            return false;
        PUSH(arena, &lanes->aggressors, aggressor);
    }
    PUSH(arena, &lanes->legs, (Leg){});
    if (!find_end(netlist, lanes, TRANSMITTER, names->transmitter, &LAST(lanes->legs).transmitter) ||
        !find_end(netlist, lanes, RECEIVER, names->receiver, &LAST(lanes->legs).receiver) ||
        !insert_repeaters(netlist, lanes))
        return false;
    warn_of_idle_drivers(netlist, lanes);
    return true;
}
