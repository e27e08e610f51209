/* Derivatives, integrals and the Laplace filters: each is a ratio of polynomials in s. */
#include "parse/hdl/core/job.h"

#include "base/strings.h"

#include <complex.h>

typedef struct {
    double at[HDL_MOST_ORDER + 1];
    size_t order;
} Polynomial;

static Polynomial from_coefficients(Job *job, Value list)
{
    Polynomial result = {};
    for (size_t k = 0; k < list.count; k++) {
        result.at[k] = constant_of(job, list.items[k], "a filter's coefficient");
        result.order = result.at[k] != 0.0 ? k : result.order;
    }
    return result;
}

/* The product of 1 - s / root, or of s for a root at zero. */
static Polynomial from_roots(Job *job, Value list)
{
    double complex product[HDL_MOST_ORDER + 1] = {1.0};
    Polynomial result = {.order = list.count / 2};
    if (list.count % 2)
        job_fail(job, "each zero and pole needs a real and an imaginary part");
    for (size_t k = 0; k < result.order; k++) {
        double complex root = constant_of(job, list.items[2 * k], "a root") +
                              I * constant_of(job, list.items[2 * k + 1], "a root");
        for (size_t j = k + 2; j-- > 0;) {
            double complex lower = j > 0 ? product[j - 1] : 0.0;
            product[j] = root == 0.0 ? lower : product[j] - lower / root;
        }
    }
    for (size_t k = 0; k <= result.order; k++) {
        result.at[k] = creal(product[k]);
        if (cimag(product[k]) * cimag(product[k]) > 1e-10 * result.at[k] * result.at[k])
            job_fail(job, "a complex zero or pole needs its conjugate");
    }
    return result;
}

static Value emit_filter(Job *job, const Polynomial *top, const Polynomial *bottom, const Value arguments[3],
                         bool has_start)
{
    if (bottom->at[bottom->order] == 0.0 || (bottom->at[0] == 0.0 && top->at[0] == 0.0))
        return job_fail(job, "the filter's denominator is zero, or shares a root at zero with its numerator");
    size_t order = top->order > bottom->order ? top->order : bottom->order;
    return emit_operator(
        job,
        (HdlOperator){OPERATOR_FILTER, .order = order,
                      .numerator = arena_copy(job->arena, top->at, order + 1, sizeof(double)),
                      .denominator = arena_copy(job->arena, bottom->at, order + 1, sizeof(double)),
                      .has_start = has_start},
        arguments, 3);
}

bool holds_derivative(const Job *job, Term term)
{
    bool any = rate_of(job, term).order > 0;
    if (term.kind == TERM_NEGATION ||
        (term.kind == TERM_CHAIN && LAST(term.operands).operation >= OPERATION_ADD))
        FOR_EACH (const Term, operand, term.operands)
            any = any || holds_derivative(job, *operand);
    return any;
}

static Value emit_derivative(Job *job, Value input);

/* By the rules for sums and products. */
static Value differentiate_operands(Job *job, Value whole)
{
    Value sides[2] = {}, rates[2] = {};
    for (size_t k = 0; k < whole.term.operands.count; k++) {
        sides[k] = (Value){whole.term.operands.items[k], HDL_REAL, whole.depth - 1};
        rates[k] = is_constant(sides[k]) ? real_value(0.0) : emit_derivative(job, sides[k]);
    }
    if (whole.term.kind == TERM_NEGATION)
        return unary(job, "$negate", rates[0]);
    Operation operation = LAST(whole.term.operands).operation;
    if (operation != OPERATION_MULTIPLY)
        return binary(job, operation == OPERATION_ADD ? "+" : "-", rates[0], rates[1]);
    return binary(job, "+", binary(job, "*", rates[0], sides[1]), binary(job, "*", sides[0], rates[1]));
}

/* That of a derivative is taken from the first one's input. */
static Value emit_derivative(Job *job, Value input)
{
    static const double powers[][3] = {{1.0}, {0.0, 1.0}, {0.0, 0.0, 1.0}};
    Rate inner = rate_of(job, input.term);
    if (inner.order == 0 && holds_derivative(job, input.term))
        return differentiate_operands(job, input);
    if (inner.order > 1)
        return job_fail(job, "a third derivative is not supported: give the first an equation of its own");
    job->program->differentiates = true;
    input = inner.order ? value_of_register(job, inner.of, HDL_REAL) : input;
    Value result = emit_operator(job,
                                 (HdlOperator){OPERATOR_FILTER, .order = inner.order + 1,
                                               .numerator = powers[inner.order + 1], .denominator = powers[0],
                                               .is_derivative = true},
                                 &input, 1);
    return inner.order ? binary(job, "*", result, real_value(inner.factor)) : result;
}

Value compile_filter(Job *job, const char *name, const Value *arguments, size_t count)
{
    static const Polynomial one = {{1.0}}, s = {{0.0, 1.0}, 1};
    Value inputs[] = {converted(job, arguments[0], HDL_REAL), real_value(0.0), real_value(0.0)};
    if (same(name, "ddt"))
        return emit_derivative(job, inputs[0]);
    if (same(name, "idt")) {
        for (size_t k = 1; k < count && k < COUNT_OF(inputs); k++)
            inputs[k] = arguments[k];
        return emit_filter(job, &one, &s, inputs, count > 1);
    }
    Polynomial sides[2];
    for (size_t k = 0; k < 2; k++) {
        bool has_roots = strchr("zp", name[strlen("laplace_") + k]);
        if (!arguments[1 + k].items || (arguments[1 + k].shaping && arguments[1 + k].shaping->filler) ||
            arguments[1 + k].count > (has_roots ? 2 * HDL_MOST_ORDER : HDL_MOST_ORDER + 1))
            return job_fail(job, "%s() needs two arrays, for an order of at most %d", name, HDL_MOST_ORDER);
        sides[k] = has_roots ? from_roots(job, arguments[1 + k]) : from_coefficients(job, arguments[1 + k]);
    }
    return emit_filter(job, &sides[0], &sides[1], inputs, false);
}
