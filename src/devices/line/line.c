/* The transmission line, by the method of characteristics (Branin, Proc. IEEE 55(11), 1967): see
 * fit/line/line_fit.h for its equations. Vectors hold the two ends one after the other. */
#include "devices/common/builder.h"

#include "base/dense.h"
#include "base/pair.h"
#include "devices/common/lane_filter.h"
#include "fit/complex_matrix.h"
#include "models/line/line_model.h"

/* At DC a lossless line loses this much, which shares the current between lines in parallel. */
constexpr double DC_LOSS = 1e-11;

/* A thousandth of the shortest step: a line of no length is given this. */
constexpr double SHORTEST_DELAY = 1e-18;

/* A tighter tolerance tightens the fit too, until it nears the highest order. */
constexpr double MOST_FINENESS = 10.0;

/* The fit's allowances hold crosstalk to 0.1% between ends of up to about this, ten times a line's impedance.
 */
constexpr double PLAIN_END_OHMS = 500.0;

/* A step longer than a delay couples the ends: b = c + D a(other end). With u = 2 Yc * v that solves to
 * b = own * r + other * r(other end), where r = c + D u(other end). */
typedef struct {
    Operator through, own, other; /* D, (1 - D^2)^-1 and -(1 - D^2)^-1 D */
} Coupling;

typedef struct {
    const LineFit *fit;
    const LineModel *model;
    const Kernels *kernels;
    Arena *arena;
    size_t n, stride, paths;
    double multiplier;
    Variable *terminals;   /* [end][conductors, then the reference] */
    Variable static_waves; /* the first of the 2 n unknowns that hold b at the operating point */
    Operator to_current;
    Convolver *admittance, *before, *after;
    Delay *delay; /* a group per mode: [path through `before`, then through `after`][end that launched it] */
    const Coupling *couplings[VARIANTS];
    double *arrived, *incoming, *modal, *work; /* c, b and scratch */
} Line;

static inline const Variable *end_terminals(const Line *line, size_t end)
{
    return line->terminals + end * (line->n + 1);
}

/* Stamps `matrix` from the voltages of one end, or from n consecutive variables, to the currents of
 * another. */
static void stamp_currents(const Line *line, Stamps *stamps, size_t to_end, const Variable *from,
                           Variable reference, const double *matrix)
{
    const Variable *to = end_terminals(line, to_end);
    for (size_t i = 0; i < line->n; i++)
        for (size_t j = 0; j < line->n; j++)
            stamp_transfer(stamps, to[i], to[line->n], from[j], reference,
                           line->multiplier * matrix[i * line->n + j]);
}

static void stamp_ends(const Line *line, Stamps *stamps, const double *matrix, bool across)
{
    for (size_t end = 0; end < 2; end++) {
        const Variable *from = end_terminals(line, across ? 1 - end : end);
        stamp_currents(line, stamps, end, from, from[line->n], matrix);
    }
}

static double *scaled(Arena *arena, size_t n, const double *matrix, double factor, double added_to_diagonal)
{
    double *result = NEW_ARRAY(arena, double, n *n);
    for (size_t k = 0; k < n * n; k++)
        result[k] = factor * matrix[k] + (k % (n + 1) == 0 ? added_to_diagonal : 0.0);
    return result;
}

static double *propagation_at_dc(const Line *line)
{
    double *whole = rational_at_dc(line->arena, &line->fit->before);
    const double *after = line->after ? rational_at_dc(line->arena, &line->fit->after) : nullptr;
    for (size_t k = 0; after && k < line->n * line->n; k++)
        whole[k] += after[k];
    return whole;
}

