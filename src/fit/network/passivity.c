/* A model is passive when Re(u^H S(f) v) <= 1 for every frequency and all unit waves u and v. Each such
 * condition is linear in the coefficients. Those that the model breaks are gathered, the nearest model that
 * keeps them all is found, and so on: Kelley's cutting-plane method (J. SIAM 8(4), 1960).
 *
 * With R the triangle of the least-squares system, the distance is |R dc| times the scale, summed over the
 * entries. A cut's normal in those terms is Re(share[entry] * shape[k]), with shape = R^-T basis. */
#include "fit/network/passivity.h"

#include "base/maths.h"
#include "fit/network/gain_scan.h"
#include "fit/network/nonnegative.h"
#include "fit/network/shelf.h"

#include <cblas.h>

/* A round takes longer with more entries, and fewer are allowed. */
constexpr double ROUNDS_BY_ENTRIES = 1e4;
enum { LEAST_ROUNDS = 8, MOST_ROUNDS = 60, MOST_CUTS = 900, MOST_NEW_CUTS = 150 };

/* A cut goes deeper than it must by this share of the violation, up to a limit, which ends the rounds sooner.
 */
constexpr double DEEPER = 0.2;
constexpr double DEEPEST = 0.01;

/* Below this gain the scan is refined, so that what it had passed over is cut too. */
constexpr double NEARLY_PASSIVE = 1.001;

typedef struct {
    double complex *share, *shape; /* scaled so that the normal has length 1 */
    double excess;                 /* of the first model, along the normal */
} Cut;

typedef struct {
    Arena *arena;
    NetworkModel *model, first;
    const LeastSquares *system;
    size_t entries, columns, count;
    GainScan scan;
    Cut cuts[MOST_CUTS];
    double force[MOST_CUTS]; /* the Lagrange multipliers */
    double *gram;
    double complex *turns;
    const double *scale; /* [entry] */
} Enforcer;

static double cut_product(const Enforcer *enforcer, const Cut *a, const Cut *b)
{
    int entries = (int)enforcer->entries, columns = (int)enforcer->columns;
    double complex shares = 0.0, shapes = 0.0, mirrored_shares = 0.0, mirrored_shapes = 0.0;
    cblas_zdotu_sub(entries, a->share, 1, b->share, 1, &shares);
    cblas_zdotu_sub(columns, a->shape, 1, b->shape, 1, &shapes);
    cblas_zdotc_sub(entries, a->share, 1, b->share, 1, &mirrored_shares);
    cblas_zdotc_sub(columns, a->shape, 1, b->shape, 1, &mirrored_shapes);
    return 0.5 * creal(shares * shapes + mirrored_shares * mirrored_shapes);
}

static void solve_triangle(const LeastSquares *system, bool transposed, double *values, int stride)
{
    cblas_dtrsv(CblasColMajor, CblasUpper, transposed ? CblasTrans : CblasNoTrans, CblasNonUnit,
                (int)system->columns, system->factors, (int)system->rows, values, stride);
}

/* For one of the gains of the matrix that the scan holds, decomposed. */
static void add_cut(Enforcer *enforcer, size_t which)
{
    const Gains *gains = &enforcer->scan.gains;
    size_t n = gains->n, order = enforcer->columns - 1, place = enforcer->count++;
    Cut *cut = &enforcer->cuts[place];
    if (!cut->share)
        *cut = (Cut){NEW_ARRAY(enforcer->arena, double complex, enforcer->entries),
                     NEW_ARRAY(enforcer->arena, double complex, enforcer->columns)};
    double gain = gains->gains[which];
    cut->excess = smaller(DEEPER * (gain - 1.0), DEEPEST) - 1.0;
    for (size_t entry = 0; entry < enforcer->entries; entry++) {
        cut->share[entry] = conj(gains->outputs[which * n + entry / n]) / gain *
                            gains->inputs[which * n + entry % n] * enforcer->turns[entry];
        cut->excess +=
            creal(cut->share[entry] * rational_entry(&enforcer->first.rational, entry, enforcer->scan.basis));
        cut->share[entry] /= enforcer->scale[entry];
    }
    memcpy(cut->shape, enforcer->scan.basis, order * sizeof *cut->shape);
    cut->shape[order] = 1.0;
    solve_triangle(enforcer->system, true, (double *)cut->shape, 2);
    solve_triangle(enforcer->system, true, (double *)cut->shape + 1, 2);
    double length = sqrt(cut_product(enforcer, cut, cut));
    cblas_zdscal((int)enforcer->columns, 1.0 / length, cut->shape, 1);
    cut->excess /= length;
    enforcer->force[place] = 0.0;
    for (size_t k = 0; k <= place; k++)
        enforcer->gram[place * MOST_CUTS + k] = enforcer->gram[k * MOST_CUTS + place] =
            cut_product(enforcer, cut, &enforcer->cuts[k]);
}

static void drop_idle_cuts(Enforcer *enforcer)
{
    size_t kept = 0, from[MOST_CUTS];
    for (size_t k = 0; k < enforcer->count; k++)
        if (enforcer->force[k] > 0.0)
            from[kept++] = k;
    for (size_t i = 0; i < kept; i++) {
        Cut spare = enforcer->cuts[i];
        enforcer->cuts[i] = enforcer->cuts[from[i]];
        enforcer->cuts[from[i]] = spare;
        enforcer->force[i] = enforcer->force[from[i]];
        for (size_t j = 0; j < kept; j++)
            enforcer->gram[i * MOST_CUTS + j] = enforcer->gram[from[i] * MOST_CUTS + from[j]];
    }
    enforcer->count = kept;
}

