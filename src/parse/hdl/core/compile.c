/* Instances, with their parameters and ports. The hierarchy is flattened into one program. */
#include "parse/hdl/core/compile.h"

#include "base/strings.h"
#include "base/suggest.h"
#include "parse/hdl/core/job.h"

/* An instance takes about as much memory as this many terms. */
enum { INSTANCE_WORK = 100 };

typedef struct Instance {
    const HdlModule *module;
    Table parameters; /* name -> Value */
    Table ports;      /* name -> the Symbol outside */
    const struct Instance *outer;
} Instance;

static void elaborate(Job *job, const Instance *instance);

static const HdlDeclaration *find_declaration(const HdlModule *module, const char *name)
{
    FOR_EACH (HdlDeclaration *const, declaration, module->declarations)
        if (same((*declaration)->name, name))
            return *declaration;
    return nullptr;
}

const HdlDeclaration *hdl_port(const HdlModule *module, size_t place)
{
    return find_declaration(module, module->ports.items[place]);
}

/* By its name, in any case if none matches exactly; or else by its place. */
static const char *parameter_meant(Job *job, const HdlModule *module, const char *name, size_t place)
{
    const HdlDeclaration *found = nullptr;
    Suggestion suggestion = {.wanted = name};
    job->work += module->declarations.count / 16;
    FOR_EACH (HdlDeclaration *const, entry, module->declarations) {
        const HdlDeclaration *declaration = *entry;
        if (declaration->kind != HDL_PARAMETER &&
            (declaration->kind != HDL_ALIAS || !declaration->plus || !name))
            continue;
        if (name ? same(declaration->name, name) || (!found && same_any_case(declaration->name, name))
                 : place-- == 0)
            found = declaration;
        if (name && !found)
            suggestion_offer(&suggestion, declaration->name);
    }
    if (found)
        return found->kind == HDL_ALIAS ? found->plus : found->name;
    if (name && !job->failed)
        job->failed = !report_unknown(&job->context->diagnostics, job->where, "parameter", &suggestion);
    job_fail(job, "module '%s' is given too many parameters", module->name);
    return "";
}

static void pass_parameters(Job *job, Instance *instance, HdlActuals actuals)
{
    for (size_t k = 0; k < actuals.count && !job->failed; k++) {
        const HdlActual *actual = &actuals.items[k];
        if (!actual->value)
            continue;
        Value value = compile_expression(job, actual->value);
        job->where = actual->where;
        table_put(&job->scratch, &instance->parameters,
                  parameter_meant(job, instance->module, actual->name, k),
                  arena_copy(&job->scratch, &value, 1, sizeof value));
    }
}

/* A name that is not declared becomes what the port is. */
static Symbol *symbol_for_port(Job *job, const HdlDeclaration *formal, const HdlExpression *actual)
{
    const char *name = net_name(job, actual);
    Symbol *symbol = !name ? nullptr : actual->kind == HDL_NAME ? job_lookup(job, name) : job_find(job, name);
    if (symbol && symbol->kind == HDL_ALIAS)
        job_fail(job, "a whole vector cannot be joined to an instance: list its nodes");
    if (symbol && symbol->kind > HDL_CONSTANT)
        return symbol;
    bool is_new = actual->kind == HDL_NAME && !symbol;
    Value value = is_new ? (Value){} : compile_number(job, actual);
    if (!is_new && (formal->kind != HDL_SIGNAL || !is_constant(value)))
        job_fail(job, "port '%s' needs a name, or if it is a signal a constant", formal->name);
    Names *outer = job->names, apart = {.outer = outer, .branches = outer->branches};
    job->names = &apart;
    Symbol *made = declare(job, formal, is_new ? nullptr : &value);
    job->names = outer;
    return is_new ? declare_as(job, actual->name, *made) : made;
}

static void pass_ports(Job *job, Instance *instance, HdlActuals actuals)
{
    const Texts *ports = &instance->module->ports;
    for (size_t k = 0; k < actuals.count && !job->failed; k++) {
        const HdlActual *actual = &actuals.items[k];
        size_t place = actual->name ? 0 : k;
        while (actual->name && place < ports->count && !same(ports->items[place], actual->name))
            place++;
        job->where = actual->where;
        job->work += instance->module->declarations.count / 16;
        const HdlDeclaration *formal = place < ports->count ? hdl_port(instance->module, place) : nullptr;
        if (!formal)
            job_fail(job, "module '%s' has no port %s", instance->module->name,
                     actual->name ? actual->name : "left for this");
        else if (actual->value)
            table_put(&job->scratch, &instance->ports, formal->name,
                      symbol_for_port(job, formal, actual->value));
    }
}