/* i = Yc v - b, and b = H (2 Yc v - b) from the other end. */
static void stamp_static(const Line *line, Stamps *stamps)
{
    Arena *arena = line->arena;
    size_t n = line->n;
    const double *admittance = rational_at_dc(arena, &line->fit->admittance);
    const double *propagation =
        scaled(arena, n, propagation_at_dc(line), line->fit->end_conductance ? 1.0 : 1.0 - DC_LOSS, 0.0);
    const double *launch = dense_product(arena, n, propagation, admittance);
    stamp_ends(line, stamps, dense_product(arena, n, line->fit->to_current, admittance), false);
    Variable *waves = NEW_ARRAY(arena, Variable, 2 * n);
    for (size_t k = 0; k < 2 * n; k++)
        waves[k] = line->static_waves + (Variable)k;
    for (size_t end = 0; end < 2; end++) {
        const Variable *own = waves + end * n, *other = waves + (1 - end) * n,
                       *far = end_terminals(line, 1 - end);
        stamp_currents(line, stamps, end, own, 0, scaled(arena, n, line->fit->to_current, -1.0, 0.0));
        for (size_t i = 0; i < n; i++) {
            stamp(stamps, own[i], own[i], 1.0);
            for (size_t j = 0; j < n; j++) {
                stamp(stamps, own[i], other[j], propagation[i * n + j]);
                stamp_transfer(stamps, own[i], 0, far[j], far[n], -2.0 * launch[i * n + j]);
            }
        }
    }
}

SPECIALISED void read_voltages(const Line *line, size_t n, const double *x, double *voltages)
{
    for (size_t end = 0; end < 2; end++) {
        const Variable *terminals = line->terminals + end * (n + 1);
        double reference = x[terminals[n]];
        for (size_t k = 0; k < n; k++)
            voltages[end * padded(n) + k] = x[terminals[k]] - reference;
    }
}

static inline double *channel(const Line *line, double *channels, size_t mode, size_t path, size_t end)
{
    return &channels[(mode * line->paths + path) * 2 + end];
}

static void start(void *self, const double *x, bool from_operating_point)
{
    Line *line = self;
    size_t n = line->n;
    Operator admittance =
        operator_from_rows(line->arena, n, n, rational_at_dc(line->arena, &line->fit->admittance));
    Operator before = operator_from_rows(line->arena, n, n, rational_at_dc(line->arena, &line->fit->before));
    read_voltages(line, n, x, line->admittance->input);
    for (size_t end = 0; end < 2; end++) {
        double *launched = line->before->input + end * line->stride;
        line->kernels->multiply(&admittance, line->admittance->input + end * line->stride, nullptr, launched);
        for (size_t m = 0; from_operating_point && m < n; m++)
            launched[m] = 2.0 * launched[m] - x[line->static_waves + end * n + m];
        line->kernels->multiply(&before, launched, nullptr, line->work);
        for (size_t m = 0; m < n; m++) {
            *channel(line, line->delay->input, m, 0, end) = line->work[m];
            if (line->after)
                *channel(line, line->delay->input, m, 1, end) =
                    line->after->input[(1 - end) * line->stride + m] = launched[m];
        }
    }
    convolver_start(line->admittance);
    convolver_start(line->before);
    if (line->after)
        convolver_start(line->after);
    delay_start(line->delay);
}

/* Over a very long step a lossless line is a short, and needs the same loss as at DC. */
static double share_through(const Line *line, size_t mode, const Step *step)
{
    return smaller(delay_share(line->delay->delay[mode], step), 1.0 - DC_LOSS);
}

static double *through_matrix(const Line *line, const Step *step)
{
    size_t n = line->n;
    const double *before = convolver_rung(line->before, step)->direct_rows;
    const double *after = line->after ? convolver_rung(line->after, step)->direct_rows : nullptr;
    double *through = NEW_ARRAY(line->arena, double, n *n);
    for (size_t k = 0; k < n * n; k++)
        through[k] = share_through(line, k / n, step) * before[k] +
                     (after ? after[k] * share_through(line, k % n, step) : 0.0);
    return through;
}

