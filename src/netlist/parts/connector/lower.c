/* Lowers one use of a connector to primitives. */
#include "netlist/parts/connector/connector.h"

#include "base/limits.h"
#include "base/maths.h"
#include "netlist/parts/connector/subset.h"
#include "netlist/parts/connector/usage.h"
#include "netlist/parts/section.h"

/* A multiplier this close to a whole number is one. */
constexpr double ROUNDING = 1e-9;

/* This many keep the error in an edge's delay under 0.1% of its slew time: see rungs_for_delay(). */
constexpr double RUNGS_PER_SLEW_TIME = 14.0;

/* The share of a signal's swing that a ladder may cost without a warning. */
constexpr double TOLERANCE = 1e-3;

/* A ladder of n rungs disperses as exp(j w^3 delay^3 / (24 n^2)), which rounds a ramp's corner by -Ai'(0) =
 * 0.2588 times its slope, times (delay^3 / (8 n^2))^(1/3). The slope is 0.6 of the swing in a slew time. */
constexpr double CORNER_ERROR = 0.2588 * 0.6 / 2.0;

/* Where a ladder starts to take less time and memory than a line. */
enum { WIDEST_CHEAP_LINE = 128, CONDUCTORS_PER_RUNG = 8 };

typedef struct {
    Netlist *netlist;
    Origin origin;
    const Connector *connector;
    Node *nodes;
    const bool *is_ideal; /* each conductor */
    Arena scratch;
} Lowering;

static bool has_room(const Lowering *lowering, const ConnectorLink *link, double pieces, size_t piece_size)
{
    return (double)lowering->netlist->primitives.count + pieces * (double)piece_size <= LIMIT_ELEMENTS ||
           report_error(&lowering->netlist->context->diagnostics, link->step->where,
                        "with this section, %s has more than %d elements", lowering->origin.name,
                        LIMIT_ELEMENTS);
}

static size_t count_terms(const Rlgc *rlgc)
{
    size_t terms = rlgc->size;
    for (MatrixKind kind = 0; kind < MATRIX_KINDS; kind++)
        terms += rlgc->matrix[kind].entries.count * (kind < MATRIX_G ? 1 : 2);
    return terms;
}

/* A chain of pi sections, each scaled by `scale`; a fraction in `count` makes the last one that much smaller.
 */
static bool add_chain(Lowering *lowering, const ConnectorLink *link, const Rlgc *rlgc, const Node *ends,
                      double count, double scale)
{
    double pieces = larger(1.0, ceil(count - ROUNDING));
    if (!has_room(lowering, link, pieces, count_terms(rlgc)))
        return false;
    const Node *near = ends;
    for (size_t left = (size_t)pieces; left > 0; left--) {
        const Node *far =
            left > 1 ? netlist_add_joint(lowering->netlist, lowering->origin, rlgc->size) : ends + rlgc->size;
        netlist_add_section(lowering->netlist, lowering->origin, rlgc, SECTION_PI,
                            scale * (left > 1 ? 1.0 : count - (pieces - 1.0)), near, far);
        near = far;
    }
    return true;
}

static const Node *select_ends(Lowering *lowering, const ConnectorLink *link, const bool *keep)
{
    Node *ends = NEW_ARRAY(&lowering->scratch, Node, 2 * link->width);
    for (size_t k = 0, kept = 0; k < 2 * link->width; k++)
        if (!keep || keep[k % link->width])
            ends[kept++] = lowering->nodes[link->ends[k]];
    return ends;
}

/* The delay of the slowest conductor, in slew times. */
static double count_slews(Arena *scratch, const Rlgc *rlgc, double length, double slew_time)
{
    const double *henries = rlgc_diagonal(scratch, rlgc, MATRIX_L),
                 *farads = rlgc_diagonal(scratch, rlgc, MATRIX_C);
    double slews = 0.0;
    for (size_t k = 0; k < rlgc->size; k++)
        slews = larger(slews, length * sqrt(henries[k] * farads[k]) / slew_time);
    return slews;
}

