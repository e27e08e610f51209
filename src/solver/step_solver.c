#include "solver/step_solver.h"

#include "base/clock.h"
#include "base/dense.h"
#include "solver/partition.h"

#include <assert.h>
#include <math.h>

/* In solves by KLU. */
enum { EFFORT_TO_REFACTOR = 8, EFFORT_TO_COMPILE = 32 };

/* A block's linear part, for one variant of step. */
typedef struct {
    Arena *arena;          /* the variant's */
    Operator inverse;      /* BLOCK_DENSE */
    double *values;        /* of the other kinds */
    Substitution *factors; /* BLOCK_SPARSE, once compiled */
    size_t effort;         /* spent without them */
    Operator response;     /* of every variable to the ports' currents */
    PortNetwork network;
} Factored;

typedef ARRAY(Entry) Entries;

typedef struct {
    Partition partition;
    Entries varying; /* the entries that depend on the step, for which this partition was made */
} Layout;

typedef struct {
    Arena arena;
    Partition partition;
    Factored *blocks;
    Entries from_known; /* the entries whose columns are driven, or depend on the step and are constant */
} Variant;

struct StepSolver {
    const Circuit *circuit;
    SolverStatistics *statistics;
    ARRAY(Layout) layouts;
    Variant *variants[VARIANTS];
    bool compiles_at_once;
    bool depends_on_rung; /* else a damped step has the matrix of a plain one twice as long */
    double *solution;     /* [place in a block] */
    double *unit, *open;  /* [variable]: zero between uses; and work space */
};

StepSolver *step_solver_create(const Circuit *circuit, SolverStatistics *statistics)
{
    StepSolver *solver = NEW(circuit->arena, StepSolver);
    size_t count = circuit->variables.count;
    *solver = (StepSolver){circuit, statistics, .unit = arena_vector(circuit->arena, count),
                           .open = arena_vector(circuit->arena, count),
                           .solution = arena_vector(circuit->arena, count)};
    FOR_EACH (const Device, device, circuit->devices)
        solver->depends_on_rung |= device->hooks->stamp_step != nullptr;
    return solver;
}

void step_solver_count_in(StepSolver *solver, SolverStatistics *statistics)
{
    solver->statistics = statistics;
}

/* Sorts entries into the matrix, or among those that move to the right-hand side. */
static void collect(const Circuit *circuit, const Stamps *stamps, double factor, VariableKind least_known,
                    Arena *scratch, Entries *matrix, Variant *variant)
{
    FOR_EACH (const Entry, entry, stamps->entries) {
        Entry scaled = {entry->row, entry->column, factor * entry->value};
        if (circuit_is_known(circuit, entry->row))
            continue;
        if (!circuit_is_known(circuit, entry->column))
            PUSH(scratch, matrix, scaled);
        else if (circuit_variable(circuit, entry->column)->kind >= least_known)
            PUSH(&variant->arena, &variant->from_known, scaled);
    }
}

static bool same_places(const Entries *a, const Entry *b, size_t count)
{
    bool same = a->count == count;
    for (size_t k = 0; same && k < count; k++)
        same = a->items[k].row == b[k].row && a->items[k].column == b[k].column;
    return same;
}

/* The entries from `fixed` on depend on the step. */
static Partition find_partition(StepSolver *solver, const Entries *matrix, size_t fixed)
{
    Arena *arena = solver->circuit->arena;
    size_t count = matrix->count - fixed;
    const Entry *varying = count ? matrix->items + fixed : nullptr;
    FOR_EACH (const Layout, layout, solver->layouts)
        if (same_places(&layout->varying, varying, count))
            return layout->partition;
    Layout layout = {partition_create(solver->circuit, matrix->items, matrix->count),
                     {arena_copy(arena, varying, count, sizeof(Entry)), count, count}};
    PUSH(arena, &solver->layouts, layout);
    return layout.partition;
}

/* The variants of a block take turns with its one set of KLU factors. */
static bool load_factors(Block *block, const Factored *factored, size_t *singular)
{
    bool ok = block->factored_values == factored->values ||
              sparse_factor(block->factors, factored->values, singular);
    block->factored_values = ok ? factored->values : nullptr;
    return ok;
}

/* Many lengths of step are only passed through, so factors are compiled once they have proved to be in use.
 * rhs: [variable], in. x: [variable], out for those of the block. */
[[gnu::noinline]] static void solve_sparse(const StepSolver *solver, Block *block, Factored *factored,
                                           const double *rhs, double *x)
{
    const Variable *variables = block->variables.items;
    size_t singular = 0;
    if (!factored->factors) {
        bool was_loaded = block->factored_values == factored->values;
        factored->effort += was_loaded ? 1 : EFFORT_TO_REFACTOR;
        solver->statistics->factorisations += !was_loaded;
        if (!load_factors(block, factored, &singular)) { /* it was sound when first factored */
            x[variables[singular]] = NAN;
            return;
        }
        if (factored->effort >= EFFORT_TO_COMPILE) {
            factored->factors =
                sparse_compile(block->factors, factored->arena, solver->circuit->kernels, variables);
            block->factored_values = nullptr;
        }
    }
    if (factored->factors) {
        substitution_solve(factored->factors, solver->circuit->crew, rhs, x);
        return;
    }
    for (size_t k = 0; k < block->variables.count; k++)
        solver->solution[k] = rhs[variables[k]];
    sparse_solve(block->factors, solver->solution);
    for (size_t k = 0; k < block->variables.count; k++)
        x[variables[k]] = solver->solution[k];
}

