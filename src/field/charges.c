/* The method of total charge: free and bound charges alike lie in empty space. On each panel of metal the
 * mean potential is the conductor's, and on each between dielectrics the flux of D is the same on both sides.
 * Without the dielectrics the same charges are the currents, which give L. */
#include "field/charges.h"

#include "base/dense.h"
#include "base/maths.h"
#include "field/influence.h"

#include <cblas.h>
#include <lapacke.h>

typedef struct {
    Arena *arena;
    const Outline *outline;
    const Mesh *mesh;
    size_t signals;
    size_t *signal_of;        /* [panels]: `signals` for one that is on none */
    double *potential, *flux; /* [panels][panels]; no flux where there is only one dielectric */
} Problem;

/* The equations of the first `panels` panels. With no plane there is one more unknown, the potential far
 * away, and one more equation, that the charges add up to nothing. */
typedef struct {
    size_t panels, size;
    double *factors; /* [size][size] */
    lapack_int *pivots;
} Equations;

/* The flux of D out of both sides of a panel, from its charge and the flux of E that passes through it. */
static double free_charge(double left, double right, double charge, double flux)
{
    return 0.5 * (left + right) * charge + (right - left) * flux;
}

static double loss_of(FieldDielectric material)
{
    return material.permittivity * material.loss_tangent;
}

static bool factor(const Problem *problem, size_t panels, Equations *equations)
{
    size_t size = panels + !problem->outline->has_mirror, stride = problem->mesh->panels.count;
    *equations = (Equations){panels, size, NEW_ARRAY(problem->arena, double, size *size),
                             NEW_ARRAY(problem->arena, lapack_int, size)};
    for (size_t i = 0; i < panels; i++) {
        double *row = equations->factors + i * size;
        if (i < problem->mesh->on_metal) {
            memcpy(row, problem->potential + i * stride, panels * sizeof *row);
        } else {
            const Boundary *boundary = problem->mesh->panels.items[i].boundary;
            double left = boundary->left.permittivity, right = boundary->right.permittivity;
            for (size_t j = 0; j < panels; j++)
                row[j] = (right - left) * problem->flux[i * stride + j];
            row[i] += 0.5 * (left + right);
        }
        if (size > panels) {
            row[panels] = i < problem->mesh->on_metal;
            equations->factors[panels * size + i] = 1.0;
        }
    }
    /* To LAPACK this is the transpose. */
    int order = (int)size;
    return LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, order, order, equations->factors, order,
                               equations->pivots) == 0;
}

/* sides: [signals][size], which become the charges. */
static void substitute(const Problem *problem, const Equations *equations, double *sides)
{
    int order = (int)equations->size;
    LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'T', order, (int)problem->signals, equations->factors, order,
                        equations->pivots, sides, order);
}

/* The charges, [signals][size], with a volt on each signal in turn. */
static double *excite(const Problem *problem, const Equations *equations)
{
    double *charges = NEW_ARRAY(problem->arena, double, problem->signals * equations->size);
    for (size_t i = 0; i < problem->mesh->on_metal; i++)
        if (problem->signal_of[i] < problem->signals)
            charges[problem->signal_of[i] * equations->size + i] = 1.0;
    substitute(problem, equations, charges);
    return charges;
}

/* A [panels][panels] matrix times each signal's charges, in their layout. */
static double *apply(const Problem *problem, const Equations *equations, const double *matrix,
                     const double *charges)
{
    double *product = NEW_ARRAY(problem->arena, double, problem->signals * equations->size);
    int panels = (int)equations->panels, size = (int)equations->size;
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, (int)problem->signals, panels, panels, 1.0, charges,
                size, matrix, panels, 0.0, product, size);
    return product;
}

/* The loss is the derivative of C along each permittivity times its loss tangent. */
static bool solve_dielectrics(const Problem *problem, FieldSolution *solution)
{
    const Mesh *mesh = problem->mesh;
    Equations equations;
    if (!factor(problem, mesh->panels.count, &equations))
        return false;
    size_t size = equations.size, signals = problem->signals;
    double *charges = excite(problem, &equations),
           *fluxes = apply(problem, &equations, problem->flux, charges);
    double *changes = NEW_ARRAY(problem->arena, double, signals *size);
    for (size_t i = mesh->on_metal; i < mesh->panels.count; i++) {
        const Boundary *boundary = mesh->panels.items[i].boundary;
        for (size_t k = i; k < signals * size; k += size)
            changes[k] =
                -free_charge(loss_of(boundary->left), loss_of(boundary->right), charges[k], fluxes[k]);
    }
    substitute(problem, &equations, changes);
    double *flux_changes = apply(problem, &equations, problem->flux, changes);
    for (size_t i = 0; i < mesh->on_metal; i++) {
        FieldDielectric left = mesh->panels.items[i].boundary->left,
                        right = mesh->panels.items[i].boundary->right;
        for (size_t j = 0; j < signals && problem->signal_of[i] < signals; j++) {
            size_t k = j * size + i, entry = problem->signal_of[i] * signals + j;
            solution->capacitance[entry] +=
                VACUUM_PERMITTIVITY *
                free_charge(left.permittivity, right.permittivity, charges[k], fluxes[k]);
            solution->dielectric[entry] +=
                2.0 * M_PI * VACUUM_PERMITTIVITY *
                (free_charge(loss_of(left), loss_of(right), charges[k], fluxes[k]) +
                 free_charge(left.permittivity, right.permittivity, changes[k], flux_changes[k]));
        }
    }
    return true;
}