/* A ladder of n rungs delays an edge wrongly by about delay^3 / (6 n^2 slew^2). */
static double rungs_for_delay(double slews)
{
    return ceil(RUNGS_PER_SLEW_TIME * slews * sqrt(larger(slews, 1.0)));
}

static double rungs_for_corners(double slews)
{
    return ceil(pow(CORNER_ERROR * slews / TOLERANCE, 1.5));
}

/* A line's cost grows with the cube of its coupled conductors, and a ladder's with their number and its
 * rungs. */
static bool is_cheaper(double rungs, size_t coupled)
{
    return coupled > WIDEST_CHEAP_LINE && rungs * CONDUCTORS_PER_RUNG < (double)coupled;
}

static bool add_ladder(Lowering *lowering, const ConnectorLink *link, const Rlgc *rlgc, const Node *ends,
                       double slews)
{
    size_t coupled = rlgc_largest_group(&lowering->scratch, rlgc);
    double rungs = rungs_for_corners(slews);
    rungs = is_cheaper(rungs, coupled) ? rungs : rungs_for_delay(slews);
    double error = CORNER_ERROR * slews / cbrt(rungs * rungs);
    report(
        &lowering->netlist->context->diagnostics, error > TOLERANCE ? SEVERITY_WARNING : SEVERITY_NOTE,
        link->step->where,
        "section '%s' couples %zu conductors, so it is simulated as %g lumped sections, which change a ramp "
        "of Min_Slew_Time by about %.2g%% of its swing at its corners, and a slower or smoother edge by less",
        link->step->section->name, coupled, rungs, 100.0 * error);
    return add_chain(lowering, link, rlgc, ends, rungs, link->step->multiplier / rungs);
}

static bool add_lines(Lowering *lowering, const ConnectorLink *link, const Rlgc *rlgc, const Node *ends)
{
    double length = link->step->multiplier, slew_time = lowering->connector->model->listing.least_slew_time;
    size_t coupled = rlgc_largest_group(&lowering->scratch, rlgc);
    double slews = slew_time > 0.0 ? count_slews(&lowering->scratch, rlgc, length, slew_time) : 0.0;
    if (slews > 0.0 && (is_cheaper(rungs_for_delay(slews), coupled) || coupled > LIMIT_CONDUCTORS))
        return add_ladder(lowering, link, rlgc, ends, slews);
    return has_room(lowering, link, 1.0, count_terms(rlgc)) &&
           netlist_add_section(lowering->netlist, lowering->origin, rlgc, SECTION_DISTRIBUTED, length, ends,
                               ends + rlgc->size);
}

/* Each conductor is a short, a line or a lump. */
static bool add_conductors(Lowering *lowering, const ConnectorLink *link)
{
    Arena *scratch = &lowering->scratch;
    bool *is_lump = NEW_ARRAY(scratch, bool, link->width);
    bool *is_line =
        link->is_distributed ? rlgc_find_lines(scratch, link->rlgc) : NEW_ARRAY(scratch, bool, link->width);
    for (size_t k = 0; k < link->width; k++) {
        bool is_short =
            !link->rlgc || lowering->is_ideal[lowering->connector->nodes.items[link->ends[k]].conductor];
        if (is_short)
            netlist_add_branch(lowering->netlist, PRIMITIVE_RESISTOR, lowering->origin,
                               lowering->nodes[link->ends[k]], lowering->nodes[link->ends[link->width + k]],
                               0.0);
        is_line[k] &= !is_short;
        is_lump[k] = !is_short && !is_line[k];
    }
    if (!link->rlgc)
        return true;
    Rlgc lumps = rlgc_subset(scratch, link->rlgc, is_lump), lines = rlgc_subset(scratch, link->rlgc, is_line);
    double multiplier = link->step->multiplier;
    return (lumps.size == 0 ||
            add_chain(lowering, link, &lumps, select_ends(lowering, link, is_lump),
                      link->is_distributed ? 1.0 : multiplier, link->is_distributed ? multiplier : 1.0)) &&
           (lines.size == 0 || add_lines(lowering, link, &lines, select_ends(lowering, link, is_line)));
}