/* Into solver->solution, by place in the block. rhs: [variable], in. */
static inline void solve_linear(const StepSolver *solver, Block *block, Factored *factored, const double *rhs)
{
    const Variable *variables = block->variables.items;
    if (block->kind == BLOCK_DENSE) {
        solver->circuit->kernels->multiply_picked(&factored->inverse, rhs, variables, solver->solution);
        return;
    }
    solve_sparse(solver, block, factored, rhs, solver->open);
    for (size_t k = 0; k < block->variables.count; k++)
        solver->solution[k] = solver->open[variables[k]];
}

/* The Schur complement: what a unit current out of each port does to the whole block. */
static void find_port_responses(const StepSolver *solver, Block *block, Factored *factored, Arena *scratch)
{
    Arena *arena = factored->arena;
    size_t size = block->variables.count, ports = block->ports.variables.count;
    double *impedance = NEW_ARRAY(scratch, double, ports *ports);
    factored->response = (Operator){size, ports, arena_vector(arena, padded(size) * ports)};
    for (size_t j = 0; j < ports; j++) {
        solver->unit[block->ports.variables.items[j]] = -1.0;
        solve_linear(solver, block, factored, solver->unit);
        solver->unit[block->ports.variables.items[j]] = 0.0;
        memcpy(factored->response.values + j * padded(size), solver->solution, size * sizeof(double));
        for (size_t i = 0; i < ports; i++)
            impedance[i * ports + j] = -solver->solution[block->port_places[i]];
    }
    factored->network = port_network(arena, ports, impedance);
}

static bool factor_block(const StepSolver *solver, Block *block, const Entry *matrix, Factored *factored,
                         Variable *trouble)
{
    Arena *arena = factored->arena, scratch = {};
    size_t size = block->variables.count, singular = size;
    double *values = NEW_ARRAY(block->kind == BLOCK_DENSE ? &scratch : arena, double, block->value_count);
    for (size_t k = 0; k < block->entries.count; k++)
        values[block->slots[k]] += matrix[block->entries.items[k]].value;
    factored->values = block->kind == BLOCK_DENSE ? nullptr : values;
    if (block->kind == BLOCK_SPARSE) {
        load_factors(block, factored, &singular);
    } else if (block->kind == BLOCK_DENSE) {
        double *inverse = dense_identity(&scratch, size);
        singular = dense_solve(size, values, size, inverse);
        factored->inverse = operator_from_rows(arena, size, size, inverse);
    }
    if (singular < size)
        *trouble = block->variables.items[singular];
    else if (block->kind != BLOCK_REFACTORED)
        find_port_responses(solver, block, factored, &scratch);
    arena_free(&scratch);
    return singular == size;
}

static Stamps port_shunts(const Circuit *circuit, Arena *scratch)
{
    Stamps shunts = {.arena = scratch};
    bool *done = NEW_ARRAY(scratch, bool, circuit->variables.count);
    FOR_EACH (const Device, device, circuit->devices)
        for (size_t k = 0; device->hooks->evaluate && k < device->terminal_count; k++) {
            Variable terminal = device->terminals[k];
            stamp(&shunts, terminal, terminal, done[terminal] ? 0.0 : PORT_SHUNT);
            done[terminal] = true;
        }
    return shunts;
}

static void release_variant(void *variant)
{
    arena_free(&((Variant *)variant)->arena);
}

static Variant *build_variant(StepSolver *solver, const Step *step, Variable *trouble)
{
    const Circuit *circuit = solver->circuit;
    Arena scratch = {};
    Variant *variant = NEW(circuit->arena, Variant);
    arena_defer(circuit->arena, release_variant, variant);
    Stamps varying = {.arena = &scratch}, shunts = port_shunts(circuit, &scratch);
    FOR_EACH (const Device, device, circuit->devices)
        if (device->hooks->stamp_step)
            device->hooks->stamp_step(device->self, step, &varying);
    size_t most = circuit->conductance.entries.count + circuit->capacitance.entries.count +
                  shunts.entries.count + varying.entries.count;
    Entries matrix = {};
    RESERVE(&scratch, &matrix, most);
    collect(circuit, &circuit->conductance, 1.0, VARIABLE_DRIVEN, &scratch, &matrix, variant);
    collect(circuit, &circuit->capacitance, step->alpha, VARIABLE_DRIVEN, &scratch, &matrix, variant);
    collect(circuit, &shunts, 1.0, VARIABLE_DRIVEN, &scratch, &matrix, variant);
    size_t fixed = matrix.count;
    collect(circuit, &varying, 1.0, VARIABLE_CONSTANT, &scratch, &matrix, variant);

    variant->partition = find_partition(solver, &matrix, fixed);
    variant->blocks = NEW_ARRAY(&variant->arena, Factored, variant->partition.count);
    for (size_t k = 0; k < variant->partition.count; k++)
        variant->blocks[k] =
            (Factored){.arena = &variant->arena, .effort = solver->compiles_at_once ? EFFORT_TO_COMPILE : 0};
    bool ok = true;
    for (size_t k = 0; ok && k < variant->partition.count; k++)
        ok = factor_block(solver, &variant->partition.items[k], matrix.items, &variant->blocks[k], trouble);
    arena_free(&scratch);
    return ok ? variant : nullptr;
}