static void stamp_step(void *self, const Step *step, Stamps *stamps)
{
    Line *line = self;
    Arena *arena = line->arena;
    size_t n = line->n;
    const double *admittance = convolver_rung(line->admittance, step)->direct_rows,
                 *to_current = line->fit->to_current;
    stamp_ends(line, stamps, dense_product(stamps->arena, n, to_current, admittance), false);
    if (step->length <= line->delay->delay[0])
        return;
    const double *through = through_matrix(line, step), *twice = dense_product(arena, n, through, through);
    const double *own = dense_inverse(arena, n, scaled(arena, n, twice, -1.0, 1.0));
    if (!own) /* only a line with gain comes here, and the step then fails instead of going on without it */
        own = scaled(arena, n, twice, NAN, NAN);
    const double *other = scaled(arena, n, dense_product(arena, n, own, through), -1.0, 0.0);
    const double *launch = scaled(arena, n, admittance, 2.0, 0.0);
    stamp_ends(line, stamps,
               dense_product(arena, n,
                             dense_product(arena, n, to_current, dense_product(arena, n, own, twice)),
                             launch),
               false);
    stamp_ends(line, stamps, dense_product(arena, n, dense_product(arena, n, to_current, other), launch),
               true);
    Coupling *coupling = NEW(arena, Coupling);
    *coupling = (Coupling){operator_from_rows(arena, n, n, through), operator_from_rows(arena, n, n, own),
                           operator_from_rows(arena, n, n, other)};
    line->couplings[step->variant] = coupling;
}

static double look_ahead(void *self, const Step *step)
{
    Line *line = self;
    return delay_look_ahead(line->delay, step) * step->per_volt;
}

/* b at both ends, when they are coupled, given Yc * v at both. */
static const double *couple_ends(const Line *line, const Coupling *coupling, const double *modal)
{
    size_t stride = line->stride;
    for (size_t end = 0; end < 2; end++) {
        double *sum = line->work + end * stride;
        apply_operator(line->kernels, &coupling->through, modal + (1 - end) * stride, nullptr, sum);
        for (size_t m = 0; m < line->n; m++)
            sum[m] = line->arrived[end * stride + m] + 2.0 * sum[m];
    }
    for (size_t end = 0; end < 2; end++) {
        double *incoming = line->incoming + end * stride;
        apply_operator(line->kernels, &coupling->own, line->work + end * stride, nullptr, incoming);
        apply_operator(line->kernels, &coupling->other, line->work + (1 - end) * stride, incoming, incoming);
    }
    return line->incoming;
}

/* What follows runs on every step, and is compiled again for a single conductor. */
typedef struct {
    size_t n, stride, paths;
} Shape;

#define SINGLE ((Shape){1, KERNEL_WIDTH, 1})

static inline Shape shape_of(const Line *line)
{
    return (Shape){line->n, line->stride, line->paths};
}

/* out = base + matrix * in, at both ends. */
SPECIALISED void apply_at_ends(const Line *line, Shape shape, const Operator *matrix, const double *in,
                               const double *base, double *out)
{
    for (size_t at = 0; at <= shape.stride; at += shape.stride) {
        if (shape.n == 1)
            out[at] = base ? base[at] + matrix->values[0] * in[at] : matrix->values[0] * in[at];
        else
            line->kernels->multiply(matrix, in + at, base ? base + at : nullptr, out + at);
    }
}

/* Between the delay's channels of one path and a vector, in which a wave is listed at the end that it
 * reaches. */
SPECIALISED void take_channels(Shape shape, const double *restrict channels, size_t path,
                               double *restrict waves)
{
    for (size_t m = 0; m < shape.n; m++) {
        waves[shape.stride + m] = channels[(m * shape.paths + path) * 2];
        waves[m] = channels[(m * shape.paths + path) * 2 + 1];
    }
}

/* The same, for a vector in which it is listed at the end that it leaves. */
SPECIALISED void give_channels(Shape shape, const double *restrict waves, size_t path,
                               double *restrict channels)
{
    for (size_t m = 0; m < shape.n; m++)
        pair_store(channels + (m * shape.paths + path) * 2, 2, (Pair){waves[m], waves[shape.stride + m]});
}

