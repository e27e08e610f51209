/* Unknowns and branches, and the equations that contributions come to. */
#include "parse/hdl/core/job.h"

#include "base/strings.h"

size_t new_unknown(Job *job, UnknownKind kind, const char *name)
{
    HdlProgram *program = job->program;
    if (program->unknowns.count >= HDL_MOST_UNKNOWNS)
        job_fail(job, "the model has more than %d nodes, flows and quantities", HDL_MOST_UNKNOWNS);
    Register first = new_registers(job, 3);
    if (job->failed)
        return 0;
    PUSH(job->arena, &program->unknowns, (Unknown){kind, name, first, first + 1, first + 2});
    return program->unknowns.count - 1;
}

Value unknown_value(const Job *job, size_t place)
{
    return value_of_register(job, place ? job->program->unknowns.items[place].value : REGISTER_ZERO,
                             HDL_REAL);
}

size_t node_place(Job *job, const char *name)
{
    const Symbol *symbol = name ? job_find(job, name) : nullptr;
    if (symbol && !symbol->net)
        job_fail(job, "'%s' is not an analog node", name);
    if (!symbol || !symbol->net)
        return 0;
    Net *net = symbol->net;
    net->place = net->is_placed ? net->place : new_unknown(job, UNKNOWN_NODE, net->name);
    net->is_placed = true;
    return net->place;
}

const char *net_name(Job *job, const HdlExpression *net)
{
    if (net->kind != HDL_CALL || !same(net->name, "[]"))
        return net->kind == HDL_NAME ? net->name : nullptr;
    const Symbol *vector = job_lookup(job, net->arguments.items[0]->name);
    if (!vector || vector->kind != HDL_ALIAS)
        return nullptr;
    double index =
        constant_of(job, job->compile_operand(job, net->arguments.items[1]), "the index of a node");
    return hdl_element_name(job->arena, vector->declaration->name, index);
}

Branch *new_branch(Job *job, size_t plus, size_t minus, const char *name)
{
    Branch *branch = arena_copy(&job->scratch, &(Branch){plus, minus, .name = name}, 1, sizeof *branch);
    PUSH(&job->scratch, &job->branches, branch);
    return branch;
}

Branch *branch_accessed(Job *job, const HdlExpression *access, double *sign)
{
    const char *names[2] = {};
    size_t count = access->arguments.count;
    for (size_t k = 0; k < count && count <= 2; k++)
        names[k] = net_name(job, access->arguments.items[k]);
    if (!names[0] || (count == 2 && !names[1]))
        job_fail(job, "an access function takes a branch, or one or two nodes");
    const Symbol *symbol = count == 1 && names[0] ? job_lookup(job, names[0]) : nullptr;
    *sign = 1.0;
    if (symbol && symbol->branch)
        return symbol->branch;
    size_t ends[] = {node_place(job, names[0]), node_place(job, names[1])};
    if (job->failed)
        return new_branch(job, 0, 0, "");
    /* By the names, since two ports may be joined outside. */
    const char *key = arena_format(&job->scratch, "%s %s", ends[0] ? names[0] : "", ends[1] ? names[1] : "");
    const char *reversed =
        arena_format(&job->scratch, "%s %s", ends[1] ? names[1] : "", ends[0] ? names[0] : "");
    Branch *branch = table_get(job->names->branches, key),
           *opposite = table_get(job->names->branches, reversed);
    if (!branch && !opposite) {
        branch = new_branch(job, ends[0], ends[1], names[0]);
        table_put(&job->scratch, job->names->branches, key, branch);
    }
    *sign = branch ? 1.0 : -1.0;
    return branch ? branch : opposite;
}

Value branch_potential(Job *job, const Branch *branch)
{
    Value plus = unknown_value(job, branch->plus);
    return branch->minus ? binary(job, "-", plus, unknown_value(job, branch->minus)) : plus;
}

Value branch_flow(Job *job, Branch *branch)
{
    branch->flow = branch->flow ? branch->flow : new_unknown(job, UNKNOWN_FLOW, branch->name);
    return unknown_value(job, branch->flow);
}