void step_solver_expect_many(StepSolver *solver)
{
    solver->compiles_at_once = true;
}

bool step_solver_is_prepared(const StepSolver *solver, size_t variant)
{
    return solver->variants[variant];
}

void step_solver_keep_only(StepSolver *solver, size_t kept)
{
    for (size_t k = 0; k < VARIANTS; k++)
        if (solver->variants[k] && k != kept) {
            release_variant(solver->variants[k]);
            solver->variants[k] = nullptr;
        }
}

bool step_solver_prepare(StepSolver *solver, const Step *step, Variable *trouble)
{
    size_t twin = step->damped ? step->variant + 1 : step->variant - 1;
    if (!solver->depends_on_rung && twin < VARIANTS && solver->variants[twin]) {
        solver->variants[step->variant] = solver->variants[twin];
        return true;
    }
    double started = clock_seconds();
    solver->variants[step->variant] = build_variant(solver, step, trouble);
    solver->statistics->factorisations++;
    solver->statistics->factor_seconds += clock_seconds() - started;
    return solver->variants[step->variant];
}

[[gnu::noinline]] static bool solve_refactored(StepSolver *solver, Block *block, const Factored *factored,
                                               const Step *step)
{
    NewtonProblem problem = {.linear = factored->values,
                             .rhs = step->rhs,
                             .shunt = -PORT_SHUNT,
                             .negligible = step->negligible,
                             .most_iterations = most_iterations(step)};
    bool solved = sparse_newton_solve(block->newton, &problem, step);
    block->ports.trouble = block->newton->trouble;
    solver->statistics->factorisations += block->ports.iterations;
    return solved;
}

static inline bool solve_factored(StepSolver *solver, Block *block, Factored *factored, const Step *step)
{
    const Kernels *kernels = solver->circuit->kernels;
    const Variable *variables = block->variables.items;
    size_t size = block->variables.count, ports = block->ports.variables.count;
    double *solution = solver->solution, *x = step->x;
    if (block->kind == BLOCK_SPARSE && ports == 0) {
        solve_sparse(solver, block, factored, step->rhs, x);
        return true;
    }
    solve_linear(solver, block, factored, step->rhs);
    if (ports > 0) {
        if (!ports_solve(&block->ports, kernels, &factored->network, (Thevenin){solution, block->port_places},
                         step))
            return false;
        kernels->multiply(&factored->response, block->ports.current, solution, solution);
        /* The current of a very stiff device, such as a farad, is too rounded to give its voltage back. */
        for (size_t k = 0; block->ports.any_smooth && k < ports; k++)
            solution[block->port_places[k]] = x[block->ports.variables.items[k]];
    }
#pragma GCC unroll 2
    for (size_t k = 0; k < size; k++)
        x[variables[k]] = solution[k];
    return true;
}

static inline void move_known(const Variant *variant, const double *x, double *rhs)
{
    FOR_EACH (const Entry, entry, variant->from_known)
        rhs[entry->row] -= entry->value * x[entry->column];
}

void step_solver_solve_open(StepSolver *solver, size_t variant, double *rhs, double *x)
{
    const Variant *own = solver->variants[variant];
    move_known(own, x, rhs);
    for (size_t k = 0; k < own->partition.count; k++) {
        Block *block = &own->partition.items[k];
        assert(block->kind != BLOCK_REFACTORED);
        solve_linear(solver, block, &own->blocks[k], rhs);
        for (size_t place = 0; place < block->variables.count; place++)
            x[block->variables.items[place]] = solver->solution[place];
    }
}

bool step_solver_solve(StepSolver *solver, const Step *step, const double *before, double ratio,
                       Variable *trouble)
{
    const Variant *variant = solver->variants[step->variant];
    move_known(variant, step->x, step->rhs);
    for (size_t k = 0; k < variant->partition.count; k++) {
        Block *block = &variant->partition.items[k];
        FOR_EACH (const Variable, port, block->ports.variables)
            step->x[*port] = step->previous[*port] + ratio * (step->previous[*port] - before[*port]);
        block->ports.iterations = 0;
        bool solved = block->kind == BLOCK_REFACTORED
                          ? solve_refactored(solver, block, &variant->blocks[k], step)
                          : solve_factored(solver, block, &variant->blocks[k], step);
        solver->statistics->iterations += block->ports.iterations;
        if (!solved) {
            *trouble = block->ports.trouble;
            return false;
        }
    }
    return true;
}