/* c: the part of b that is known before the step is solved. */
SPECIALISED void find_arrived(const Line *line, Shape shape, bool is_coupled)
{
    const Delay *delay = line->delay;
    double *arrived = line->arrived;
    take_channels(shape, delay->known, 0, arrived);
    for (size_t m = 0; is_coupled && m < shape.n; m++) {
        arrived[m] += delay->share[m] * line->before->history[shape.stride + m];
        arrived[shape.stride + m] += delay->share[m] * line->before->history[m];
    }
    if (shape.paths == 1)
        return;
    take_channels(shape, delay->known, 1, line->modal);
    apply_at_ends(line, shape, &line->after->rung->direct, line->modal, line->after->history, line->work);
    for (size_t k = 0; k < shape.stride + shape.n; k++)
        arrived[k] += line->work[k];
}

SPECIALISED void load_shaped(Line *line, Shape shape, const Step *step)
{
    convolver_advance(line->admittance, step);
    convolver_advance(line->before, step);
    if (shape.paths == 2)
        convolver_advance(line->after, step);
    const Coupling *coupling = line->couplings[step->variant];
    find_arrived(line, shape, coupling);
    const double *history = line->admittance->history;
    const double *incoming = coupling ? couple_ends(line, coupling, history) : line->arrived;
    for (size_t at = 0; at <= shape.stride; at += shape.stride)
        for (size_t m = at; m < at + shape.n; m++)
            line->modal[m] = incoming[m] - history[m];
    apply_at_ends(line, shape, &line->to_current, line->modal, nullptr, line->work);
    for (size_t end = 0; end < 2; end++) {
        const Variable *terminals = line->terminals + end * (shape.n + 1);
        const double *currents = line->work + end * shape.stride;
        for (size_t k = 0; k < shape.n; k++)
            step->rhs[terminals[k]] += currents[k];
        for (size_t k = 0; terminals[shape.n] != 0 && k < shape.n; k++)
            step->rhs[terminals[shape.n]] -= currents[k];
    }
}

static void load(void *self, const Step *step)
{
    Line *line = self;
    if (line->n == 1)
        load_shaped(line, SINGLE, step);
    else
        load_shaped(line, shape_of(line), step);
}

SPECIALISED void send_waves(const Line *line, Shape shape)
{
    const double *launched = line->before->next_input;
    apply_at_ends(line, shape, &line->before->rung->direct, launched, line->before->history, line->work);
    give_channels(shape, line->work, 0, line->delay->input);
    if (shape.paths == 2)
        give_channels(shape, launched, 1, line->delay->input);
}

SPECIALISED void launch_waves(const Line *line, Shape shape, const Step *step)
{
    double *voltages = line->admittance->next_input, *launched = line->before->next_input;
    read_voltages(line, shape.n, step->x, voltages);
    apply_at_ends(line, shape, &line->admittance->rung->direct, voltages, line->admittance->history,
                  line->modal);
    const Coupling *coupling = line->couplings[step->variant];
    const double *incoming = coupling ? couple_ends(line, coupling, line->modal) : line->arrived;
    for (size_t at = 0; at <= shape.stride; at += shape.stride)
        for (size_t m = at; m < at + shape.n; m++)
            launched[m] = 2.0 * line->modal[m] - incoming[m];
    send_waves(line, shape);
    if (shape.paths == 1)
        return;
    double *delayed = line->after->next_input;
    take_channels(shape, line->delay->known, 1, delayed);
    for (size_t m = 0; coupling && m < shape.n; m++) {
        delayed[m] += line->delay->share[m] * launched[shape.stride + m];
        delayed[shape.stride + m] += line->delay->share[m] * launched[m];
    }
}

/* The losses spread an edge out, so the wave that enters the delay may still be bending when the ends are
 * quiet. */
static double review(void *self, const Step *step)
{
    Line *line = self;
    if (line->n == 1)
        launch_waves(line, SINGLE, step);
    else
        launch_waves(line, shape_of(line), step);
    return line->before->bank.order > 0 ? delay_input_stray(line->delay, step) * step->per_volt : 0.0;
}

