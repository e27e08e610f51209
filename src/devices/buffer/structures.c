#include "devices/buffer/structures.h"

#include "base/maths.h"
#include "devices/buffer/lane_pad.h"

#include <assert.h>

/* A current that is the product of two tables is nearly linear over this many volts: the term left out is
 * the square of this over about a volt squared, under a ten-millionth of the current. */
constexpr double MODULATED_REACH = 2e-4;

/* The time constant that tells a supply's level from its noise: longer than an edge, and than the period
 * with which a package's nanohenries ring on a die's hundreds of picofarads. */
constexpr double STEADY_SECONDS = 10e-9;

static inline const IvSegment *seek(const IvSegment **cursor, double voltage, double *reach)
{
    const IvSegment *segment = *cursor;
    double room = smaller(voltage - segment->start, segment[1].start - voltage);
    if (room < 0.0) {
        segment = *cursor = iv_seek(segment, voltage);
        room = smaller(voltage - segment->start, segment[1].start - voltage);
    }
    *reach = smaller(*reach, room);
    return segment;
}

/* The usual case: ideal rails at their nominal voltages. */
static double evaluate_pad(void *self, const Step *step, double *current, double *slope)
{
    Structures *structures = self;
    double pad = step->x[structures->terminals[0]], reach = INFINITY, total = 0.0, total_slope = 0.0;
    const double *x = step->x;
    Branch *branch = structures->branches, *end = branch + structures->branch_count;
    do {
        double gain = branch->gain;
        const IvSegment **cursor = branch->segment;
        if (!(gain > 0.0)) {
            if (gain == 0.0)
                continue;
            cursor++;
        }
        double voltage = pad - x[branch->rail];
        const IvSegment *segment = seek(cursor, voltage, &reach);
        total += gain * (segment->offset + segment->slope * voltage);
        total_slope += gain * segment->slope;
    } while (++branch < end);
    *current = total;
    *slope = total_slope;
    return reach;
}

/* A branch's current grows by `conductance` for each volt at one terminal. */
static inline void add_slope(double *slope, size_t n, const Branch *branch, size_t terminal,
                             double conductance)
{
    slope[terminal] += conductance;
    if (branch->terminal != 0)
        slope[branch->terminal * n + terminal] -= conductance;
}

/* The factor of a transistor's current, from how far its rail is off its nominal voltage. What the two rails
 * do together is left out, since that changes no voltage inside the buffer. */
static double modulate(const Structures *structures, Branch *branch, const double *x, double flow,
                       double *slope)
{
    bool is_pulldown = branch == structures->of_rail[RAIL_PULLDOWN];
    const Supply *own = &structures->supplies[is_pulldown], *other = &structures->supplies[!is_pulldown];
    double offset = x[own->rail] - own->nominal, other_offset = x[other->rail] - other->nominal;
    double common = clamp(other_offset, smaller(offset, 0.0), larger(offset, 0.0));
    const IvSegment *piece = branch->modulation = iv_seek(branch->modulation, offset - common);
    if (common != offset && own->terminal != 0)
        add_slope(slope, structures->terminal_count, branch, own->terminal, flow * piece->slope);
    if (common != offset && common == other_offset && other->terminal != 0)
        add_slope(slope, structures->terminal_count, branch, other->terminal, -flow * piece->slope);
    return piece->offset + piece->slope * (offset - common);
}

/* current: [terminal_count], out. slope: [terminal_count][terminal_count], out. */
static double evaluate_with_rails(void *self, const Step *step, double *current, double *slope)
{
    Structures *structures = self;
    size_t n = structures->terminal_count;
    double pad = step->x[structures->terminals[0]], reach = INFINITY;
    memset(current, 0, n * sizeof *current);
    memset(slope, 0, n * n * sizeof *slope);
    for (size_t k = 0; k < structures->branch_count; k++) {
        Branch *branch = &structures->branches[k];
        /* A negative coefficient stands for charge that moves inside the buffer. As a negative resistance in
         * series with a supply's inductance it would run away, so it sees only the slow part of a rail that
         * can move. */
        bool sees_rail = branch->terminal != 0 && branch->gain >= 0.0;
        double rail = branch->terminal == 0 || sees_rail ? step->x[branch->rail] : branch->steady;
        double voltage = pad - rail - branch->shift;
        const IvSegment *segment = seek(&branch->segment[branch->gain < 0.0], voltage, &reach);
        double conductance = branch->gain * segment->slope,
               flow = branch->gain * segment->offset + conductance * voltage;
        if (branch->modulation && branch->gain != 0.0 && (sees_rail || branch->terminal == 0)) {
            double factor = modulate(structures, branch, step->x, flow, slope);
            conductance *= factor;
            flow *= factor;
            reach = n > 1 ? smaller(reach, MODULATED_REACH) : reach;
        }
        current[0] += flow;
        add_slope(slope, n, branch, 0, conductance);
        if (branch->terminal != 0)
            current[branch->terminal] -= flow;
        if (sees_rail)
            add_slope(slope, n, branch, branch->terminal, -conductance);
    }
    return n > 1 ? 0.5 * reach : reach;
}

static void follow_rails(Structures *structures, const double *x, double share)
{
    for (Branch *branch = structures->branches; branch < structures->branches + structures->branch_count;
         branch++)
        branch->steady += share * (x[branch->rail] - branch->steady);
}