static void instantiate(Job *job, const Instance *outer, const HdlStatement *statement)
{
    Instance instance = {hdl_find_module(job->request->library, statement->module), .outer = outer};
    job->work += INSTANCE_WORK;
    if (!job_enter(job, statement->where))
        return;
    job->depth--;
    if (!instance.module) {
        Suggestion suggestion = {.wanted = statement->module};
        suggestion_offer_keys(&suggestion, &job->request->library->modules);
        job->failed = !report_unknown(&job->context->diagnostics, job->where, "module", &suggestion);
        return;
    }
    for (; outer; outer = outer->outer)
        if (outer->module == instance.module || job->level >= HDL_MOST_LEVELS)
            job_fail(job, "module '%s' holds itself, or instances are nested more than %d deep",
                     statement->module, HDL_MOST_LEVELS);
    pass_parameters(job, &instance, statement->parameters);
    pass_ports(job, &instance, statement->ports);
    job->level++;
    if (!job->failed)
        elaborate(job, &instance);
    job->level--;
}

static void join_port(Job *job, const HdlDeclaration *formal, const Symbol *outside)
{
    bool is_quantity =
        formal->kind == HDL_QUANTITY && outside->kind >= HDL_ACROSS && outside->kind <= HDL_QUANTITY;
    bool is_signal = outside->kind == HDL_SIGNAL || (outside->kind == HDL_VARIABLE && outside->count == 0);
    job->where = formal->where;
    if (formal->kind == HDL_SIGNAL ? !is_signal
        : formal->kind == HDL_NODE ? !outside->net && !formal->is_untyped
                                   : !is_quantity)
        job_fail(job, "port '%s' is joined to something of another kind; connect modules are not supported",
                 formal->name);
    declare_as(job, formal->name, *outside);
    if (formal->kind == HDL_SIGNAL && formal->value && (formal->direction & HDL_OUT) && !job->failed)
        job->program->initial.items[outside->first] =
            constant_of(job, compile_number(job, formal->value), "an initial value");
}

static void elaborate(Job *job, const Instance *instance)
{
    Names *outer = job->names;
    job->names = arena_copy(&job->scratch, &(Names){.branches = NEW(&job->scratch, Table)}, 1, sizeof(Names));
    FOR_EACH (HdlDeclaration *const, entry, instance->module->declarations) {
        const Symbol *outside = table_get(&instance->ports, (*entry)->name);
        if (outside)
            join_port(job, *entry, outside);
        else if (!job->failed)
            declare(job, *entry, table_get(&instance->parameters, (*entry)->name))->is_open = true;
    }
    job->instance = instance;
    FOR_EACH (const HdlStatement *const, item, instance->module->body.children)
        compile_statement(job, *item);
    job->instance = instance->outer;
    job->names = outer;
}

static void compile_concurrent(Job *job, const HdlStatement *statement)
{
    if (statement->kind == HDL_INSTANCE)
        instantiate(job, job->instance, statement);
    else
        compile_process(job, statement);
}

/* The port is the unknown at `place`. */
static Symbol *open_port(Job *job, const HdlDeclaration *port, size_t place)
{
    job->where = port->where;
    if (port->kind == HDL_QUANTITY && port->direction == HDL_IN)
        return declare_as(job, port->name, (Symbol){port, HDL_QUANTITY, .value = unknown_value(job, place)});
    Symbol *symbol = port->kind == HDL_NODE || port->kind == HDL_SIGNAL || port->kind == HDL_QUANTITY
                         ? declare(job, port, nullptr)
                         : nullptr;
    if (!symbol || (port->kind == HDL_SIGNAL && port->direction != HDL_OUT &&
                    (port->type == HDL_REAL || port->direction != HDL_IN)))
        job_fail(
            job,
            "port '%s' is not supported at the top: a signal must go one way, and an input must be logic",
            port->name);
    else if (symbol->net)
        *symbol->net = (Net){port->name, place, true};
    else if (port->direction == HDL_IN)
        compile_drive(job, symbol->first,
                      compile_system_call(job, "'above",
                                          (Value[]){unknown_value(job, place), real_value(LOGIC_THRESHOLD)},
                                          2),
                      real_value(0.0), HDL_REPLACES);
    return symbol;
}

