#include "devices/common/meetings.h"

#include "netlist/flat/buffer.h"

const Meeting *survey_nodes(const Netlist *netlist, Arena *arena)
{
    enum { NEEDED = 3 }; /* more uses than a node that can go has */
    Meeting *meetings = NEW_ARRAY(arena, Meeting, netlist->nodes.count);
    FOR_EACH (Primitive *const, entry, netlist->primitives)
        for (size_t k = 0; k < (*entry)->node_count; k++) {
            Meeting *meeting = &meetings[(*entry)->nodes[k]];
            meeting->uses++;
            if ((*entry)->kind == PRIMITIVE_RESISTOR && !(*entry)->current_is_read)
                meeting->resistor = *entry;
            if ((*entry)->kind == PRIMITIVE_INDUCTOR)
                meeting->inductor = *entry;
        }
    FOR_EACH (const Signal, signal, netlist->signals)
        FOR_EACH (const SignalTerm, term, signal->terms)
            meetings[term->node].uses += NEEDED;
    FOR_EACH (const NodeVoltage, initial, netlist->initial_voltages)
        meetings[initial->node].uses += NEEDED;
    FOR_EACH (BufferSite *const, site, netlist->sites)
        meetings[(*site)->pin].uses += NEEDED;
    meetings[GROUND].uses += NEEDED;
    return meetings;
}
