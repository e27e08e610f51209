#include "netlist/parts/hdl.h"

#include "parse/hdl/verilog/verilog.h"
#include "parse/hdl/vhdl/vhdl.h"

#include <math.h>

const HdlLibrary *hdl_library(Context *context, const SourceFile *file, bool is_vhdl)
{
    const char *kind = is_vhdl ? "vhdl" : "verilog";
    const HdlLibrary *library = context_recall(context, kind, &file, sizeof file);
    if (library)
        return library;
    library = is_vhdl ? vhdl_parse(context, file) : verilog_parse(context, file);
    if (library)
        context_remember(context, kind, &file, sizeof file, library);
    return library;
}

HdlActual hdl_actual(Arena *arena, const char *name, double number, const char *text, Location where)
{
    HdlExpression value = {text ? HDL_STRING : HDL_NUMBER, HDL_REAL, number, text ? text : "",
                           .where = where};
    return (HdlActual){name, arena_copy(arena, &value, 1, sizeof value), where};
}

bool netlist_add_module(Netlist *netlist, Origin origin, HdlRequest request, const Node *nodes)
{
    request.kelvin = netlist->temperature - ABSOLUTE_ZERO_CELSIUS;
    request.multiplier = origin.multiplier;
    request.where = origin.where;
    const HdlProgram *program = hdl_compile(netlist->context, &netlist->arena, &request);
    if (!program)
        return false;
    Node all[HDL_MOST_UNKNOWNS] = {GROUND};
    size_t count = 1;
    for (size_t k = 1; k < program->unknowns.count; k++) {
        const Unknown *unknown = &program->unknowns.items[k];
        if (unknown->kind == UNKNOWN_PORT)
            all[count++] = nodes[k - 1];
        else if (unknown->kind == UNKNOWN_NODE)
            all[count++] = netlist_inner_node(netlist, origin.name, unknown->name, origin.where);
    }
    netlist_add(netlist, PRIMITIVE_MODULE, origin, all, count)->model = program;
    return true;
}
