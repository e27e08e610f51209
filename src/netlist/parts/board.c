#include "netlist/parts/board.h"

#include "base/limits.h"
#include "netlist/parts/route.h"
#include "parse/ibis/names.h"
#include "parse/ibis/realism/realism.h"

/* A pin has up to SPOTS nodes. */
enum { MOST_PINS = LIMIT_ELEMENTS / SPOTS };

typedef struct Carriers {
    const IbisBoard *board;
    const struct Carriers *outer;
    size_t depth;
} Carriers;

static size_t count_pins(Context *context, const Carriers *carriers);

static size_t count_mounted_pins(Context *context, const Carriers *carriers, const BoardPart *part)
{
    MountedPart mounted;
    if (!ibis_board_open_part(context, part, &mounted))
        return 0;
    if (mounted.component)
        return mounted.component->pins.count;
    for (const Carriers *outer = carriers; outer; outer = outer->outer)
        if (outer->board == mounted.board)
            return report_error(&context->diagnostics, part->where, "board '%s' holds itself", part->name);
    if (carriers->depth >= LIMIT_SUBCIRCUIT_DEPTH)
        return report_error(&context->diagnostics, part->where, "boards are nested more than %d deep",
                            LIMIT_SUBCIRCUIT_DEPTH);
    return count_pins(context, &(Carriers){mounted.board, carriers, carriers->depth + 1});
}

static bool check_nodes(Context *context, const IbisBoard *board, const Route *path)
{
    FOR_EACH (const RouteStep, step, path->steps) {
        MountedPart mounted;
        if (step->kind == STEP_NODE &&
            !(ibis_board_open_part(context, names_get(&board->designators, step->designator), &mounted) &&
              names_find(context, mounted.board ? &mounted.board->pin_names : &mounted.component->pin_names,
                         "pin", step->pin, step->where)))
            return false;
    }
    return true;
}

/* The pins and path steps of a board and of all on it, or 0 after an error. The context remembers each. */
static size_t count_pins(Context *context, const Carriers *carriers)
{
    const IbisBoard *board = carriers->board;
    const size_t *known = context_recall(context, "board", &board, sizeof board);
    if (known)
        return *known;
    size_t count = board->pins.count;
    FOR_EACH (const BoardPart, part, board->parts) {
        size_t own = count_mounted_pins(context, carriers, part);
        if (own == 0)
            return 0;
        count += own;
    }
    FOR_EACH (const Route, path, board->paths) {
        if (!check_nodes(context, board, path))
            return 0;
        count += path->steps.count;
    }
    if (count > MOST_PINS)
        return report_error(&context->diagnostics, board->where,
                            "board '%s' expands to more than %d pins and sections", board->name, MOST_PINS);
    context_remember(context, "board", &board, sizeof board,
                     arena_copy(&context->arena, &count, 1, sizeof count));
    return count;
}

bool board_check_hierarchy(Context *context, const IbisBoard *board)
{
    return count_pins(context, &(Carriers){.board = board}) > 0;
}

typedef struct {
    MountedPart part;
    const Node *pins;
} Mounted;

typedef struct {
    Parts *parts;
    Origin origin;
    const IbisBoard *board;
    Node *pins;
    Node *planes; /* of each power pin: the first pin with its signal */
    Mounted *mounted;
    Node **places; /* of each path: see route_add_path() */
    Node *anchors; /* of each path: its first node, or GROUND */
} Board;

static Node board_pin_node(const IbisBoard *board, const Node *nodes, const char *name)
{
    const BoardPin *pin = names_get(&board->pin_names, name);
    return pin ? nodes[pin - board->pins.items] : GROUND;
}

static Node place_plane(const Board *board, const RouteStep *step)
{
    return step->kind == STEP_PIN ? board_pin_node(board->board, board->planes, step->pin) : GROUND;
}

static void warn_of_idle_supply(const Board *board, size_t pin)
{
    FOR_EACH (const Route, path, board->board->paths)
        FOR_EACH (const RouteStep, step, path->steps)
            if (place_plane(board, step) == board->planes[pin])
                return;
    report_warning(&board->parts->netlist->context->diagnostics, board->origin.where,
                   "no path of board '%s' leads from its %s pins, so its parts are not supplied from them",
                   board->board->name, board->board->pins.items[pin].signal);
}

