/* The inner loops, built once for each instruction set and chosen at run time.
 * Vectors come from arena_vector(), and their lengths are rounded up with padded(). */
#pragma once

#include "base/arena.h"

#include <stdint.h>

enum { KERNEL_WIDTH = 8 };

/* So many stretches of a run go through the same instructions at once: see base/kernels/lanes.h. */
enum { LANE_COUNT = 4 };

static inline size_t padded(size_t count)
{
    return (count + KERNEL_WIDTH - 1) / KERNEL_WIDTH * KERNEL_WIDTH;
}

/* A dense matrix by columns, each padded with zeros. */
typedef struct {
    size_t rows, columns;
    double *values; /* [column * padded(rows) + row] */
} Operator;

/* Packs a matrix that is stored by rows. */
Operator operator_from_rows(Arena *arena, size_t rows, size_t columns, const double *by_rows);

/* One time step of a bank of poles. A complex pole takes two neighbouring places, for Re and Im. */
typedef struct {
    double *decay;    /* Re exp(p h) */
    double *turn;     /* -Im exp(p h) in the first place of a pair, +Im in the second */
    double *from_old; /* weight of the input at the step's start */
    double *from_new; /* and at its end */
} PoleWeights;

/* One or two filters, alike but for their state. A state lacks the share of the latest input. */
typedef struct {
    size_t copies, inputs, outputs;
    size_t order;   /* a multiple of POLE_GROUP */
    size_t turning; /* no pole from this place on is complex */
    const double
        *residues;       /* outputs < 4: [output][input][padded order]; else [input][order][padded outputs] */
    const double *state; /* [copy][input][padded order] */
    double *next_state;
} PoleBank;

enum { POLE_GROUP = 4, FEW_OUTPUTS = 4 };

/* Transforms of real signals, for negacyclic convolution: see transform_loops.h. A group of signals goes
 * through the same instructions. */
typedef struct {
    size_t size;         /* a power of two: half the samples, and the count of bins */
    const double *roots; /* [size][Re, Im] */
} Transform;

enum { SPECTRUM_GROUP = 4 };

/* A matrix of filters for convolution by transforms, each cut into parts that are one block long. */
typedef struct {
    size_t size, parts; /* of a block */
    size_t inputs;      /* the channels, rounded up to even */
    size_t outputs;     /* of a group of gains: SPECTRUM_GROUP, or 2 if there are no more channels */
    const double
        *gains; /* [size][group of outputs][part][input][Re, Im][outputs], and room for one more row */
} SpectrumFilter;

/* What one convolution keeps for such a filter. Its signals are [channel], or in a convoy [channel][lane]. */
typedef struct {
    bool has_lanes;
    size_t width;  /* the signals, rounded up to SPECTRUM_GROUP, and in a convoy to two channels */
    size_t newest; /* part of the past */
    double *past;  /* [size][part][Re, Im][width]: the inputs' spectra, the parts in a ring */
    double *work;  /* [width / SPECTRUM_GROUP][size][Re, Im][SPECTRUM_GROUP] */
} SpectrumState;

/* What the integrator keeps for each equation: the charge or flux C x, and its rate of change. */
typedef struct {
    size_t first, count;        /* the equations before the first are those of known variables */
    double *diagonal, *coupled; /* of C, and the rest of C times x */
    double *bias;               /* the constant part of the right-hand side */
    double *charge, *flow, *history;
} Charges;

/* Steps whose solutions are summed. */
typedef struct {
    size_t count, watched; /* `dropped` is kept for the first so many */
    double alpha;
    double *x, *middle;
    const double *diagonal, *is_charged; /* of C; and 1 where that is not zero, else 0 */
    double *sum, *dropped;
} Walk;

/* One bit of a signal, to be drawn into an eye. The columns are those of the picture. */
typedef struct {
    const float *samples; /* [column + 1], after the last of the bit before; taken from the threshold */
    float *above, *below; /* [column]: the nearest that a trace has come to the threshold */
    float bottom, rows_per_unit; /* of the picture */
    int32_t rows;
    int32_t *steps; /* [rows + 3][TRACE_COLUMNS]: see fold.h */
} EyeTrace;

enum { TRACE_COLUMNS = 256 };

/* The text of all the numbers that have one form: one decade, sign, and count of zeros at the end of eight
 * digits. The bytes 8 to 15 stand for the digits, from the last up, and 0 for the separator that follows. Any
 * other is a character, negated. */
