#include "netlist/flat/buffer.h"

#include "base/maths.h"

const char *const SPEED_NAMES[] = {"typ", "min", "max", "fast", "slow", nullptr};

Thresholds default_thresholds(bool is_ecl)
{
    return is_ecl ? (Thresholds){-1.475, -1.165} : (Thresholds){0.8, 2.0};
}

BufferSpec buffer_spec_default(const IbisModel *model, Speed speed)
{
    return (BufferSpec){.model = model,
                        .traits = model->type->traits,
                        .speed = speed,
                        .edges = {{.most_waveforms = 2}, {.most_waveforms = 2}},
                        .current_scale = {1.0, 1.0, 1.0, 1.0}};
}

Corner speed_corner(Speed speed)
{
    return speed == SPEED_TYP                          ? CORNER_TYP
           : speed == SPEED_MIN || speed == SPEED_SLOW ? CORNER_MIN
                                                       : CORNER_MAX;
}

double sized_value(const double values[CORNERS], Speed speed)
{
    if (speed != SPEED_FAST && speed != SPEED_SLOW)
        return values[speed_corner(speed)];
    double chosen = values[CORNER_TYP];
    for (size_t k = 0; k < CORNERS; k++)
        if (speed == SPEED_FAST ? fabs(values[k]) < fabs(chosen) : fabs(values[k]) > fabs(chosen))
            chosen = values[k];
    return chosen;
}

/* C_comp's columns are ordered by size, unless they are from [C Comp Corner]. */
static double capacitance_at(const IbisModel *model, Range range, Speed speed)
{
    return range.given && !model->c_comp_by_corner ? sized_value(range.at, speed)
                                                   : range_or(range, speed_corner(speed), 0.0);
}

double buffer_rail_capacitance(const IbisModel *model, Rail rail, Speed speed)
{
    return capacitance_at(model, model->c_comp_split[rail], speed);
}

double buffer_split_capacitance(const IbisModel *model, Speed speed)
{
    double total = 0.0;
    for (Rail rail = 0; rail < RAILS; rail++)
        total += buffer_rail_capacitance(model, rail, speed);
    return total;
}

double buffer_capacitance(const IbisModel *model, Speed speed)
{
    double split = buffer_split_capacitance(model, speed);
    return split > 0.0 ? split : capacitance_at(model, model->c_comp, speed);
}
