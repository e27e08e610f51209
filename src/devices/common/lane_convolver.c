#include "devices/common/lane_convolver.h"

#define UNROLLED _Pragma("GCC unroll 2")

LaneConvolver lane_convolver_create(Arena *arena, const Convolver *model)
{
    const Rational *rational = model->rational;
    size_t order = rational->poles.order, columns = rational->inputs * order, copies = model->bank.copies;
    Arena scratch = {};
    double *by_columns = NEW_ARRAY(&scratch, double, columns * rational->outputs);
    for (size_t i = 0; i < rational->outputs; i++)
        for (size_t j = 0; j < columns; j++)
            by_columns[j * rational->outputs + i] = rational->residues[i * columns + j];
    LaneConvolver wide = {.copies = copies,
                          .inputs = rational->inputs,
                          .outputs = rational->outputs,
                          .order = order,
                          .turning = model->bank.turning,
                          .state = lanes_create(arena, copies * columns),
                          .next_state = lanes_create(arena, copies * columns),
                          .residues = rational->residues,
                          .sums = lane_matrix_create(arena, rational->outputs, columns, by_columns),
                          .no_completion = arena_vector(arena, order),
                          .gains = arena_vector(arena, order)};
    arena_free(&scratch);
    return wide;
}

/* The lanes came by different steps, so their states change hands complete. */
void lane_convolver_board(LaneConvolver *wide, size_t lane, const Convolver *own, Lanes *input)
{
    wide->completion = wide->no_completion;
    for (size_t k = 0; k < wide->copies * wide->inputs; k++) {
        double value = input[k][lane] =
            own->input[k / wide->inputs * padded(wide->inputs) + k % wide->inputs];
        const double *states = own->bank.state + k * padded(wide->order);
        for (size_t pole = 0; pole < wide->order; pole++)
            wide->state[k * wide->order + pole][lane] = states[pole] + own->completion[pole] * value;
    }
}

void lane_convolver_alight(const LaneConvolver *wide, size_t lane, Convolver *own, const Lanes *input)
{
    own->completion = wide->no_completion;
    for (size_t k = 0; k < wide->copies * wide->inputs; k++) {
        double value = own->input[k / wide->inputs * padded(wide->inputs) + k % wide->inputs] =
            input[k][lane];
        double *states = (double *)own->bank.state + k * padded(wide->order);
        for (size_t pole = 0; pole < wide->order; pole++)
            states[pole] = wide->state[k * wide->order + pole][lane] + wide->completion[pole] * value;
    }
}

/* As pole_step() of the kernels. Most steps are as long as the two before them, and keep the gains. */
static void find_gains(LaneConvolver *wide)
{
    const PoleWeights *weights = wide->gains_weights = wide->weights;
    const double *completion = wide->gains_completion = wide->completion;
    for (size_t k = 0; k < wide->order; k += LANE_COUNT)
        *(Lanes *)(wide->gains + k) =
            *(const Lanes *)(weights->decay + k) * *(const Lanes *)(completion + k) +
            *(const Lanes *)(weights->from_old + k);
    for (size_t k = 0; k < wide->turning; k++)
        wide->gains[k] += weights->turn[k] * completion[k ^ 1];
}

/* The states of one input of each copy, `apart` from each other. With `residues`, adds their outputs to
 * `sums`.
 */
SPECIALISED void advance_states(const LaneConvolver *wide, size_t copies, size_t first, size_t apart,
                                const Lanes input[2], const double *residues, Lanes sums[2])
{
    const double *restrict decay = wide->weights->decay, *restrict turn = wide->weights->turn,
                           *restrict gains = wide->gains;
    const Lanes *state = wide->state + first;
    Lanes *next_state = wide->next_state + first;
    size_t k = 0, order = wide->order, turning = wide->turning;
    UNROLLED
    for (int turns = 1; turns >= 0; turns--) {
        UNROLLED
        for (; k < (turns ? turning : order); k++) {
            Lanes own_decay = lanes_splat(decay[k]), own_gain = lanes_splat(gains[k]),
                  own_turn = lanes_splat(turns ? turn[k] : 0.0),
                  residue = lanes_splat(residues ? residues[k] : 0.0);
            UNROLLED
            for (size_t copy = 0; copy < copies; copy++) {
                Lanes next = own_decay * state[copy * apart + k] + own_gain * input[copy];
                if (turns)
                    next += own_turn * state[copy * apart + (k ^ 1)];
                next_state[copy * apart + k] = next;
                if (residues)
                    sums[copy] += residue * next;
            }
        }
    }
}

SPECIALISED void advance(const LaneConvolver *wide, size_t copies, const Lanes *input, Lanes *history)
{
    size_t inputs = wide->inputs, apart = inputs * wide->order;
    if (inputs == 1 && wide->outputs == 1) {
        Lanes sums[2] = {};
        const double *residues = wide->residues;
        if (!residues)
            unreachable();
        advance_states(wide, copies, 0, apart, (Lanes[]){input[0], input[copies - 1]}, residues, sums);
        history[0] = sums[0];
        history[copies - 1] = sums[copies - 1];
        return;
    }
    for (size_t j = 0; j < inputs; j++)
        advance_states(wide, copies, j * wide->order, apart,
                       (Lanes[]){input[j], input[(copies - 1) * inputs + j]}, nullptr, nullptr);
    for (size_t copy = 0; copy < copies; copy++)
        lane_matrix_apply(&wide->sums, wide->next_state + copy * apart, history + copy * wide->outputs);
}

void lane_convolver_advance(LaneConvolver *wide, size_t variant, const Lanes *input, Lanes *history)
{
    wide->weights = wide->of_variant[variant];
    if (wide->order == 0)
        return;
    if (wide->weights != wide->gains_weights || wide->completion != wide->gains_completion)
        find_gains(wide);
    if (wide->copies == 2)
        advance(wide, 2, input, history);
    else
        advance(wide, 1, input, history);
}
