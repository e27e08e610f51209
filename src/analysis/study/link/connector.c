/* A connector as part of a link's channel. */
#include "analysis/study/link/ports.h"

#include "base/suggest.h"
#include "base/texts.h"
#include "netlist/parts/connector/connector.h"
#include "parse/icm/icm_file.h"

typedef struct {
    Writer *writer;
    const Stage *stage;
    const Connector *connector;
    bool *is_wired;  /* by pin */
    bool *is_return; /* by conductor */
} Mounting;

static const ConnectorPin *find_pin(const Mounting *mounting, const char *name)
{
    const Connector *connector = mounting->connector;
    const ConnectorPin *pin = connector_find_pin(connector, 1, name);
    Suggestion suggestion = {.wanted = name};
    FOR_EACH (const ConnectorPin, other, connector->pins)
        if (other->side == 1)
            suggestion_offer(&suggestion, other->name);
    if (!pin)
        report_unknown(mounting->writer->diagnostics, NOWHERE, "pin on the connector's first side",
                       &suggestion);
    return pin;
}

static const char *pin_node(const Mounting *mounting, const ConnectorPin *pin)
{
    Writer *writer = mounting->writer;
    return writer_quote(writer, arena_format(writer->arena, "j%zu_%s", mounting->stage->number, pin->node));
}

static bool wire_signal(Mounting *mounting, size_t side, const char *name)
{
    const ConnectorPin *near = find_pin(mounting, name), *first = mounting->connector->pins.items;
    if (!near)
        return false;
    const ConnectorPin *far = connector_far_pin(mounting->connector, near);
    if (!far || mounting->is_wired[near - first] || mounting->is_return[near->conductor])
        return writer_error(mounting->writer, "pin '%s' of the connector %s", name,
                            far ? "is a return, or is named twice" : "leads to no other side");
    mounting->is_wired[near - first] = mounting->is_wired[far - first] = true;
    writer_line(mounting->writer, ".connect %s %s", mounting->stage->near.node[side],
                pin_node(mounting, near));
    writer_line(mounting->writer, ".connect %s %s", mounting->stage->far.node[side], pin_node(mounting, far));
    return true;
}

static bool mark_returns(Mounting *mounting, const char *list)
{
    const Connector *connector = mounting->connector;
    FOR_EACH (const size_t, node, connector->returns)
        mounting->is_return[connector->nodes.items[*node].conductor] = true;
    Texts pins = texts_split(mounting->writer->arena, list, ',');
    FOR_EACH (const char *, name, pins) {
        const ConnectorPin *pin = find_pin(mounting, *name);
        if (!pin)
            return false;
        mounting->is_return[pin->conductor] = true;
    }
    return true;
}

/* The pins of a single-line model do not couple, so those that are not used may as well stay open. */
static void end_other_pins(const Mounting *mounting)
{
    const Connector *connector = mounting->connector;
    for (size_t k = 0; k < connector->pins.count; k++) {
        const ConnectorPin *pin = &connector->pins.items[k];
        if (mounting->is_return[pin->conductor])
            writer_line(mounting->writer, "Rreturn%zu_%zu %s 0 1m", mounting->stage->number, k + 1,
                        pin_node(mounting, pin));
        else if (!mounting->is_wired[k] && !icm_is_single_line(connector->model))
            writer_line(mounting->writer, "Ridle%zu_%zu %s 0 %g", mounting->stage->number, k + 1,
                        pin_node(mounting, pin), IDLE_PORT_OHMS);
    }
}

bool write_connector(Writer *writer, const Stage *stage, const SourceFile *file, const char *choice)
{
    Texts fields = texts_split(writer->arena, choice, ':');
    Texts pins = texts_split(writer->arena, fields.count > 1 ? fields.items[1] : "", ',');
    if (pins.count != writer->width || fields.count > 3)
        return writer_error(writer, "expected a connector as %s:MODEL:%s, then perhaps :GROUND_PIN,...",
                            file->path, writer->width == 1 ? "PIN" : "PIN+,PIN-");
    const Connector *connector = connector_open(writer->context, file, fields.items[0], NOWHERE);
    if (!connector)
        return false;
    Mounting mounting = {writer, stage, connector, NEW_ARRAY(writer->arena, bool, connector->pins.count),
                         NEW_ARRAY(writer->arena, bool, connector->nodes.count)};
    writer_line(writer, ".icm j%zu file=%s model=%s", stage->number, writer_path(writer, file),
                writer_quote(writer, connector->model->name));
    bool ok = mark_returns(&mounting, fields.count > 2 ? fields.items[2] : "");
    for (size_t side = 0; ok && side < writer->width; side++)
        ok = wire_signal(&mounting, side, pins.items[side]);
    if (ok)
        end_other_pins(&mounting);
    return ok;
}