/* The panels of metal, once the surfaces of one kind have receded by `depth`. The mirror stays at y = 0. */
static Panel *receded(const Problem *problem, FieldMetal metal, double depth)
{
    const CrossSection *section = problem->outline->section;
    Spot lift = 0.0;
    if (problem->outline->has_mirror &&
        is_same_metal(metal, section->has_bottom_plane ? section->bottom_plane : section->top_plane))
        lift = spot(0.0, section->has_bottom_plane ? depth : -depth);
    Panel *panels =
        arena_copy(problem->arena, problem->mesh->panels.items, problem->mesh->on_metal, sizeof *panels);
    for (Panel *panel = panels; panel < panels + problem->mesh->on_metal; panel++) {
        size_t conductor = panel->boundary->conductor;
        bool recedes =
            is_same_metal(metal, conductor < section->conductor_count ? section->conductors[conductor].metal
                                                                      : section->top_plane);
        panel->start += lift + (recedes ? depth * panel->start_retreat : 0.0);
        panel->end += lift + (recedes ? depth * panel->end_retreat : 0.0);
    }
    return panels;
}

/* A small part of the thinnest conductor, and of the mesh's finest detail where metals are close. */
static double recession_depth(const Outline *outline)
{
    double least = 1.0;
    for (size_t k = 0; k < outline->section->conductor_count; k++) {
        const Shape *shape = &outline->shapes[k];
        least = smaller(least, shape->bottom_half);
        least = shape->top > shape->bottom ? smaller(least, shape->top - shape->bottom) : least;
    }
    return 1e-4 * least;
}

/* Wheeler's rule: the skin resistance is the surface's, times the growth of L / mu as the metal recedes. The
 * energy is stationary, so the currents need not be found again. Unlike the integral of their square, this
 * converges as fast as L. currents: [signals][size], for an ampere in each signal. */
static void add_skin(const Problem *problem, const Equations *equations, const double *currents,
                     const FieldSkinShare *share)
{
    size_t count = equations->panels, size = equations->size, stride = problem->mesh->panels.count;
    double depth = recession_depth(problem->outline), *growth = equations->factors; /* which are done with */
    influence_fill(receded(problem, share->metal, depth), count, problem->outline->has_mirror, growth,
                   nullptr);
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < count; j++)
            growth[i * count + j] -= problem->potential[i * stride + j];
    double surface = sqrt(M_PI * VACUUM_PERMEABILITY / share->metal.conductivity);
    int signals = (int)problem->signals;
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, signals, signals, (int)count,
                surface / (depth * problem->outline->size), currents, (int)size,
                apply(problem, equations, growth, currents), (int)size, 0.0, share->skin, signals);
}

/* Returns the capacitance in empty space, over its permittivity, or nullptr. */
static const double *solve_currents(const Problem *problem, FieldSolution *solution)
{
    Equations equations;
    if (!factor(problem, problem->mesh->on_metal, &equations))
        return nullptr;
    size_t signals = problem->signals, size = equations.size;
    double *charges = excite(problem, &equations),
           *totals = NEW_ARRAY(problem->arena, double, signals *signals);
    for (size_t i = 0; i < equations.panels; i++)
        for (size_t j = 0; j < signals && problem->signal_of[i] < signals; j++)
            totals[problem->signal_of[i] * signals + j] += charges[j * size + i];
    const double *inverse = dense_inverse(problem->arena, signals, totals);
    if (!inverse)
        return nullptr;
    for (size_t k = 0; k < signals * signals; k++)
        solution->inductance[k] = VACUUM_PERMEABILITY * inverse[k];
    double *currents = NEW_ARRAY(problem->arena, double, signals *size);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int)signals, (int)size, (int)signals, 1.0,
                inverse, (int)signals, charges, (int)size, 0.0, currents, (int)size);
    FOR_EACH (const FieldSkinShare, share, solution->shares)
        add_skin(problem, &equations, currents, share);
    return totals;
}

static size_t *number_signals(Arena *arena, const CrossSection *section, const Mesh *mesh, size_t signals)
{
    size_t *numbers = NEW_ARRAY(arena, size_t, section->conductor_count + 1), next = 0;
    for (size_t k = 0; k <= section->conductor_count; k++)
        numbers[k] = k == section->conductor_count || section->conductors[k].is_reference ? signals : next++;
    size_t *signal_of = NEW_ARRAY(arena, size_t, mesh->on_metal);
    for (size_t k = 0; k < mesh->on_metal; k++)
        signal_of[k] = numbers[mesh->panels.items[k].boundary->conductor];
    return signal_of;
}

bool charges_solve(Arena *scratch, const Outline *outline, const Mesh *mesh, FieldSolution *solution)
{
    size_t count = mesh->panels.count, signals = solution->signals;
    Problem problem = {.arena = scratch,
                       .outline = outline,
                       .mesh = mesh,
                       .signals = signals,
                       .signal_of = number_signals(scratch, outline->section, mesh, signals),
                       .potential = NEW_ARRAY(scratch, double, count *count),
                       .flux = count > mesh->on_metal ? NEW_ARRAY(scratch, double, count *count) : nullptr};
    influence_fill(mesh->panels.items, count, outline->has_mirror, problem.potential, problem.flux);
    const double *empty = solve_currents(&problem, solution);
    if (!empty || problem.flux)
        return empty && solve_dielectrics(&problem, solution);
    FieldDielectric material = mesh->panels.items[0].boundary->right;
    for (size_t k = 0; k < signals * signals; k++) {
        solution->capacitance[k] = VACUUM_PERMITTIVITY * material.permittivity * empty[k];
        solution->dielectric[k] = 2.0 * M_PI * material.loss_tangent * solution->capacitance[k];
    }
    return true;
}
