#include "analysis/judge/measures/signal_eye.h"

#include "base/maths.h"
#include "base/union_find.h"
#include "netlist/flat/stimulus.h"
#include "netlist/flat/traits.h"

/* A resistor of no ohms, as .connect makes, or a source of no volts, as measures a current. */
static bool is_short(const Primitive *primitive)
{
    const Stimulus *stimulus = primitive->kind == PRIMITIVE_VOLTAGE_SOURCE ? primitive->model : nullptr;
    return stimulus ? stimulus->kind == STIMULUS_CONSTANT && stimulus->dc == 0.0
                    : primitive->kind == PRIMITIVE_RESISTOR && primitive->value == 0.0;
}

/* Whether the signal is v(plus) - v(minus). `places` are the sets of nodes that are shorted together. */
static bool is_difference(const Signal *signal, uint32_t *places, Node plus, Node minus)
{
    double weights[2] = {};
    FOR_EACH (const SignalTerm, term, signal->terms) {
        uint32_t place = term->element ? UINT32_MAX : sets_find(places, term->node);
        if (place == sets_find(places, GROUND))
            continue;
        if (place != sets_find(places, plus) && place != sets_find(places, minus))
            return false;
        weights[place != sets_find(places, plus)] += term->weight;
    }
    return signal->offset == 0.0 && weights[0] == 1.0 && weights[1] == (minus == GROUND ? 0.0 : -1.0);
}

/* The thresholds of a pair lie either side of zero, so its difference may be taken either way. */
static bool is_input_of(const Signal *signal, uint32_t *places, const BufferSite *site)
{
    const BufferSite *other = site->inverting;
    const Node ends[][2] = {{site->pad, other ? other->pad : GROUND},
                            {site->pin, other ? other->pin : GROUND}};
    for (size_t k = 0; k < COUNT_OF(ends); k++)
        if (is_difference(signal, places, ends[k][0], ends[k][1]) ||
            (other && is_difference(signal, places, ends[k][1], ends[k][0])))
            return true;
    return false;
}

static const ReceiverResult *signal_receiver(const Netlist *netlist, const Results *preview, size_t signal)
{
    FOR_EACH (const ReceiverResult, receiver, preview->receivers)
        if (receiver->signal == signal)
            return receiver;
    Arena scratch = {};
    uint32_t *places = sets_create(&scratch, netlist->nodes.count);
    FOR_EACH (Primitive *const, primitive, netlist->primitives)
        if (is_short(*primitive))
            sets_join(places, (*primitive)->nodes[0], (*primitive)->nodes[1]);
    const ReceiverResult *found = nullptr;
    FOR_EACH (const ReceiverResult, receiver, preview->receivers)
        if (!found &&
            is_input_of(&netlist->signals.items[signal], places, netlist->sites.items[receiver->site]))
            found = receiver;
    arena_free(&scratch);
    return found;
}

size_t eye_settings_complete(const Netlist *netlist, const Results *preview, size_t signal,
                             EyeSettings *settings)
{
    const ReceiverResult *receiver =
        signal == NO_SIGNAL ? nullptr : signal_receiver(netlist, preview, signal);
    double middle = receiver ? 0.5 * (receiver->low_threshold + receiver->high_threshold) : NAN;
    if (!settings->has_threshold && receiver && !isnan(middle)) {
        settings->has_threshold = true;
        settings->threshold = middle;
        signal = netlist->sites.items[receiver->site]->shift.gain != 0.0 ? receiver->signal : signal;
    }
    if (settings->bit_time == 0.0)
        settings->bit_time =
            receiver && receiver->bit_time > 0.0 ? receiver->bit_time : netlist_bit_time(netlist);
    return signal;
}