static bool expand_board(void *self)
{
    const Board *board = self;
    Parts *parts = board->parts;
    for (size_t k = 0; k < board->board->paths.count; k++)
        if (board->anchors[k] != GROUND && parts_needs(parts, board->anchors[k]))
            route_add_path(parts, board->origin, &board->board->paths.items[k], board->places[k]);
    for (size_t k = 0; k < board->board->pins.count; k++) {
        PinKind kind = board->board->pins.items[k].kind;
        if ((kind == PIN_POWER || kind == PIN_GROUND) && parts_needs(parts, board->pins[k]))
            parts_join_supplies(parts, board->origin, board->pins[k], board->planes[k]);
        if (kind == PIN_POWER && board->pins[k] == board->planes[k] && board->board->parts.count > 0 &&
            parts_needs(parts, board->pins[k]) && feeds_at(&parts->feeds, board->pins[k]) != FEED_NONE)
            warn_of_idle_supply(board, k);
    }
    return true;
}

/* Ground pins are on the plane that the paths run over, which is node 0. Power pins of one name share a
 * plane. */
static void name_pins(Board *board)
{
    Parts *parts = board->parts;
    Table planes = {};
    for (size_t k = 0; k < board->board->pins.count; k++) {
        const BoardPin *pin = &board->board->pins.items[k];
        board->pins[k] = parts_name_node(parts, board->origin, pin->name, "");
        if (pin->kind == PIN_POWER) {
            const char *signal = arena_lower(&parts->arena, pin->signal);
            if (!table_get(&planes, signal))
                table_put(&parts->arena, &planes, signal, &board->pins[k]);
            board->planes[k] = *(const Node *)table_get(&planes, signal);
        }
        if (pin->kind == PIN_POWER || pin->kind == PIN_GROUND) {
            parts_tie(parts, board->pins[k], board->planes[k]);
            parts_wire(parts, board->pins[k], board->planes[k]);
        }
    }
}

static Node place_of_step(const Board *board, const RouteStep *step)
{
    if (step->kind != STEP_NODE)
        return step->kind == STEP_PIN ? board_pin_node(board->board, board->pins, step->pin) : GROUND;
    const BoardPart *part = names_get(&board->board->designators, step->designator);
    const Mounted *mounted = &board->mounted[part - board->board->parts.items];
    if (mounted->part.board)
        return board_pin_node(mounted->part.board, mounted->pins, step->pin);
    const IbisPin *pin = names_get(&mounted->part.component->pin_names, step->pin);
    return mounted->pins[pin->index];
}

/* Whether a supply gets through a part that the path crosses is for that part to say. */
static void place_path(Board *board, size_t index)
{
    const Route *path = &board->board->paths.items[index];
    Node *places = board->places[index] = NEW_ARRAY(&board->parts->arena, Node, path->steps.count);
    for (size_t k = 0; k < path->steps.count; k++) {
        places[k] = place_of_step(board, &path->steps.items[k]);
        if (board->anchors[index] == GROUND)
            board->anchors[index] = places[k];
        parts_tie(board->parts, board->anchors[index], places[k]);
    }
    route_wire_path(board->parts, path, places);
}

/* Returns the node of each pin, or nullptr after an error. */
static const Node *add_board(Parts *parts, Origin origin, const IbisBoard *source, ComponentOptions *options)
{
    Arena *arena = &parts->arena, *names = &parts->netlist->arena;
    Board *board = NEW(arena, Board);
    *board = (Board){parts,
                     origin,
                     source,
                     NEW_ARRAY(arena, Node, source->pins.count),
                     NEW_ARRAY(arena, Node, source->pins.count),
                     NEW_ARRAY(arena, Mounted, source->parts.count),
                     NEW_ARRAY(arena, Node *, source->paths.count),
                     NEW_ARRAY(arena, Node, source->paths.count)};
    if (!parts_add(parts, (Part){origin, board, .expand = expand_board}))
        return nullptr;
    realism_check_board(parts->netlist->context, source);
    name_pins(board);
    for (size_t k = 0; k < source->parts.count; k++) {
        const BoardPart *part = &source->parts.items[k];
        Mounted *mounted = &board->mounted[k];
        Origin inner = {arena_format(names, "%s_%s", origin.name, arena_lower(arena, part->designator)),
                        origin.where, origin.multiplier};
        if (!ibis_board_open_part(parts->netlist->context, part, &mounted->part))
            return nullptr;
        mounted->pins = mounted->part.board ? add_board(parts, inner, mounted->part.board, options)
                                            : parts_add_component(parts, inner, mounted->part.file,
                                                                  mounted->part.component, options);
        if (!mounted->pins)
            return nullptr;
    }
    for (size_t k = 0; k < source->paths.count; k++)
        place_path(board, k);
    return board->pins;
}

bool parts_add_board(Parts *parts, Origin origin, const IbisBoard *board, ComponentOptions *options)
{
    return board_check_hierarchy(parts->netlist->context, board) && add_board(parts, origin, board, options);
}