static void drive_outputs(Job *job, const Instance *top)
{
    for (size_t k = 0; k < top->module->ports.count && !job->failed; k++) {
        const Symbol *symbol = table_get(&top->ports, top->module->ports.items[k]);
        if (symbol->net || symbol->declaration->direction != HDL_OUT)
            continue;
        Value level = symbol->value;
        if (symbol->kind == HDL_SIGNAL) {
            level = value_of_register(job, symbol->first, symbol->type);
            level = compile_system_call(job, "transition", &level, 1);
        }
        branch_contribute(job, new_branch(job, k + 1, 0, symbol->declaration->name), true, level,
                          real_value(0.0));
    }
}

/* Each quantity takes the equation that is written for it, or else one that is left. */
static void place_equations(Job *job)
{
    HdlProgram *program = job->program;
    bool *is_waiting = NEW_ARRAY(&job->scratch, bool, program->unknowns.count);
    size_t quantities = 0, next = 0;
    FOR_EACH (Branch *const, branch, job->branches)
        is_waiting[(*branch)->flow] = !(*branch)->name;
    for (size_t k = 1; k < program->unknowns.count; k++) {
        is_waiting[k] |= program->unknowns.items[k].kind == UNKNOWN_FREE;
        quantities += is_waiting[k];
    }
    is_waiting[0] = false;
    if (quantities != job->equations.count)
        job_fail(job, "'%s' has %zu equations for %zu through and free quantities",
                 job->request->module->name, job->equations.count, quantities);
    FOR_EACH (Equation, equation, job->equations) {
        equation->preferred = is_waiting[equation->preferred] ? equation->preferred : 0;
        is_waiting[equation->preferred] = false;
    }
    for (size_t k = 0; k < job->equations.count && !job->failed; k++) {
        const Equation *equation = &job->equations.items[k];
        while (!equation->preferred && !is_waiting[next])
            next++;
        Unknown *row = &program->unknowns.items[equation->preferred ? equation->preferred : next++];
        row->flow = equation->flow;
        row->charge = equation->charge;
    }
}

static void compile_top(Job *job)
{
    const HdlModule *module = job->request->module;
    Instance top = {module};
    new_registers(job, FIXED_REGISTERS);
    new_unknown(job, UNKNOWN_PORT, "ground");
    FOR_EACH (const char *const, port, module->ports)
        new_unknown(job, UNKNOWN_PORT, *port);
    pass_parameters(job, &top, job->request->parameters);
    for (size_t k = 0; k < module->ports.count && !job->failed; k++)
        table_put(&job->scratch, &top.ports, module->ports.items[k],
                  open_port(job, hdl_port(module, k), k + 1));
    size_t detour = emit_jump_unless(job, real_value(0.0), 0);
    job->epoch++;
    if (!job->failed)
        elaborate(job, &top);
    job->where = module->where;
    drive_outputs(job, &top);
    complete_branches(job);
    place_equations(job);
    /* The hoisted attributes come last in the list, but are run first. */
    size_t end = emit_jump_unless(job, real_value(0.0), 0);
    land(job, detour);
    job->epoch++;
    for (size_t k = 0; k < job->hoisted.count && !job->failed; k++) {
        Hoisted hoisted = job->hoisted.items[k];
        job->names = hoisted.names;
        emit_set(job, hoisted.target, compile_number(job, hoisted.call));
    }
    emit_jump_unless(job, real_value(0.0), detour + 1);
    land(job, end);
}

static Job compile_once(Context *context, Arena *arena, const HdlRequest *request, bool keeps_no_charges)
{
    Table branches = {};
    Job job = {.context = context,
               .arena = arena,
               .request = request,
               .program = NEW(arena, HdlProgram),
               .names = &(Names){.branches = &branches},
               .where = request->where,
               .epoch = 1,
               .ground = {"ground", 0, true},
               .call_function = compile_function_call,
               .compile_operand = compile_expression,
               .compile_concurrent = compile_concurrent,
               .keeps_no_charges = keeps_no_charges};
    compile_top(&job);
    if (!job.failed)
        prune(job.program, &job.scratch);
    arena_free(&job.scratch);
    return job;
}

const HdlProgram *hdl_compile(Context *context, Arena *arena, const HdlRequest *request)
{
    Job job = compile_once(context, arena, request, false);
    if (job.discards_charge && !job.failed)
        job = compile_once(context, arena, request, true);
    return job.failed ? nullptr : job.program;
}
