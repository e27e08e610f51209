/* Solves on finer and finer meshes, and extrapolates from each pair, until two answers agree. */
#include "field/field.h"

#include "base/dense.h"
#include "base/maths.h"
#include "field/charges.h"
#include "field/sense.h"

/* The dense equations take 24 bytes times the square of this. A mesh of the second size is solved only if it
 * is the least that gives an estimate of the error. */
enum { ENOUGH_PANELS = 3000, MOST_PANELS = 5000 };

/* Smaller meshes can agree and yet be 0.2% out, and one of this size takes only 2 ms. */
constexpr double TRUSTED_PANELS = 120.0;

/* The power of the fineness by which the error falls: of panels on metal, and of those between dielectrics.
 */
constexpr double METAL_ORDER = 3.0;
constexpr double DIELECTRIC_ORDER = 2.0;

static void add_share(Arena *arena, FieldSolution *solution, FieldMetal metal)
{
    FOR_EACH (const FieldSkinShare, share, solution->shares)
        if (is_same_metal(share->metal, metal))
            return;
    if (metal.conductivity > 0.0)
        PUSH(arena, &solution->shares,
             (FieldSkinShare){metal, NEW_ARRAY(arena, double, solution->signals * solution->signals)});
}

static FieldSolution *blank_solution(Arena *arena, const CrossSection *section)
{
    FieldSolution *solution = NEW(arena, FieldSolution);
    for (size_t k = 0; k < section->conductor_count; k++)
        solution->signals += !section->conductors[k].is_reference;
    double **matrices[] = {&solution->inductance, &solution->capacitance, &solution->resistance,
                           &solution->skin, &solution->dielectric};
    for (size_t k = 0; k < COUNT_OF(matrices); k++)
        *matrices[k] = NEW_ARRAY(arena, double, solution->signals * solution->signals);
    for (size_t k = 0; k < section->conductor_count; k++)
        add_share(arena, solution, section->conductors[k].metal);
    if (section->has_bottom_plane)
        add_share(arena, solution, section->bottom_plane);
    if (section->has_top_plane)
        add_share(arena, solution, section->top_plane);
    return solution;
}

static FieldSolution *solve_mesh(Arena *arena, const Outline *outline, const Grading *grading,
                                 size_t fineness)
{
    Arena scratch = {};
    FieldSolution *solution = blank_solution(arena, outline->section);
    Mesh mesh = mesh_create(&scratch, grading, fineness);
    solution->panels = mesh.panels.count;
    bool is_solved = charges_solve(&scratch, outline, &mesh, solution);
    arena_free(&scratch);
    return is_solved ? solution : nullptr;
}

/* The largest change of an entry, over the diagonal entries of its row and column. */
static double difference(size_t n, const double *coarse, const double *fine)
{
    double largest = 0.0;
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++) {
            double change =
                fabs(fine[i * n + j] - coarse[i * n + j]) / sqrt(fine[i * n + i] * fine[j * n + j]);
            largest = isfinite(change) ? larger(largest, change) : INFINITY;
        }
    return largest;
}

/* Richardson's extrapolation, made symmetric. `gain` is the coarse mesh's error over the fine one's. */
static void extrapolate(size_t n, const double *coarse, const double *fine, double gain, double *result)
{
    double weight = 1.0 / (gain - 1.0);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++) {
            double last = 0.5 * (fine[i * n + j] + fine[j * n + i]);
            result[i * n + j] = last + weight * (last - 0.5 * (coarse[i * n + j] + coarse[j * n + i]));
        }
}

/* The references are in parallel, and their resistance is in every signal's loop. */
static void set_resistance(const CrossSection *section, FieldSolution *solution)
{
    double return_conductance = section->has_bottom_plane || section->has_top_plane ? INFINITY : 0.0;
    size_t n = solution->signals, signal = 0;
    for (size_t k = 0; k < section->conductor_count; k++) {
        const FieldConductor *conductor = &section->conductors[k];
        Shape shape = shape_of(conductor);
        double conductivity = conductor->metal.conductivity;
        double conductance = conductivity > 0.0 ? conductivity * shape_area(&shape) : INFINITY;
        if (conductor->is_reference)
            return_conductance += conductance;
        else
            solution->resistance[(n + 1) * signal++] = 1.0 / conductance;
    }
    for (size_t k = 0; k < n * n; k++)
        solution->resistance[k] += 1.0 / return_conductance;
}

