#include "devices/structures.h"

#include "base/maths.h"

/* A current that is the product of two tables is nearly linear over this many volts. */
static const double MODULATED_REACH = 2e-4;

static inline const IvSegment *seek(const IvSegment **cursor, double voltage, double *reach)
{
    const IvSegment *segment = *cursor = iv_seek(*cursor, voltage);
    *reach = smaller(*reach, smaller(voltage - segment->start, segment[1].start - voltage));
    return segment;
}

/* The usual case: ideal rails at their nominal voltages. */
static double evaluate_pad(void *self, const Step *step, double *current, double *slope)
{
    Structures *structures = self;
    double pad = step->x[structures->terminals[0]], reach = INFINITY, total = 0.0, total_slope = 0.0;
    for (size_t k = 0; k < structures->branch_count; k++) {
        Branch *branch = &structures->branches[k];
        double voltage = pad - step->x[branch->rail];
        const IvSegment *segment = seek(&branch->segment, voltage, &reach);
        double conductance = branch->gain * segment->slope;
        total += branch->gain * segment->offset + conductance * voltage;
        total_slope += conductance;
    }
    *current = total;
    *slope = total_slope;
    return reach;
}

static double evaluate_with_rails(void *self, const Step *step, double *current, double *slope)
{
    Structures *structures = self;
    size_t n = structures->terminal_count;
    double pad = step->x[structures->terminals[0]], reach = INFINITY;
    memset(current, 0, n * sizeof *current);
    memset(slope, 0, n * n * sizeof *slope);
    for (size_t k = 0; k < structures->branch_count; k++) {
        Branch *branch = &structures->branches[k];
        size_t rail = branch->terminal;
        double rail_volts = step->x[branch->rail], voltage = pad - rail_volts - branch->shift;
        const IvSegment *segment = seek(&branch->segment, voltage, &reach);
        double by_pad = branch->gain * segment->slope, by_rail = -by_pad;
        double flow = branch->gain * segment->offset + by_pad * voltage;
        if (branch->modulation) {
            const IvSegment *piece = branch->modulation = iv_seek(branch->modulation, rail_volts);
            double factor = piece->offset + piece->slope * rail_volts;
            by_rail = factor * by_rail + piece->slope * flow;
            by_pad *= factor;
            flow *= factor;
            reach = rail ? smaller(reach, MODULATED_REACH) : reach;
        }
        current[0] += flow;
        slope[0] += by_pad;
        if (rail == 0)
            continue;
        current[rail] -= flow;
        slope[rail] += by_rail;
        slope[rail * n] -= by_pad;
        slope[rail * n + rail] -= by_rail;
    }
    return n > 1 ? 0.5 * reach : reach;
}

static size_t find_terminal(Structures *structures, Variable rail)
{
    for (size_t k = 1; k < structures->terminal_count; k++)
        if (structures->terminals[k] == rail)
            return k;
    structures->terminals[structures->terminal_count] = rail;
    return structures->terminal_count++;
}

void structures_init(Structures *structures, Builder *builder, const Primitive *buffer,
                     const BufferStatics *statics)
{
    const BufferSpec *spec = buffer->model;
    *structures = (Structures){{builder_terminal(builder, buffer, BUFFER_PAD)}, 1};
    for (Rail rail = 0; rail < RAILS; rail++) {
        if (!statics->tables[rail].segments)
            continue;
        Variable variable = builder_terminal(builder, buffer, rail);
        VariableInfo *info = circuit_variable(builder->circuit, variable);
        double scale = spec->current_scale[rail] * buffer->multiplier;
        double nominal = ibis_rail_voltage(spec->model, rail, speed_corner(spec->speed));
        bool is_nominal = info->kind == VARIABLE_CONSTANT && info->value == nominal;
        info->watched = true;
        structures->of_rail[rail] = &structures->branches[structures->branch_count++];
        *structures->of_rail[rail] =
            (Branch){statics->tables[rail].segments,
                     variable,
                     circuit_is_known(builder->circuit, variable) ? 0 : find_terminal(structures, variable),
                     scale,
                     scale,
                     statics->rail_volts[rail] - nominal,
                     is_nominal ? NULL : statics->modulation[rail].segments};
    }
}

void structures_add_device(Structures *structures, Builder *builder, bool will_shift)
{
    static const DeviceHooks none = {0}, plain = {.evaluate = evaluate_pad},
                             general = {.evaluate = evaluate_with_rails};
    bool is_plain = structures->terminal_count == 1 && !will_shift;
    for (size_t k = 0; k < structures->branch_count; k++)
        is_plain &= structures->branches[k].shift == 0.0 && !structures->branches[k].modulation;
    circuit_add_device(builder->circuit,
                       (Device){structures->branch_count == 0 ? &none
                                : is_plain                    ? &plain
                                                              : &general,
                                structures, structures->terminals, structures->terminal_count});
}
