/* The signal nets of a board, as primitives. */
#include "netlist/flat/slew_limit.h"
#include "netlist/parts/pcb/mounted.h"
#include "netlist/parts/pcb/runs.h"

/* An edge this much faster than was planned for has about four times the error: see docs/accuracy.md. */
constexpr double TOO_FAST = 0.5;

/* Less than this is within what the rest of the coupling's model holds. */
constexpr double NOTABLE_WEAKENING = 0.8;

static const Node *name_nodes(const MountedPcb *board, const NetModel *model)
{
    Parts *parts = board->parts;
    Netlist *netlist = parts->netlist;
    const PcbNet *net = &board->pcb->nets.items[model->net];
    Node *nodes = NEW_ARRAY(&parts->arena, Node, model->nodes.count);
    for (size_t k = 0; k < net->pads.count; k++) {
        Node pad = board->pads[net->pads.items[k]], *node = &nodes[model->pad_nodes[k]];
        *node = *node == GROUND ? pad : *node;
        parts_join_supplies(parts, board->origin, *node, pad);
    }
    for (size_t k = 0; k < model->nodes.count; k++) {
        if (nodes[k] == GROUND)
            nodes[k] = netlist_inner_node(netlist, netlist->nodes.items[nodes[0]].name, "track",
                                          board->origin.where);
        netlist->nodes.items[nodes[k]].may_float = true;
        if (model->nodes.items[k].capacitance > 0.0)
            netlist_add_branch(netlist, PRIMITIVE_CAPACITOR, board->origin, nodes[k], GROUND,
                               model->nodes.items[k].capacitance);
    }
    return nodes;
}

/* Warns after the run if an edge was too fast for the circuit. */
static void watch_edges(const MountedPcb *board)
{
    Netlist *netlist = board->parts->netlist;
    ARRAY(Node) watched = {};
    for (size_t k = 0; k < board->pcb->pads.count; k++) {
        const MountedNet *net = &board->nets[board->pcb->pads.items[k].net];
        if (net->is_used && net->kind == PCB_SIGNAL)
            PUSH(&board->parts->arena, &watched, board->pads[k]);
    }
    SlewLimit limit = {.least_time = TOO_FAST * board->options.edge,
                       .is_driven = NEW_ARRAY(&netlist->arena, bool, watched.count),
                       .source = "half of the board's edge",
                       .remedy = "give the .board that time as edge=, so that it is cut finely enough"};
    if (watched.count > 0)
        netlist_add(netlist, PRIMITIVE_SLEW_MONITOR, board->origin, watched.items, watched.count)->model =
            arena_copy(&netlist->arena, &limit, 1, sizeof limit);
}

static bool is_too_large(const MountedPcb *board, const NetModel *model, const Cells *cells)
{
    enum { MOST_CELLS = LIMIT_ELEMENTS / 8 };
    if ((double)cells->cells.count + 3.0 * net_model_figures(model).delay / cells->edge <= MOST_CELLS)
        return false;
    return !report_error(board->diagnostics, board->origin.where,
                         "the nets in use are too long for edge=%g: they would have more than %d cells",
                         cells->edge, MOST_CELLS);
}

bool mounted_add_copper(const MountedPcb *board)
{
    Arena *arena = &board->parts->arena;
    const Pcb *pcb = board->pcb;
    Cells cells = {arena, board->parts->netlist, board->origin, board->options.edge};
    const size_t **slice_cells = NEW_ARRAY(arena, const size_t *, pcb->nets.count);
    for (size_t net = 1; net < pcb->nets.count; net++) {
        if (!board->nets[net].is_built)
            continue;
        const NetModel *model = layout_net(board->layout, net);
        if (!model || (board->options.has_coupling && !layout_coupling(board->layout, net)) ||
            is_too_large(board, model, &cells))
            return false;
        if (board->nets[net].is_used)
            net_model_warn(board->diagnostics, model);
        slice_cells[net] = cells_add_net(&cells, model, name_nodes(board, model));
    }
    if (board->options.has_coupling)
        cells_couple(&cells, board->layout, slice_cells);
    if (board->options.has_coupling && cells.least_kept < NOTABLE_WEAKENING)
        report_warning(
            board->diagnostics, board->origin.where,
            "some tracks are so much closer to each other than to a plane that only %.0f%% of their "
            "coupling is simulated",
            100.0 * cells.least_kept);
    runs_build(&cells);
    watch_edges(board);
    return true;
}