static FieldSolution *conclude(Arena *arena, const Outline *outline, const FieldSolution *coarse,
                               const FieldSolution *fine)
{
    const CrossSection *section = outline->section;
    FieldSolution *solution = blank_solution(arena, section);
    size_t n = solution->signals;
    double ratio = (double)fine->panels / (double)coarse->panels, gain = pow(ratio, METAL_ORDER);
    bool is_mixed = LAST(outline->pieces).boundary.conductor == NO_CONDUCTOR;
    double dielectric_gain = is_mixed ? pow(ratio, DIELECTRIC_ORDER) : gain;
    extrapolate(n, coarse->inductance, fine->inductance, gain, solution->inductance);
    extrapolate(n, coarse->capacitance, fine->capacitance, dielectric_gain, solution->capacitance);
    extrapolate(n, coarse->dielectric, fine->dielectric, dielectric_gain, solution->dielectric);
    for (size_t s = 0; s < solution->shares.count; s++)
        extrapolate(n, coarse->shares.items[s].skin, fine->shares.items[s].skin, gain,
                    solution->shares.items[s].skin);
    field_skin_at(solution, 0.0, solution->skin);
    set_resistance(section, solution);
    /* Between conductors that are screened from each other only the error is left, which has either sign. */
    for (size_t k = 0; k < n * n; k++) {
        solution->inductance[k] = larger(solution->inductance[k], 0.0);
        if (k % (n + 1) != 0 && solution->capacitance[k] > 0.0)
            solution->capacitance[k] = solution->dielectric[k] = 0.0;
    }
    solution->panels = fine->panels;
    return solution;
}

static double disagreement(const FieldSolution *a, const FieldSolution *b)
{
    return larger(difference(a->signals, a->inductance, b->inductance),
                  difference(a->signals, a->capacitance, b->capacitance));
}

/* An answer's error is taken to be its whole change from the one before. Two may agree by chance, so it is at
 * least a quarter of what extrapolation added. The first answer stands only if there is no room for another.
 */
static const FieldSolution *refine(Arena *arena, Arena *scratch, const Outline *outline,
                                   const Grading *grading, double tolerance)
{
    size_t base = mesh_coarsest_count(grading);
    double least_panels = smaller(TRUSTED_PANELS * FIELD_TOLERANCE / tolerance, TRUSTED_PANELS);
    const FieldSolution *fine = solve_mesh(scratch, outline, grading, 1), *last = nullptr;
    for (size_t fineness = 2, next; fine; fineness = next) {
        const FieldSolution *coarse = fine;
        fine = solve_mesh(scratch, outline, grading, fineness);
        if (!fine)
            break;
        const FieldSolution *answer = conclude(scratch, outline, coarse, fine);
        double error = disagreement(fine, answer);
        if (last)
            error = larger(0.25 * error, disagreement(last, answer));
        next = fineness + fineness / 2;
        bool is_good = last && error <= tolerance && (double)fine->panels >= least_panels;
        if (isfinite(error) && (is_good || base * next > ENOUGH_PANELS)) {
            FieldSolution *kept = conclude(arena, outline, coarse, fine);
            kept->error = error;
            return kept;
        }
        if (!isfinite(error))
            break;
        last = answer;
    }
    return nullptr;
}

const FieldSolution *field_solve(Arena *arena, Diagnostics *diagnostics, Location where,
                                 const CrossSection *section)
{
    if (!section_makes_sense(diagnostics, where, section))
        return nullptr;
    Arena scratch = {};
    Outline outline = outline_trace(&scratch, section);
    const Grading *grading = mesh_grade(&scratch, &outline);
    size_t least = 2 * mesh_coarsest_count(grading);
    double tolerance = section->tolerance > 0.0 ? section->tolerance : FIELD_TOLERANCE;
    const FieldSolution *solution =
        least <= MOST_PANELS ? refine(arena, &scratch, &outline, grading, tolerance) : nullptr;
    arena_free(&scratch);
    if (least > MOST_PANELS)
        report(diagnostics, SEVERITY_ERROR, where, "the cross-section needs %zu panels, and the limit is %d",
               least, MOST_PANELS);
    else if (!solution)
        report(diagnostics, SEVERITY_ERROR, where, "the cross-section's field could not be solved");
    else if (solution->error > tolerance)
        report_warning(diagnostics, where,
                       "with %zu panels, the cross-section's L and C may still be %.2g%% out",
                       solution->panels, 100.0 * solution->error);
    return solution;
}

/* The factor is 1 + (2 / pi) atan(1.4 (roughness / skin depth)^2). */
double field_roughness_corner(FieldMetal metal)
{
    return 1.0 / (1.4 * metal.roughness * metal.roughness * M_PI * VACUUM_PERMEABILITY * metal.conductivity);
}

double field_roughness_gain(double corner, double frequency)
{
    return M_2_PI * atan(frequency / corner);
}

void field_skin_at(const FieldSolution *solution, double frequency, double *skin)
{
    size_t entries = solution->signals * solution->signals;
    memset(skin, 0, entries * sizeof *skin);
    FOR_EACH (const FieldSkinShare, share, solution->shares) {
        double factor = 1.0 + field_roughness_gain(field_roughness_corner(share->metal), frequency);
        for (size_t k = 0; k < entries; k++)
            skin[k] += factor * share->skin[k];
    }
}
