/* Each level works by overlap-save in blocks of its own size, on the taps from that size up to the next
 * level's. The cost of a sample therefore grows only with the logarithm of the number of taps (Gardner, J.
 * Audio Eng. Soc. 43(3), 1995). */
#include "devices/network/long_convolution.h"

#include "base/array.h"

/* Each level costs two transforms and a product for each part. With blocks that grow eightfold the two are
 * about equal, and the last level takes up to twice the parts to save another. */
enum { GROWTH = 8, MOST_LAST_PARTS = 16 };

struct LongFilter {
    const Kernels *kernels;
    size_t channels;
    Transform longest;
    ARRAY(SpectrumFilter) levels;
};

struct LongConvolution {
    const LongFilter *filter;
    size_t lanes, width;      /* as in SpectrumState */
    size_t span, position;    /* span: of the rings, which is two of the longest blocks */
    SpectrumState *states;    /* [level] */
    double *inputs, *outputs; /* [sample][width] */
    double *next;             /* [sample][channel][lane] */
};

static size_t rounded_up(size_t count, size_t unit)
{
    return (count + unit - 1) / unit * unit;
}

/* Puts the spectra of one part of one input's filters among the gains, with the scale of a round trip. */
static void store_gains(const SpectrumFilter *level, size_t part, size_t input, const double *spectra,
                        double *gains)
{
    size_t row = level->outputs, groups = rounded_up(level->inputs, row) / row;
    double scale = 1.0 / (double)level->size;
    for (size_t bin = 0; bin < level->size; bin++)
        for (size_t group = 0; group < groups; group++) {
            const double *from = spectra + 2 * (group * level->size + bin) * SPECTRUM_GROUP;
            double *to =
                gains + 2 * (((bin * groups + group) * level->parts + part) * level->inputs + input) * row;
            for (size_t i = 0; i < row; i++) {
                to[i] = scale * from[i];
                to[row + i] = scale * from[SPECTRUM_GROUP + i];
            }
        }
}

static const double *find_gains(Arena *arena, const LongFilter *filter, const SpectrumFilter *level,
                                const double *taps, size_t tap_count)
{
    Arena scratch = {};
    size_t n = filter->channels, size = level->size, width = rounded_up(n, SPECTRUM_GROUP);
    double *gains = arena_vector(
        arena, 2 * size * level->parts * level->inputs * rounded_up(n, level->outputs) + SPECTRUM_GROUP);
    double *samples = arena_vector(&scratch, 2 * size * width),
           *spectra = arena_vector(&scratch, 2 * size * width);
    for (size_t part = 0; part < level->parts; part++)
        for (size_t j = 0; j < n; j++) {
            size_t first = (part + 1) * size;
            for (size_t i = 0; i < n; i++)
                for (size_t t = 0; t < size; t++)
                    samples[t * width + i] =
                        first + t < tap_count ? taps[(i * n + j) * tap_count + first + t] : 0.0;
            filter->kernels->transform(&(Transform){size, filter->longest.roots}, width, samples,
                                       samples + size * width, spectra);
            store_gains(level, part, j, spectra, gains);
        }
    arena_free(&scratch);
    return gains;
}

const LongFilter *long_filter_create(Arena *arena, const Kernels *kernels, size_t channels,
                                     const double *taps, size_t tap_count)
{
    LongFilter *filter = NEW(arena, LongFilter);
    *filter = (LongFilter){.kernels = kernels, .channels = channels};
    for (size_t size = CONVOLUTION_BLOCK; size < tap_count; size *= GROWTH) {
        size_t parts = (tap_count - 1) / size;
        PUSH(arena, &filter->levels,
             (SpectrumFilter){.size = size,
                              .parts = parts <= MOST_LAST_PARTS ? parts : GROWTH - 1,
                              .inputs = rounded_up(channels, 2),
                              .outputs = channels > 2 ? SPECTRUM_GROUP : 2});
        if (parts <= MOST_LAST_PARTS)
            break;
    }
    filter->longest =
        transform_create(arena, filter->levels.count ? LAST(filter->levels).size : CONVOLUTION_BLOCK);
    FOR_EACH (SpectrumFilter, level, filter->levels)
        level->gains = find_gains(arena, filter, level, taps, tap_count);
    return filter;
}

