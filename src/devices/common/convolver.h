/* Recursive convolution with a rational matrix (Semlyen and Dabuleanu, IEEE Trans. Power Apparatus and
 * Systems 94(2), 1975): the one kernel behind every frequency-dependent element. Over a step, output =
 * history + direct * input, which is exact if the input moves in a straight line. */
#pragma once

#include "fit/rational.h"
#include "solver/circuit.h"

typedef struct {
    PoleWeights weights;
    Operator direct;
    double *direct_rows; /* the same, by rows */
} ConvolverRung;

/* `copies` filters that share one matrix. Vectors hold the copies one after another, each padded(). */
typedef struct {
    const Rational *rational;
    const Circuit *circuit;
    const Kernels *kernels;
    Arena *arena;
    PoleBank bank;
    const double *completion;
    double *input;             /* at the last accepted time */
    double *next_input;        /* the caller writes the step's input here, before convolver_accept() */
    double *history;           /* set by convolver_advance() */
    const ConvolverRung *rung; /* of the step being tried */
    const ConvolverRung *rungs[VARIANTS];
    struct {
        double *states,
            *sums;          /* [copy][input]: of the slowest pole at the last leap; the inputs' integrals */
        double since, span; /* the time of that leap; and the time that the sums cover */
    } past;
    bool is_held; /* convolver_advance() leaves `history` as it is */
    bool damps; /* a damped step takes its input as level, which is backward Euler for poles that are slow */
} Convolver;

Convolver *convolver_create(const Circuit *circuit, const Rational *rational, size_t copies);

/* Puts the filters at rest with the input that the caller has written to `input`. */
void convolver_start(Convolver *convolver);

/* Takes the state of a convolver of the same matrix. Either may be nullptr if the other is. */
void convolver_imitate(Convolver *convolver, const Convolver *model);

/* Poles that are too slow to forget a wrong start are moved on, as if the inputs kept their means so far. */
void convolver_leap(Convolver *convolver, Leap leap);

/* The disturb() hook. */
void convolver_disturb(const Convolver *convolver, double volts);

/* The reveal() hook: for each output, what the slow poles of each decade add to it. */
void convolver_reveal(const Convolver *convolver, Arena *arena, Numbers *terms);

const ConvolverRung *convolver_build_rung(Convolver *convolver, const Step *step);

static inline size_t convolver_variant(const Convolver *convolver, const Step *step)
{
    return 2 * step->rung + (convolver->damps && step->damped);
}

static inline const ConvolverRung *convolver_rung(Convolver *convolver, const Step *step)
{
    const ConvolverRung *rung = convolver->rungs[convolver_variant(convolver, step)];
    return rung ? rung : convolver_build_rung(convolver, step);
}

/* Works out `history` for a step to be tried. */
static inline void convolver_advance(Convolver *convolver, const Step *step)
{
    convolver->rung = convolver_rung(convolver, step);
    if (!convolver->is_held)
        convolver->kernels->advance_poles(&convolver->bank, convolver->completion, &convolver->rung->weights,
                                          convolver->input, convolver->history);
}

/* out = base + matrix * in, without a call when there is only one number. */
static inline void apply_operator(const Kernels *kernels, const Operator *matrix, const double *in,
                                  const double *base, double *out)
{
    if (matrix->rows == 1 && matrix->columns == 1)
        out[0] = (base ? base[0] : 0.0) + matrix->values[0] * in[0];
    else
        kernels->multiply(matrix, in, base, out);
}

/* One copy's output at the end of the step being tried, for that input. */
static inline void convolver_output(const Convolver *convolver, size_t copy, const double *input,
                                    double *output)
{
    apply_operator(convolver->kernels, &convolver->rung->direct, input,
                   convolver->history + copy * padded(convolver->bank.outputs), output);
}

static inline void convolver_accept(Convolver *convolver)
{
    double *spare = convolver->input;
    convolver->input = convolver->next_input;
    convolver->next_input = spare;
    spare = (double *)convolver->bank.state;
    convolver->bank.state = convolver->bank.next_state;
    convolver->bank.next_state = spare;
    convolver->completion = convolver->rung->weights.from_new;
}