static bool add_networks(Lowering *lowering, const ConnectorLink *link)
{
    size_t width = link->width;
    if (!has_room(lowering, link, link->step->multiplier, 4 * width * width))
        return false;
    const Node *ends = select_ends(lowering, link, nullptr), *near = ends;
    Node *ports = NEW_ARRAY(&lowering->scratch, Node, 2 * width);
    for (size_t left = (size_t)link->step->multiplier; left > 0; left--) {
        const Node *far =
            left > 1 ? netlist_add_joint(lowering->netlist, lowering->origin, width) : ends + width;
        for (size_t k = 0; k < width; k++) {
            ports[link->network_port[k]] = near[k];
            ports[link->network_port[width + k]] = far[k];
        }
        netlist_add_network(lowering->netlist, lowering->origin, link->network, ports, nullptr);
        near = far;
    }
    return true;
}

/* Only a pin that the deck uses can bring an edge in. */
static void add_slew_monitor(Lowering *lowering, const PinUse *uses)
{
    const Connector *connector = lowering->connector;
    Netlist *netlist = lowering->netlist;
    Node *watched = NEW_ARRAY(&lowering->scratch, Node, connector->pins.count);
    bool *is_driven = NEW_ARRAY(&netlist->arena, bool, connector->pins.count);
    size_t count = 0;
    for (size_t k = 0; k < connector->pins.count; k++)
        if (uses[k] == PIN_LOADED || uses[k] == PIN_DRIVEN) {
            is_driven[count] = uses[k] == PIN_DRIVEN;
            watched[count++] = lowering->nodes[connector->pins.items[k].index];
        }
    SlewLimit limit = {
        arena_format(&netlist->arena, "the Min_Slew_Time of model '%s'", connector->model->name),
        "the model's data does not hold for such edges; look for one made for faster ones",
        connector->model->listing.least_slew_time, is_driven};
    if (count > 0 && limit.least_time > 0.0)
        netlist_add(netlist, PRIMITIVE_SLEW_MONITOR, lowering->origin, watched, count)->model =
            arena_copy(&netlist->arena, &limit, 1, sizeof limit);
}

static void note_ideal_returns(const Lowering *lowering)
{
    FOR_EACH (const ConnectorPin, pin, lowering->connector->pins)
        if (lowering->is_ideal[pin->conductor]) {
            report_note(
                &lowering->netlist->context->diagnostics, lowering->origin.where,
                "%s is a single-line model, so pins that bring ground or a supply across, such as %s, have "
                "no impedance",
                lowering->origin.name, pin->name);
            return;
        }
}

bool netlist_add_connector(Netlist *netlist, Origin origin, const Connector *connector, const Node *nodes)
{
    Lowering lowering = {netlist, origin, connector};
    Arena *scratch = &lowering.scratch;
    lowering.nodes = arena_copy(scratch, nodes, connector->nodes.count, sizeof *nodes);
    for (size_t k = 0; k < connector->nodes.count; k++) {
        if (!connector->nodes.items[k].name)
            lowering.nodes[k] = *netlist_add_joint(netlist, origin, 1);
        netlist->nodes.items[lowering.nodes[k]].may_float = true;
    }
    const PinUse *node_uses = survey_pin_uses(scratch, netlist);
    PinUse *uses = NEW_ARRAY(scratch, PinUse, connector->pins.count);
    for (size_t k = 0; k < connector->pins.count; k++)
        uses[k] = node_uses[nodes[connector->pins.items[k].index]];
    connector_check_uses(&netlist->context->diagnostics, origin, connector, uses);
    lowering.is_ideal = connector_find_ideal_returns(scratch, connector, uses);
    note_ideal_returns(&lowering);
    bool ok = true;
    FOR_EACH (const ConnectorLink, link, connector->links)
        ok = ok && (link->network ? add_networks : add_conductors)(&lowering, link);
    add_slew_monitor(&lowering, uses);
    arena_free(scratch);
    return ok;
}
