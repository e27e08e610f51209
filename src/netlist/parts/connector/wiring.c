#include "netlist/parts/connector/wiring.h"

#include "base/limits.h"

bool wiring_add_nodes(Wiring *wiring, size_t count, Location where, size_t *first)
{
    *first = wiring->connector->nodes.count;
    if (*first + count > LIMIT_ELEMENTS)
        return report_error(wiring->diagnostics, where, "the connector has more than %d nodes",
                            LIMIT_ELEMENTS);
    for (size_t k = 0; k < count; k++)
        PUSH(wiring->arena, &wiring->connector->nodes, (ConnectorNode){nullptr});
    return true;
}

bool wiring_name_node(Wiring *wiring, size_t node, const char *name, const char *pin, Location where)
{
    if (icm_word_is(pin, ICM_OPEN_WORDS))
        return true;
    name = arena_lower(wiring->arena, name);
    const Location *earlier = table_get(&wiring->names, name);
    if (earlier && !icm_word_is(pin, ICM_RETURN_WORDS))
        return report_error(wiring->diagnostics, where,
                            "'%s' would get the same node as a name on line %d, since a deck ignores case",
                            pin, earlier->line);
    table_put(wiring->arena, &wiring->names, name, arena_copy(wiring->arena, &where, 1, sizeof where));
    wiring->connector->nodes.items[node].name = name;
    return true;
}

void wiring_add_pin(Wiring *wiring, const char *side_name, const char *pin, size_t node)
{
    Connector *connector = wiring->connector;
    const char *name = connector->nodes.items[node].name;
    if (name)
        PUSH(wiring->arena, &connector->pins,
             (ConnectorPin){connector->sides, side_name, pin, name, .index = node});
}

size_t *wiring_run_ends(Wiring *wiring, size_t near, size_t far, size_t width)
{
    size_t *ends = NEW_ARRAY(wiring->arena, size_t, 2 * width);
    for (size_t k = 0; k < width; k++) {
        ends[k] = near + k;
        ends[width + k] = far + k;
    }
    return ends;
}

bool wiring_report_width(Wiring *wiring, const ConnectorLink *link, size_t count, const char *unit)
{
    const IcmStep *step = link->step;
    size_t width = wiring->swath ? wiring->swath->pins->pins.count : link->width;
    report_error(wiring->diagnostics, step->where,
                 "section '%s' is of the wrong size: it has %zu %s, but %s %zu %s", step->section->name,
                 count, unit,
                 wiring->swath       ? "the swath has"
                 : wiring->reference ? "the pin map has"
                                     : "its nodes make",
                 width, wiring->reference ? "pins" : "conductors");
    return report_remedy(wiring->diagnostics, "the section is on line %d", step->section->where.line);
}