static void accept(void *self, const Step *step)
{
    Line *line = self;
    delay_accept(line->delay, step);
    convolver_accept(line->admittance);
    convolver_accept(line->before);
    if (line->after)
        convolver_accept(line->after);
}

static void take_linear_step(void *self, const Step *step)
{
    load(self, step);
    review(self, step);
}

static void send(void *self)
{
    send_waves(self, shape_of(self));
}

static FilterParts parts_of(void *self)
{
    Line *line = self;
    return (FilterParts){.convolvers = {line->admittance, line->before, line->after},
                         .delay = line->delay,
                         .variables = line->terminals,
                         .variable_count = 2 * (line->n + 1),
                         .checks_delay_input = line->before->bank.order > 0,
                         .respond = take_linear_step,
                         .send = line->n > 1 ? send : nullptr};
}

static LaneDevice widen(void *self, Circuit *wide)
{
    return (LaneDevice){&LANE_FILTER_HOOKS, lane_filter_create(wide, self, parts_of)};
}

/* Its slow poles are not revealed, since those of Yc and H cancel at the terminals. What is left is the tail
 * of the skin effect, which has one sign and so shows there. */
static void leap(void *self, Leap leap)
{
    delay_leap(((Line *)self)->delay, leap);
}

static void imitate(void *self, const void *other)
{
    Line *line = self;
    const Line *model = other;
    delay_imitate(line->delay, model->delay);
    convolver_imitate(line->admittance, model->admittance);
    convolver_imitate(line->before, model->before);
    convolver_imitate(line->after, model->after);
}

/* As at the operating point, i = Yc v - b and b = H (2 Yc v - b), but between the conductors themselves. */
static void respond(void *self, double complex s, ComplexStamps *stamps)
{
    const Line *line = self;
    size_t n = line->n;
    double complex *admittance = NEW_ARRAY(stamps->arena, double complex, 3 * n * n),
                   *propagation = admittance + n * n, *launch = propagation + n * n;
    if (!line_exact_response(&line->model->constants, line->model->length / (double)line->fit->pieces, s,
                             admittance, propagation))
        admittance[0] = NAN;
    complex_product(n, propagation, admittance, launch);
    for (size_t end = 0; end < 2; end++) {
        const Variable *at = end_terminals(line, end), *far = end_terminals(line, 1 - end);
        Variable own = line->static_waves + (Variable)(end * n),
                 other = line->static_waves + (Variable)((1 - end) * n);
        for (Variable i = 0; i < n; i++) {
            stamp_complex(stamps, at[i], at[n], own + i, 0, -line->multiplier);
            stamp_complex(stamps, own + i, 0, own + i, 0, 1.0);
            for (Variable j = 0; j < n; j++) {
                double stamped = line->fit->end_conductance ? line->fit->end_conductance[i * n + j] : 0.0;
                stamp_complex(stamps, at[i], at[n], at[j], at[n],
                              line->multiplier * (admittance[i * n + j] - stamped));
                stamp_complex(stamps, own + i, 0, other + j, 0, propagation[i * n + j]);
                stamp_complex(stamps, own + i, 0, far[j], far[n], -2.0 * launch[i * n + j]);
            }
        }
    }
}

