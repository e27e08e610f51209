#include "models/line/line_model.h"

#include "base/maths.h"
#include "base/parallel.h"
#include "models/line/line_table.h"

/* The band over which the dielectric's loss tangent is constant. */
constexpr double LOW_CORNER = 2.0 * M_PI * 1e3;
constexpr double HIGH_CORNER = 2.0 * M_PI * 1e12;

/* What every signal is held to. */
constexpr double NOTABLE_ERROR = 1e-3;

/* acosh(1 / u) / sqrt(1 - u^2). At u = jx its imaginary part is -(pi / 2) / sqrt(1 + x^2): FGD's roll-off. */
static double complex cut_off_logarithm(double complex u)
{
    double complex root = csqrt(1.0 - u * u);
    return cabs(root) < 1e-6 ? 1.0 : clog((1.0 + root) / u) / root;
}

/* The causal function whose imaginary part is -pi / 2 between the corners, so that s Gd / pi^2 times it has
 * the real part Gd f. */
static double complex dielectric_shape(const LineSpec *spec, double complex s)
{
    double cutoff = 2.0 * M_PI * spec->dielectric_cutoff;
    if (cutoff == 0.0)
        return clog((HIGH_CORNER + s) / (LOW_CORNER + s));
    return cut_off_logarithm((LOW_CORNER + s) / cutoff) - cut_off_logarithm((HIGH_CORNER + s) / cutoff);
}

/* The causal function of u = s / corner by which skin impedance grows, so that its real part grows by
 * Hammerstad's (2 / pi) atan(f / corner). */
static double complex roughness_shape(double complex u)
{
    double complex root = csqrt(u);
    return M_2_PI * (clog(1.0 + root) - 0.5 * clog(1.0 + u) + catan(root));
}

static void evaluate(const void *self, double complex s, double complex *impedance,
                     double complex *admittance)
{
    const LineSpec *spec = self;
    double *const *matrix = spec->matrix;
    double complex skin = csqrt(s / M_PI);
    double complex dielectric = 0.0;
    if (largest_magnitude(matrix[RLGC_GD], spec->conductors * spec->conductors) > 0.0)
        dielectric = (dielectric_shape(spec, s) -
                      creal(dielectric_shape(spec, 2.0 * M_PI * I * spec->reference_frequency))) /
                     (M_PI * M_PI);
    for (size_t k = 0; k < spec->conductors * spec->conductors; k++) {
        impedance[k] = matrix[RLGC_RO][k] + s * matrix[RLGC_LO][k] + skin * matrix[RLGC_RS][k];
        admittance[k] = matrix[RLGC_GO][k] + s * (matrix[RLGC_CO][k] + dielectric * matrix[RLGC_GD][k]);
    }
    FOR_EACH (const RoughSkin, rough, spec->rough) {
        double complex added = skin * roughness_shape(s / (2.0 * M_PI * rough->corner));
        for (size_t k = 0; k < spec->conductors * spec->conductors; k++)
            impedance[k] += added * rough->skin[k];
    }
}

LineConstants line_constants(const LineSpec *spec)
{
    LineConstants constants = {spec->conductors, spec, evaluate, true};
    for (size_t which = RLGC_RO; which < RLGC_MATRICES; which++)
        constants.lossless &=
            largest_magnitude(spec->matrix[which], spec->conductors * spec->conductors) == 0.0;
    return constants;
}

static Numbers cache_key(Arena *arena, const LineSpec *spec, double length, double fineness,
                         const LineConstants *tabular)
{
    Numbers key = {};
    PUSH(arena, &key, fineness);
    PUSH(arena, &key, (double)(uintptr_t)tabular); /* the context has one of these for each set of tables */
    PUSH(arena, &key, length);
    PUSH(arena, &key, spec->dielectric_cutoff);
    PUSH(arena, &key, spec->reference_frequency);
    for (size_t which = 0; which < RLGC_MATRICES; which++)
        for (size_t k = 0; k < spec->conductors * spec->conductors; k++)
            PUSH(arena, &key, spec->matrix[which][k]);
    FOR_EACH (const RoughSkin, rough, spec->rough) {
        PUSH(arena, &key, rough->corner);
        for (size_t k = 0; k < spec->conductors * spec->conductors; k++)
            PUSH(arena, &key, rough->skin[k]);
    }
    return key;
}

typedef struct {
    LineConstants constants;
    double length, fineness;
    Arena *arena;
    const LineFit *fit;
} Fitting;

static void run_fitting(void *self)
{
    Fitting *job = self;
    job->fit = line_fit(job->arena, &job->constants, job->length, job->fineness);
}

static const void *make_ahead(Context *own, const void *request)
{
    const Fitting *job = request;
    return line_fit(&own->arena, &job->constants, job->length, job->fineness);
}

/* Tables have messages of their own, and a line with no loss needs no fit. */
void line_model_order(Orders *orders, const LineSpec *spec, double length, double fineness)
{
    if (spec->table[RLGC_LO] || line_constants(spec).lossless)
        return;
    Arena scratch = {};
    Numbers key = cache_key(&scratch, spec, length, fineness, nullptr);
    Fitting job = {line_constants(spec), length, fineness};
    orders_add(orders,
               (Order){"line", key.items, key.count * sizeof(double), make_ahead, &job,
                       .cost = 1.5 * (double)spec->conductors},
               sizeof job);
    arena_free(&scratch);
}

bool line_model(Context *context, const LineSpec *spec, double length, double fineness, Location where,
                LineModel *model)
{
    Arena scratch = {};
    const LineConstants *tabular = spec->table[RLGC_LO] ? line_table_constants(context, spec) : nullptr;
    Numbers key = cache_key(&scratch, spec, length, fineness, tabular);
    const LineFit *fit = context_recall(context, "line", key.items, key.count * sizeof(double));
    LineConstants constants = tabular ? *tabular : line_constants(spec);
    if (!fit) {
        Fitting job = {constants, length, fineness, &context->arena};
        parallel_allow(context->threads, run_fitting, &job);
        fit = job.fit;
        context_remember(context, "line", key.items, key.count * sizeof(double), fit);
    }
    arena_free(&scratch);
    if (!fit)
        report_error(
            &context->diagnostics, where,
            "the line is not physical: its inductance or capacitance is not positive at every frequency");
    else if (fit->error > NOTABLE_ERROR && fit->miss > 1.0)
        report_warning(
            &context->diagnostics, where,
            "the fit of this line misses its exact response: expect errors of up to %.2g%% of the signal",
            100.0 * fit->error);
    *model = (LineModel){fit, constants, length};
    return fit;
}
