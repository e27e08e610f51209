/* The poles of a Convolver, in all the lanes of a convoy. Its inputs and outputs are not padded. */
#pragma once

#include "devices/common/convolver.h"
#include "solver/lane_matrix.h"

typedef struct {
    size_t copies, inputs, outputs;
    size_t order, turning;     /* as in PoleBank, but the order is only made even */
    Lanes *state, *next_state; /* [copy][input][order] */
    const double *residues;    /* [order], for one input and one output */
    LaneMatrix sums;           /* else: of one copy's states */
    const double *completion, *no_completion;
    const PoleWeights *weights, *of_variant[VARIANTS];
    double *gains; /* [order]: of the input, for the `completion` and `weights` in the next two members */
    const double *gains_completion;
    const PoleWeights *gains_weights;
} LaneConvolver;

LaneConvolver lane_convolver_create(Arena *arena, const Convolver *model);

/* Take the state of one lane's convolver, and give it back. input: [copy][input], the last accepted. */
void lane_convolver_board(LaneConvolver *wide, size_t lane, const Convolver *own, Lanes *input);
void lane_convolver_alight(const LaneConvolver *wide, size_t lane, Convolver *own, const Lanes *input);

/* As convolver_advance(), once `of_variant` is set for the step. history: [copy][output], out. */
void lane_convolver_advance(LaneConvolver *wide, size_t variant, const Lanes *input, Lanes *history);

static inline void lane_convolver_accept(LaneConvolver *wide)
{
    Lanes *spare = wide->state;
    wide->state = wide->next_state;
    wide->next_state = spare;
    wide->completion = wide->weights->from_new;
}