/* Returns false if there is no room for more. */
static bool add_cuts(Enforcer *enforcer, const Violations *violations)
{
    if (enforcer->count + 2 * MOST_NEW_CUTS > MOST_CUTS)
        drop_idle_cuts(enforcer);
    const Gains *gains = &enforcer->scan.gains;
    size_t before = enforcer->count,
           most = before + MOST_NEW_CUTS < MOST_CUTS ? before + MOST_NEW_CUTS : MOST_CUTS;
    for (size_t k = 0; k < violations->count && enforcer->count < most; k++) {
        gain_scan_load(&enforcer->scan, violations->items[k].frequency, enforcer->turns);
        gains_decompose(gains);
        for (size_t which = gains->n; which > 0 && gains->gains[which - 1] > 1.0 && enforcer->count < most;
             which--)
            add_cut(enforcer, which - 1);
    }
    return enforcer->count > before;
}

static void move_to_nearest(Enforcer *enforcer)
{
    double excess[MOST_CUTS];
    for (size_t k = 0; k < enforcer->count; k++)
        excess[k] = enforcer->cuts[k].excess;
    nonnegative_minimise(enforcer->count, enforcer->gram, MOST_CUTS, excess, enforcer->force);
    Arena scratch = {};
    size_t order = enforcer->columns - 1;
    const Rational *first = &enforcer->first.rational, *rational = &enforcer->model->rational;
    for (size_t entry = 0; entry < enforcer->entries; entry++) {
        double *change = NEW_ARRAY(&scratch, double, enforcer->columns);
        for (size_t c = 0; c < enforcer->count; c++) {
            double complex share =
                enforcer->force[c] * enforcer->cuts[c].share[entry] / enforcer->scale[entry];
            const double complex *shape = enforcer->cuts[c].shape;
            for (size_t k = 0; share != 0.0 && k <= order; k++)
                change[k] += creal(share) * creal(shape[k]) - cimag(share) * cimag(shape[k]);
        }
        solve_triangle(enforcer->system, false, change, 1);
        rational->direct[entry] = first->direct[entry] - change[order];
        for (size_t k = 0; k < order; k++)
            rational->residues[entry * order + k] = first->residues[entry * order + k] - change[k];
    }
    arena_free(&scratch);
}

/* Not worth a pole: scaled away, it is a leak of 10 gigohms. */
constexpr double ROUNDING_GAIN = 1e-8;

/* A shelf's poles move the scan's frequencies, which may then find a gain that they had passed over. */
enum { MOST_SHELVINGS = 3 };

/* Should any gain outlast the shelves, the whole model is scaled, and the error at DC then shows that. */
static void remove_the_rest(Arena *arena, NetworkModel *model, const Demands *demands, double top)
{
    Arena scratch = {};
    demands_pin_dc(demands, model);
    for (int round = 0; round <= MOST_SHELVINGS; round++) {
        GainScan scan = gain_scan_create(&scratch, model, top);
        Violations violations = gain_scan_run(&scratch, &scan);
        if (violations.count == 0)
            break;
        if (round == MOST_SHELVINGS || !(violations.items[0].gain > 1.0 + ROUNDING_GAIN)) {
            model_scale(model, PASSIVE_GAIN / violations.items[0].gain);
            break;
        }
        shelve_excess(arena, model, demands->samples.values, &violations);
    }
    arena_free(&scratch);
}

double passivity_enforce(Arena *arena, NetworkModel *model, const LeastSquares *system,
                         const Demands *demands, double slack)
{
    Arena scratch = {};
    double top = larger(samples_top(&demands->samples), 1.0);
    size_t entries = model->ports * model->ports;
    Enforcer *enforcer = NEW(&scratch, Enforcer);
    *enforcer = (Enforcer){.arena = &scratch,
                           .model = model,
                           .first = model_copy(&scratch, model),
                           .system = system,
                           .entries = entries,
                           .columns = system->columns,
                           .scale = demands->scale,
                           .scan = gain_scan_create(&scratch, model, top),
                           .turns = NEW_ARRAY(&scratch, double complex, entries)};
    size_t most_rounds = (size_t)clamp(ROUNDS_BY_ENTRIES / (double)entries, LEAST_ROUNDS, MOST_ROUNDS);
    double first_gain = 1.0, gain = 1.0;
    bool is_refined = false;
    for (size_t round = 0;; round++) {
        Violations violations = gain_scan_run(&scratch, &enforcer->scan);
        gain = violations.count > 0 ? violations.items[0].gain : 1.0;
        first_gain = round == 0 ? gain : first_gain;
        if (gain <= 1.0 + slack || !isfinite(gain) || round == most_rounds)
            break;
        if (!enforcer->gram)
            enforcer->gram = NEW_ARRAY(&scratch, double, (size_t)MOST_CUTS *MOST_CUTS);
        if (!add_cuts(enforcer, &violations))
            break;
        move_to_nearest(enforcer);
        if (!is_refined && gain < NEARLY_PASSIVE) {
            gain_scan_refine(&scratch, &enforcer->scan);
            is_refined = true;
        }
    }
    remove_the_rest(arena, model, demands, top);
    arena_free(&scratch);
    return first_gain;
}
