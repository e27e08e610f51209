#include "netlist/flat/couplings.h"

#include "base/dense.h"
#include "base/union_find.h"

#include <math.h>

/* Perfect coupling is singular, and may be written with rounded values. */
constexpr double ROUNDING = 1e-6;
enum { LARGEST_GROUP = 2000 };

/* Inductors that are coupled to each other, directly or not. */
typedef struct {
    ARRAY(const Primitive *) mutuals;
    size_t inductors;
    bool may_be_active; /* some inductor's couplings add up to more than 1 */
} Group;

typedef struct {
    size_t place; /* in its group, from 1 */
    double total_coupling;
} Member;

/* The readers of matrices judge their own, so this takes only the elements that a deck names. */
static bool is_k_element(const Netlist *netlist, const Primitive *primitive)
{
    return primitive->kind == PRIMITIVE_MUTUAL && primitive->controls[0]->value > 0.0 &&
           primitive->controls[1]->value > 0.0 &&
           table_get(&netlist->primitive_names, primitive->name) == primitive;
}

static double coefficient(const Primitive *mutual)
{
    return mutual->value / sqrt(mutual->controls[0]->value * mutual->controls[1]->value);
}

static bool check_group(Diagnostics *diagnostics, const Group *group, const Member *members)
{
    size_t n = group->inductors;
    const Primitive *last = LAST(group->mutuals);
    if (n > LARGEST_GROUP) {
        report_warning(diagnostics, last->where,
                       "%zu inductors are coupled together, too many to check that their matrix is physical",
                       n);
        return true;
    }
    Arena scratch = {};
    double *matrix = dense_identity(&scratch, n);
    for (size_t k = 0; k < group->mutuals.count; k++) {
        const Primitive *mutual = group->mutuals.items[k];
        size_t i = members[mutual->controls[0]->index].place - 1,
               j = members[mutual->controls[1]->index].place - 1;
        matrix[j * n + i] = matrix[i * n + j] += coefficient(mutual);
    }
    bool is_passive = dense_is_positive(n, matrix, ROUNDING);
    arena_free(&scratch);
    if (is_passive)
        return true;
    report_error(diagnostics, last->where,
                 "the couplings from %s to %s are not physical: the matrix of their %zu inductors is not "
                 "positive definite",
                 group->mutuals.items[0]->name, last->name, n);
    return report_remedy(diagnostics,
                         "look for a wrong sign, or for a coupling that is left out or given twice");
}

bool couplings_check(const Netlist *netlist)
{
    size_t count = netlist->primitives.count, first = 0;
    while (first < count && !is_k_element(netlist, netlist->primitives.items[first]))
        first++;
    if (first == count)
        return true;
    Arena scratch = {};
    uint32_t *sets = sets_create(&scratch, count);
    FOR_EACH (Primitive *, entry, netlist->primitives)
        if (is_k_element(netlist, *entry))
            sets_join(sets, (*entry)->controls[0]->index, (*entry)->controls[1]->index);
    Group *groups = NEW_ARRAY(&scratch, Group, count);
    Member *members = NEW_ARRAY(&scratch, Member, count);
    FOR_EACH (Primitive *, entry, netlist->primitives) {
        if (!is_k_element(netlist, *entry))
            continue;
        Group *group = &groups[sets_find(sets, (*entry)->controls[0]->index)];
        PUSH(&scratch, &group->mutuals, *entry);
        for (size_t k = 0; k < 2; k++) {
            Member *member = &members[(*entry)->controls[k]->index];
            member->place = member->place ? member->place : ++group->inductors;
            member->total_coupling += fabs(coefficient(*entry));
            group->may_be_active |= member->total_coupling > 1.0;
        }
    }
    bool ok = true;
    for (size_t k = 0; k < count; k++)
        ok &= !groups[k].may_be_active || check_group(&netlist->context->diagnostics, &groups[k], members);
    arena_free(&scratch);
    return ok;
}