static void add_piece(Builder *builder, const Primitive *primitive, const LineModel *model,
                      Variable *terminals)
{
    static const DeviceHooks hooks = {.start = start,
                                      .stamp_step = stamp_step,
                                      .look_ahead = look_ahead,
                                      .load = load,
                                      .respond = respond,
                                      .review = review,
                                      .accept = accept,
                                      .leap = leap,
                                      .imitate = imitate,
                                      .widen = widen};
    Circuit *circuit = builder->circuit;
    Arena *arena = builder->arena;
    const LineFit *fit = model->fit;
    size_t n = fit->modes, stride = padded(n), paths = fit->after.outputs ? 2 : 1;
    Line *line = NEW(arena, Line);
    *line = (Line){.fit = fit,
                   .model = model,
                   .kernels = circuit->kernels,
                   .arena = arena,
                   .n = n,
                   .stride = stride,
                   .paths = paths,
                   .multiplier = primitive->multiplier,
                   .terminals = terminals,
                   .static_waves = (Variable)circuit->variables.count,
                   .to_current = operator_from_rows(
                       arena, n, n, scaled(arena, n, fit->to_current, primitive->multiplier, 0.0)),
                   .admittance = convolver_create(circuit, &fit->admittance, 2),
                   .before = convolver_create(circuit, &fit->before, 2),
                   .after = paths == 2 ? convolver_create(circuit, &fit->after, 2) : nullptr,
                   .delay = delay_create(arena, n, 2 * paths, 2, fit->delay),
                   .arrived = arena_vector(arena, 2 * stride),
                   .incoming = arena_vector(arena, 2 * stride),
                   .modal = arena_vector(arena, 2 * stride),
                   .work = arena_vector(arena, 2 * stride)};
    for (size_t k = 0; k < 2 * n; k++)
        circuit_add_variable(circuit, VARIABLE_STATIC, primitive->name, primitive->where);
    for (size_t k = 0; k < 2 * (n + 1); k++)
        circuit_variable(circuit, terminals[k])->watched = true;
    circuit->memory = larger(circuit->memory, fit->delay[line->delay->slowest]);
    stamp_static(line, &circuit->static_conductance);
    if (fit->end_conductance)
        stamp_ends(line, &circuit->conductance, fit->end_conductance, false);
    circuit_add_device(circuit, (Device){.hooks = &hooks, .self = line});
}

/* A conductor that only large resistors hold is a capacitor to the circuit, and the errors in its crosstalk
 * grow with their size. */
static double fineness_of(Builder *builder, const Primitive *line)
{
    size_t n = ((const LineSpec *)line->model)->conductors;
    double tolerance = builder->analysis->tolerance,
           fineness = tolerance > 0.0 ? DEFAULT_TOLERANCE / tolerance : 1.0;
    for (size_t k = 0; k < n && n > 1; k++) {
        double ohms = smaller(builder_least_ohms(builder, line->nodes[k]),
                              builder_least_ohms(builder, line->nodes[n + 1 + k]));
        fineness = isfinite(ohms) ? larger(fineness, exp2(ceil(log2(ohms / PLAIN_END_OHMS)))) : fineness;
    }
    return clamp(fineness, 1.0, MOST_FINENESS);
}

static double length_of(const Primitive *line)
{
    const LineSpec *spec = line->model;
    return larger(line->value, SHORTEST_DELAY / sqrt(spec->matrix[RLGC_LO][0] * spec->matrix[RLGC_CO][0]));
}

static void order_model(Builder *builder, const Primitive *line, Orders *orders)
{
    line_model_order(orders, line->model, length_of(line), fineness_of(builder, line));
}

static bool build_line(Builder *builder, const Primitive *primitive)
{
    LineModel *model = NEW(builder->arena, LineModel);
    if (!line_model(builder->context, primitive->model, length_of(primitive), fineness_of(builder, primitive),
                    primitive->where, model))
        return false;
    const LineFit *fit = model->fit;
    /* The ends of all the pieces, in a row. Those inside have ground for their reference. */
    size_t per_end = fit->modes + 1, last = fit->pieces * per_end;
    Variable *terminals = NEW_ARRAY(builder->arena, Variable, last + per_end);
    for (size_t k = 0; k < last + per_end; k++) {
        if (k < per_end || k >= last)
            terminals[k] = builder_terminal(builder, primitive, k < per_end ? k : k - last + per_end);
        else if (k % per_end < fit->modes)
            terminals[k] = builder_inner_node(builder, primitive);
    }
    for (size_t piece = 0; piece < fit->pieces; piece++)
        add_piece(builder, primitive, model, terminals + piece * per_end);
    return true;
}

const DeviceKind line_device = {.order = order_model, .build = build_line};