typedef struct {
    int8_t text[15];
    uint8_t length;
} DecimalLayout;

/* A form is the offset in bytes of its layout, in a table of [decade][is negative][zeros] that ends with that
 * of zero. The decade is the power of ten plus DECIMAL_DECADES / 2, and a number beyond them is unusual. */
enum {
    DECIMAL_DECADES = 64,
    DECIMAL_UNUSUAL = sizeof(DecimalLayout[DECIMAL_DECADES][2][8]),
    DECIMAL_ZERO = DECIMAL_UNUSUAL + sizeof(DecimalLayout),
};

typedef struct {
    const DecimalLayout *layouts;
    size_t count;
    const uint64_t *digits, *forms;
    const char *separators; /* what follows each number, and seven more bytes that may be read */
} DecimalList;

typedef struct {
    const char *name;

    /* out = base + matrix * in, over the padded rows. `base` may be `out`, or nullptr for zero. */
    void (*multiply)(const Operator *matrix, const double *in, const double *base, double *out);

    /* out = matrix * (in[places[0]], in[places[1]], ...) */
    void (*multiply_picked)(const Operator *matrix, const double *in, const uint32_t *places, double *out);

    /* out = transpose * in. `in` must be finite over the padded rows. */
    void (*multiply_transposed)(const Operator *matrix, const double *in, double *out);

    /* From two blocks of samples, each [size][width], to spectra that are laid out as SpectrumState.work. */
    void (*transform)(const Transform *transform, size_t width, const double *earlier, const double *later,
                      double *spectra);

    /* Keeps the spectra in `work` as the newest of the past, and replaces them with those of the output. */
    void (*filter_spectrum)(const SpectrumFilter *filter, const SpectrumState *state);

    /* Adds the later block, times `size`, to `sums`. The spectra are lost. */
    void (*transform_back)(const Transform *transform, size_t width, double *spectra, double *sums);

    /* Completes each state with its `input` ([copy][padded inputs]) by the weights of the step before,
     * carries it over the next step, and sums the residues into `output` ([copy][padded outputs]). */
    void (*advance_poles)(const PoleBank *bank, const double *completion, const PoleWeights *weights,
                          const double *input, double *output);

    /* history = alpha * charge + keep * flow; rhs = history + bias */
    void (*load_history)(const Charges *charges, double alpha, double keep, double *rhs);

    /* charge = diagonal * x + coupled; flow = alpha * charge - history */
    void (*store_charge)(const Charges *charges, double alpha, const double *x);

    /* x *= factors. Neither need be aligned or padded. */
    void (*scale)(size_t count, const double *factors, double *x);

    /* sum += weight * middle; dropped += high_pass * (x where it is charged, else middle); x = 2 * middle -
     * x; and middle = alpha * diagonal * x, which begins the next step's right-hand side */
    void (*walk_on)(const Walk *walk, double weight, double high_pass);

    /* max weight * |x - last - ratio * (last - before)|; NaN if any term is not finite */
    double (*largest_miss)(size_t count, const double *x, const double *last, const double *before,
                           double ratio, const double *weight);

    /* Rounds each value to eight significant digits, packed for the next kernel, and finds its form. */
    void (*split_decimal)(size_t count, const double *values, uint64_t *digits, uint64_t *forms);

    /* Writes numbers at `end`, and moves that on, up to the first that is unusual. Returns that one's place,
     * or the count. */
    size_t (*join_decimals)(const DecimalList *list, size_t from, char **end);

    /* Draws the columns from `from` up to `to`. */
    void (*draw_trace)(const EyeTrace *trace, size_t from, size_t to);
} Kernels;

/* The fastest set that this processor runs. IBISIM_KERNELS=scalar|avx2|avx512 in the environment picks
 * another. */
const Kernels *kernels_best(void);

/* The sets that this processor runs, from the scalar one up; nullptr past the last. */
const Kernels *kernels_available(size_t index);

/* Whether the code that works on base/kernels/lanes.h may run beside this set. */
bool kernels_have_lanes(const Kernels *kernels);

/* The roots serve all smaller sizes too. */
Transform transform_create(Arena *arena, size_t size);

/* Denormal numbers, which decaying states reach, are very slow. The first call has this thread treat them as
 * zero and returns what the second needs to undo that. */
unsigned denormals_flush(void);
void denormals_restore(unsigned mode);