Value port_flow(Job *job, const char *name)
{
    size_t port = node_place(job, name);
    if (job->level > 0 || port == 0 || job->program->unknowns.items[port].kind != UNKNOWN_PORT)
        return job_fail(job, "I(<%s>) is supported only for a port of the top module", name);
    if (!job->port_flows[port])
        job->port_flows[port] = new_unknown(job, UNKNOWN_FLOW, name);
    return unknown_value(job, job->port_flows[port]);
}

static Value read(const Job *job, Register source)
{
    return value_of_register(job, source, HDL_REAL);
}

void accumulate(Job *job, Register sum, Value value)
{
    if (!is_constant(value) || value.term.number != 0.0)
        emit_set(job, sum, binary(job, "+", read(job, sum), value));
}

void branch_contribute(Job *job, Branch *branch, bool is_potential, Value resistive, Value reactive)
{
    if (!branch->resistive[is_potential]) {
        branch->resistive[is_potential] = new_registers(job, 1);
        branch->reactive[is_potential] = new_registers(job, 1);
    }
    accumulate(job, branch->resistive[is_potential], resistive);
    accumulate(job, branch->reactive[is_potential], reactive);
    branch->has_charge[is_potential] |= !is_constant(reactive);
    /* One kind of contribution discards the other. */
    job->discards_charge |= branch->has_charge[!is_potential] && job->doubt > 0;
    if (branch->resistive[!is_potential]) {
        emit_set(job, branch->resistive[!is_potential], real_value(0.0));
        emit_set(job, branch->reactive[!is_potential], real_value(0.0));
    }
    if (is_potential && !branch->is_potential)
        branch->is_potential = new_registers(job, 1);
    if (branch->is_potential)
        emit_set(job, branch->is_potential, real_value(is_potential));
}

static void add_through(Job *job, const Branch *branch, Value flow, Value charge)
{
    for (size_t end = 0; end < 2 && !job->failed; end++) {
        size_t place = end ? branch->minus : branch->plus;
        if (place == 0)
            continue;
        accumulate(job, job->program->unknowns.items[place].flow, end ? unary(job, "$negate", flow) : flow);
        accumulate(job, job->program->unknowns.items[place].charge,
                   end ? unary(job, "$negate", charge) : charge);
    }
}

static void complete_branch(Job *job, Branch *branch)
{
    if (!branch->flow && !branch->is_potential) {
        add_through(job, branch, read(job, branch->resistive[0]), read(job, branch->reactive[0]));
        return;
    }
    Value flow = branch_flow(job, branch);
    add_through(job, branch, flow, real_value(0.0));
    if (job->failed || !branch->name)
        return;
    /* A flow that is only probed is that of a short. The signs make a shunt on the row a resistance. */
    Value is_potential =
        branch->resistive[0] || branch->is_potential ? read(job, branch->is_potential) : real_value(1.0);
    Unknown row = job->program->unknowns.items[branch->flow];
    emit_set(job, row.flow,
             choose(job, is_potential,
                    binary(job, "-", read(job, branch->resistive[1]), branch_potential(job, branch)),
                    binary(job, "-", flow, read(job, branch->resistive[0]))));
    emit_set(job, row.charge,
             binary(job, "-", read(job, branch->reactive[1]), read(job, branch->reactive[0])));
}

void complete_branches(Job *job)
{
    FOR_EACH (Branch *const, entry, job->branches) {
        Branch *branch = *entry;
        if (!branch->flow && !branch->resistive[0] && !branch->is_potential)
            continue;
        PUSH(job->arena, &job->program->paths, (HdlPath){branch->plus, branch->minus});
        complete_branch(job, branch);
    }
    for (size_t k = 1; k < job->program->unknowns.count && !job->failed; k++) {
        if (!job->port_flows[k])
            continue;
        Unknown port = job->program->unknowns.items[k],
                row = job->program->unknowns.items[job->port_flows[k]];
        emit_set(job, row.flow, binary(job, "-", read(job, row.value), read(job, port.flow)));
        emit_set(job, row.charge, unary(job, "$negate", read(job, port.charge)));
    }
}