LongConvolution *long_convolution_create(Arena *arena, const LongFilter *filter, size_t lanes)
{
    size_t width = rounded_up(rounded_up(filter->channels, 2) * lanes, SPECTRUM_GROUP),
           span = 2 * filter->longest.size;
    LongConvolution *convolution = NEW(arena, LongConvolution);
    *convolution =
        (LongConvolution){.filter = filter,
                          .lanes = lanes,
                          .width = width,
                          .span = span,
                          .states = NEW_ARRAY(arena, SpectrumState, filter->levels.count),
                          .inputs = arena_vector(arena, width * span),
                          .outputs = arena_vector(arena, width * span),
                          .next = arena_vector(arena, filter->channels * lanes * CONVOLUTION_BLOCK)};
    double *work = arena_vector(arena, width * span);
    for (size_t k = 0; k < filter->levels.count; k++) {
        const SpectrumFilter *level = &filter->levels.items[k];
        convolution->states[k] =
            (SpectrumState){.has_lanes = lanes > 1,
                            .width = width,
                            .past = arena_vector(arena, 2 * level->size * level->parts * width),
                            .work = work};
    }
    return convolution;
}

/* So many samples after the present one, in a ring. */
static double *sample_at(const LongConvolution *convolution, double *ring, size_t offset)
{
    return ring + ((convolution->position + offset) & (convolution->span - 1)) * convolution->width;
}

static void run_level(const LongConvolution *convolution, const SpectrumFilter *level, SpectrumState *state)
{
    const Kernels *kernels = convolution->filter->kernels;
    Transform transform = {level->size, convolution->filter->longest.roots};
    kernels->transform(&transform, state->width,
                       sample_at(convolution, convolution->inputs, -(2 * level->size)),
                       sample_at(convolution, convolution->inputs, -level->size), state->work);
    state->newest = (state->newest > 0 ? state->newest : level->parts) - 1;
    kernels->filter_spectrum(level, state);
    kernels->transform_back(&transform, state->width, state->work,
                            sample_at(convolution, convolution->outputs, 0));
}

static void copy_block(double *to, size_t to_width, const double *from, size_t from_width, size_t signals)
{
    if (to_width == from_width) {
        memcpy(to, from, CONVOLUTION_BLOCK * to_width * sizeof *from);
        return;
    }
    for (size_t j = 0; j < signals; j++)
        for (size_t t = 0; t < CONVOLUTION_BLOCK; t++)
            to[t * to_width + j] = from[t * from_width + j];
}

static void show_next(const LongConvolution *convolution)
{
    size_t signals = convolution->filter->channels * convolution->lanes;
    copy_block(convolution->next, signals, sample_at(convolution, convolution->outputs, 0),
               convolution->width, signals);
}

void long_convolution_push(LongConvolution *convolution, const double *block)
{
    const LongFilter *filter = convolution->filter;
    size_t signals = filter->channels * convolution->lanes, width = convolution->width;
    copy_block(sample_at(convolution, convolution->inputs, 0), width, block, signals, signals);
    memset(sample_at(convolution, convolution->outputs, 0), 0, CONVOLUTION_BLOCK * width * sizeof(double));
    convolution->position = (convolution->position + CONVOLUTION_BLOCK) & (convolution->span - 1);
    for (size_t k = 0; k < filter->levels.count; k++)
        if ((convolution->position & (filter->levels.items[k].size - 1)) == 0)
            run_level(convolution, &filter->levels.items[k], &convolution->states[k]);
    show_next(convolution);
}

const double *long_convolution_output(const LongConvolution *convolution)
{
    return convolution->next;
}

/* One lane of a sample, or of a part of a bin. */
typedef struct {
    size_t channels, to_lanes, to_lane, from_lanes, from_lane;
} LaneCopy;

static inline void copy_row(LaneCopy copy, double *to, const double *from)
{
    for (size_t j = 0; j < copy.channels; j++)
        to[j * copy.to_lanes + copy.to_lane] = from[j * copy.from_lanes + copy.from_lane];
}

/* The rings are turned, since two convolutions need not be at the same place in them. */
void long_convolution_copy(LongConvolution *to, size_t to_lane, const LongConvolution *from, size_t from_lane)
{
    const LongFilter *filter = to->filter;
    LaneCopy copy = {filter->channels, to->lanes, to_lane, from->lanes, from_lane};
    to->position = from->position % filter->longest.size;
    for (size_t t = 0; t < to->span; t++) {
        copy_row(copy, sample_at(to, to->inputs, t), sample_at(from, from->inputs, t));
        copy_row(copy, sample_at(to, to->outputs, t), sample_at(from, from->outputs, t));
    }
    for (size_t k = 0; k < filter->levels.count; k++) {
        size_t rows = 2 * filter->levels.items[k].parts;
        const SpectrumState *model = &from->states[k];
        to->states[k].newest = 0;
        for (size_t first = 0; first < filter->levels.items[k].size * rows; first += rows)
            for (size_t row = 0, own = 2 * model->newest; row < rows;
                 row++, own = own + 1 < rows ? own + 1 : 0)
                copy_row(copy, to->states[k].past + (first + row) * to->width,
                         model->past + (first + own) * from->width);
    }
    show_next(to);
}
