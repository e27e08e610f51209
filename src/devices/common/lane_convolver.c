#include "devices/common/lane_convolver.h"

#define UNROLLED _Pragma("GCC unroll 2")

LaneConvolver lane_convolver_create(Arena *arena, const Convolver *model)
{
    const Rational *rational = model->rational;
    size_t poles = rational->poles.order, order = poles + poles % 2, columns = rational->inputs * order,
           copies = model->bank.copies;
    double *by_columns = NEW_ARRAY(arena, double, columns * rational->outputs);
    for (size_t i = 0; i < rational->outputs; i++)
        for (size_t j = 0; j < rational->inputs * poles; j++)
            by_columns[(j / poles * order + j % poles) * rational->outputs + i] =
                rational->residues[i * rational->inputs * poles + j];
    return (LaneConvolver){.copies = copies,
                           .inputs = rational->inputs,
                           .outputs = rational->outputs,
                           .order = order,
                           .turning = model->bank.turning,
                           .state = lanes_create(arena, copies * columns),
                           .next_state = lanes_create(arena, copies * columns),
                           .residues = by_columns,
                           .sums = lane_matrix_create_whole(arena, rational->outputs, columns, by_columns),
                           .no_completion = arena_vector(arena, order),
                           .gains = arena_vector(arena, order)};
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

/* The states of one input of each copy, `apart` from each other, two poles at a time. With `residues`, adds
 * their outputs to `sums`: [copy][pole of the two]. */
SPECIALISED void advance_states(const LaneConvolver *wide, size_t copies, size_t first, size_t apart,
                                const Lanes input[2], const double *residues, Lanes sums[2][2])
{
    const double *restrict decay = wide->weights->decay, *restrict turn = wide->weights->turn,
                           *restrict gains = wide->gains;
    const Lanes *restrict state = wide->state + first;
    Lanes *restrict next_state = wide->next_state + first;
    size_t pair = 0, order = wide->order, turning = wide->turning;
    UNROLLED
    for (int turns = 1; turns >= 0; turns--)
        for (; pair < (turns ? turning : order); pair += 2) {
            UNROLLED
            for (size_t k = 0; k < 2; k++) {
                UNROLLED
                for (size_t copy = 0; copy < copies; copy++) {
                    const Lanes *own = state + copy * apart + pair;
                    Lanes next = decay[pair + k] * own[k] + gains[pair + k] * input[copy];
                    if (turns)
                        next += turn[pair + k] * own[1 - k];
                    next_state[copy * apart + pair + k] = next;
                    if (residues)
                        sums[copy][k] += residues[pair + k] * next;
                }
            }
        }
}

SPECIALISED void advance(const LaneConvolver *wide, size_t copies, const Lanes *input, Lanes *history)
{
    size_t inputs = wide->inputs, apart = inputs * wide->order;
    if (inputs == 1 && wide->outputs == 1) {
        Lanes sums[2][2] = {};
        const double *residues = wide->residues;
        if (!residues)
            unreachable();
        advance_states(wide, copies, 0, apart, (Lanes[]){input[0], input[copies - 1]}, residues, sums);
        history[0] = sums[0][0] + sums[0][1];
        history[copies - 1] = sums[copies - 1][0] + sums[copies - 1][1];
        return;
    }
    for (size_t j = 0; j < inputs; j++)
        advance_states(wide, copies, j * wide->order, apart,
                       (Lanes[]){input[j], input[(copies - 1) * inputs + j]}, nullptr, nullptr);
    if (copies == 2)
        lane_matrix_apply_twice(&wide->sums, (const Lanes *[]){wide->next_state, wide->next_state + apart},
                                (Lanes *[]){history, history + wide->outputs});
    else
        lane_matrix_apply(&wide->sums, wide->next_state, history);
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