static void start(void *self, const double *x, bool from_operating_point)
{
    follow_rails(self, x, from_operating_point);
}

static void accept(void *self, const Step *step)
{
    follow_rails(self, step->x, step->length / (step->length + STEADY_SECONDS));
}

static LaneDevice widen(void *self, Circuit *wide)
{
    return lane_pad_create(wide->arena, self);
}

static size_t find_terminal(Structures *structures, Circuit *circuit, Variable rail)
{
    circuit_variable(circuit, rail)->watched = true;
    if (circuit_is_known(circuit, rail))
        return 0;
    for (size_t k = 1; k < structures->terminal_count; k++)
        if (structures->terminals[k] == rail)
            return k;
    assert(structures->terminal_count < COUNT_OF(structures->terminals));
    structures->terminals[structures->terminal_count] = rail;
    return structures->terminal_count++;
}

static void add_modulation(Structures *structures, Builder *builder, const Primitive *buffer,
                           const BufferStatics *statics, Rail rail)
{
    const BufferSpec *spec = buffer->model;
    for (Rail k = 0; k < (Rail)TRANSISTORS; k++) {
        Variable variable = builder_terminal(builder, buffer, k);
        structures->supplies[k] = (Supply){variable, find_terminal(structures, builder->circuit, variable),
                                           ibis_rail_voltage(spec->model, k, speed_corner(spec->speed))};
    }
    const VariableInfo *info = circuit_variable(builder->circuit, structures->supplies[rail].rail);
    if (info->kind != VARIABLE_CONSTANT || info->value != structures->supplies[rail].nominal)
        structures->of_rail[rail]->modulation = statics->modulation[rail].segments;
}

void structures_init(Structures *structures, Builder *builder, const Primitive *buffer,
                     const BufferStatics *statics)
{
    const BufferSpec *spec = buffer->model;
    *structures =
        (Structures){.terminals = {builder_terminal(builder, buffer, BUFFER_PAD)}, .terminal_count = 1};
    for (Rail rail = 0; rail < RAILS; rail++) {
        if (!statics->tables[rail].segments)
            continue;
        Variable variable = builder_terminal(builder, buffer, rail);
        double scale = spec->current_scale[rail] * buffer->multiplier;
        double nominal = ibis_rail_voltage(spec->model, rail, speed_corner(spec->speed));
        structures->of_rail[rail] = &structures->branches[structures->branch_count++];
        const IvSegment *table = statics->tables[rail].segments, *negated = statics->negated[rail].segments;
        *structures->of_rail[rail] =
            (Branch){.segment = {table, negated ? negated : table},
                     .rail = variable,
                     .terminal = find_terminal(structures, builder->circuit, variable),
                     .scale = scale,
                     .gain = scale,
                     .shift = statics->rail_volts[rail] - nominal,
                     .steady = nominal};
        if (statics->modulation[rail].segments)
            add_modulation(structures, builder, buffer, statics, rail);
    }
}

static bool is_fixed(const Branch *branch, const Circuit *circuit)
{
    return branch && branch->gain > 0.0 && branch->shift == 0.0 && !branch->modulation &&
           circuit_variable(circuit, branch->rail)->kind == VARIABLE_CONSTANT;
}

void structures_merge_clamps(Structures *structures, Builder *builder)
{
    const Circuit *circuit = builder->circuit;
    Branch *power = structures->of_rail[RAIL_POWER_CLAMP];
    const Branch *ground = structures->of_rail[RAIL_GROUND_CLAMP];
    if (!is_fixed(power, circuit) || !is_fixed(ground, circuit) || power->gain != ground->gain)
        return;
    struct {
        IvTable power, ground;
        double volts;
    } key = {{power->segment[0]},
             {ground->segment[0]},
             circuit_variable(circuit, ground->rail)->value - circuit_variable(circuit, power->rail)->value};
    Context *context = builder->context;
    const IvSegment *sum = context_recall(context, "clamps", &key, sizeof key);
    if (!sum) {
        Arena scratch = {};
        sum = iv_table_sum(&context->arena, key.power, iv_table_shifted(&scratch, key.ground, key.volts))
                  .segments;
        context_remember(context, "clamps", &key, sizeof key, sum);
        arena_free(&scratch);
    }
    power->segment[0] = power->segment[1] = sum;
    structures->of_rail[RAIL_GROUND_CLAMP] = nullptr; /* it is the last branch */
    structures->branch_count--;
}

void structures_add_device(Structures *structures, Builder *builder, bool will_shift)
{
    static const DeviceHooks none = {}, plain = {.evaluate = evaluate_pad, .widen = widen},
                             general = {.start = start,
                                        .evaluate = evaluate_with_rails,
                                        .accept = accept,
                                        .leap = leap_freely};
    bool is_plain = structures->terminal_count == 1 && !will_shift;
    for (size_t k = 0; k < structures->branch_count; k++)
        is_plain &= structures->branches[k].shift == 0.0 && !structures->branches[k].modulation;
    circuit_add_device(builder->circuit,
                       (Device){structures->branch_count == 0 ? &none
                                : is_plain                    ? &plain
                                                              : &general,
                                structures, structures->terminals, structures->terminal_count});
}
