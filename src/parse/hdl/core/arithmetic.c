/* Operators and mathematical functions, as terms of the shared expression tree. Constants are folded. */
#include "parse/hdl/core/job.h"

#include "base/maths.h"
#include "base/strings.h"
#include "parse/hdl/parser.h"

/* A deeper term is put in a register. */
enum { DEEPEST_TERM = 12 };

/* Beyond this limexp() goes on straight, and so never overflows. */
constexpr double LARGEST_EXPONENT = 80.0;

/* Unlike SPICE's, these have no value outside their domains. */
static Differential root(double x, double)
{
    return (Differential){sqrt(x), {0.5 / sqrt(x)}};
}

static Differential logarithm(double x, double)
{
    return (Differential){log(x), {1.0 / x}};
}

static Differential common_logarithm(double x, double)
{
    return (Differential){log10(x), {1.0 / (x * log(10.0))}};
}

static Differential power(double x, double y)
{
    double value = pow(x, y);
    return (Differential){value, {x == 0.0 ? y == 1.0 : y * value / x, x > 0.0 ? value * log(x) : 0.0}};
}

static Differential limited_exponential(double x, double)
{
    double slope = exp(x > LARGEST_EXPONENT ? LARGEST_EXPONENT : x);
    return (Differential){x > LARGEST_EXPONENT ? slope * (1.0 + x - LARGEST_EXPONENT) : slope, {slope}};
}

static Differential quotient(double x, double y)
{
    return operation_apply(OPERATION_DIVIDE, x, y);
}

static Differential remainder_of(double x, double y)
{
    return (Differential){fmod(x, y), {1.0, -trunc(x / y)}};
}

static Differential modulus(double x, double y)
{
    return (Differential){x - y * floor(x / y), {1.0, -floor(x / y)}};
}

static uint32_t bits_of(double x)
{
    return fabs(x) < 0x1p62 ? (uint32_t)(int64_t)x : 0;
}

static Differential bits_and(double x, double y)
{
    return (Differential){(int32_t)(bits_of(x) & bits_of(y))};
}

static Differential bits_or(double x, double y)
{
    return (Differential){(int32_t)(bits_of(x) | bits_of(y))};
}

static Differential bits_xor(double x, double y)
{
    return (Differential){(int32_t)(bits_of(x) ^ bits_of(y))};
}

static Differential bits_not(double x, double)
{
    return (Differential){(int32_t)~bits_of(x)};
}

static Differential shift_left(double x, double y)
{
    return (Differential){bits_of(y) < 32 ? (int32_t)(bits_of(x) << bits_of(y)) : 0};
}

static Differential shift_right(double x, double y)
{
    return (Differential){bits_of(y) < 32 ? (int32_t)(bits_of(x) >> bits_of(y)) : 0};
}

static double made_strong(double level)
{
    return level == HDL_WEAK_LOW ? 0.0 : level == HDL_WEAK_HIGH ? 1.0 : level;
}

static Differential logic_is_high(double x, double)
{
    return (Differential){made_strong(x) == 1.0};
}

static Differential logic_and(double x, double y)
{
    x = made_strong(x), y = made_strong(y);
    return (Differential){x == 0.0 || y == 0.0 ? 0.0 : x == 1.0 && y == 1.0 ? 1.0 : HDL_UNKNOWN};
}

static Differential logic_or(double x, double y)
{
    x = made_strong(x), y = made_strong(y);
    return (Differential){x == 1.0 || y == 1.0 ? 1.0 : x == 0.0 && y == 0.0 ? 0.0 : HDL_UNKNOWN};
}

static Differential logic_xor(double x, double y)
{
    x = made_strong(x), y = made_strong(y);
    return (Differential){x > 1.0 || y > 1.0 ? HDL_UNKNOWN : x != y};
}

static Differential logic_not(double x, double)
{
    return logic_xor(x, 1.0);
}

static const Builtin OWN[] = {{"sqrt", .binary = root},
                              {"ln", .binary = logarithm},
                              {"log", .binary = common_logarithm},
                              {"log10", .binary = common_logarithm},
                              {"pow", .binary = power},
                              {"**", .binary = power},
                              {"limexp", .binary = limited_exponential},
                              {"/", .binary = quotient},
                              {"%", .binary = remainder_of},
                              {"$mod", .binary = modulus},
                              {"&", .binary = bits_and},
                              {"|", .binary = bits_or},
                              {"^", .binary = bits_xor},
                              {"~", .binary = bits_not},
                              {"<<", .binary = shift_left},
                              {">>", .binary = shift_right}};

static const Builtin LOGICAL[] = {{"& &&", .binary = logic_and},
                                  {"| ||", .binary = logic_or},
                                  {"^ !=", .binary = logic_xor},
                                  {"~ !", .binary = logic_not}};

static const struct {
    const char *names;
    Operation operation;
} OPERATIONS[] = {{"+", OPERATION_ADD},          {"-", OPERATION_SUBTRACT}, {"*", OPERATION_MULTIPLY},
                  {"||", OPERATION_OR},          {"&&", OPERATION_AND},     {"== ===", OPERATION_EQUAL},
                  {"!= !==", OPERATION_UNEQUAL}, {"<=", OPERATION_AT_MOST}, {">=", OPERATION_AT_LEAST},
                  {"<", OPERATION_LESS},         {">", OPERATION_GREATER}};

static const char OF_ONE[] = "$negate ! ~ sqrt ln log log10 limexp exp abs floor ceil sin cos tan asin acos "
                             "atan sinh cosh tanh asinh acosh atanh $round $int $sgn";
static const char OF_TWO[] =
    "+ - * / % ** $mod & | ^ << >> || && == === != !== <= >= < > pow min max atan2 hypot";

/* Verilog has $exp for exp, and so on. */
static const char *plain_name(const char *name)
{
    return *name == '$' && (hdl_is_among(name + 1, OF_ONE) || hdl_is_among(name + 1, OF_TWO)) ? name + 1
                                                                                              : name;
}

bool is_arithmetic(const char *name)
{
    return hdl_is_among(plain_name(name), OF_ONE) || hdl_is_among(plain_name(name), OF_TWO);
}

static Value assemble(Job *job, Term term, HdlType type, const Value *operands, size_t count)
{
    Value result = {.term = term, .type = type};
    bool is_fixed = true;
    result.term.operands.items = NEW_ARRAY(&job->scratch, Term, count);
    result.term.operands.count = count;
    for (size_t k = 0; k < count; k++) {
        Value operand = operands[k].depth >= DEEPEST_TERM ? stored(job, operands[k]) : operands[k];
        if (operand.type == HDL_TEXT || operand.items)
            return job_fail(job, "a number is needed here, not a string or an array");
        result.term.operands.items[k] = operand.term;
        result.term.operands.items[k].operation = term.operation;
        result.depth = operand.depth >= result.depth ? operand.depth + 1 : result.depth;
        is_fixed &= is_constant(operand);
    }
    if (!is_fixed)
        return result;
    double x = operands[0].term.number, y = operands[count - 1].term.number;
    double number = term.kind == TERM_BUILTIN ? builtin_apply(term.builtin, x, y).value
                    : term.kind == TERM_CHAIN ? operation_apply(term.operation, x, y).value
                    : term.kind == TERM_TABLE ? curve_value(term.curve, x)
                    : term.kind == TERM_NOT   ? x == 0.0
                                              : -x;
    return isnan(number) ? result : number_value(number, type); /* which is an error only if a run uses it */
}

static Value chained(Job *job, Operation operation, HdlType type, Value a, Value b)
{
    bool is_a_fixed = is_constant(a) && !a.items && !a.text,
         is_b_fixed = is_constant(b) && !b.items && !b.text;
    double neutral = operation == OPERATION_MULTIPLY ? 1.0 : 0.0;
    bool has_neutral =
        (operation == OPERATION_ADD || operation == OPERATION_MULTIPLY) && is_a_fixed != is_b_fixed;
    if (has_neutral && (is_a_fixed ? a : b).term.number == neutral) {
        Value other = is_a_fixed ? b : a;
        other.type = other.text ? other.type : type;
        return other;
    }
    if (is_a_fixed && is_short_circuit(operation, a.term.number))
        return number_value(operation == OPERATION_OR, HDL_INTEGER);
    return assemble(job, (Term){TERM_CHAIN, operation}, type, (Value[]){a, b}, 2);
}

Value truth_of(Job *job, Value value)
{
    static const Builtin is_high = {"high", .binary = logic_is_high};
    if (value.type == HDL_TEXT || value.items)
        return job_fail(job, "a condition cannot be a string or an array");
    return value.type == HDL_LOGIC
               ? assemble(job, (Term){TERM_BUILTIN, .builtin = &is_high}, HDL_INTEGER, &value, 1)
               : value;
}

Value converted(Job *job, Value value, HdlType type)
{
    static const Builtin lowest_bit = {"&", .binary = bits_and};
    if ((value.type == HDL_TEXT) != (type == HDL_TEXT))
        return job_fail(job, "a string and a number cannot stand for each other");
    if (value.type == HDL_LOGIC && type != HDL_LOGIC)
        value = truth_of(job, value);
    if (value.type == HDL_REAL && type != HDL_REAL)
        value = assemble(job, (Term){TERM_BUILTIN, .builtin = builtin_find("round")}, HDL_INTEGER, &value, 1);
    if (value.type == HDL_INTEGER && type == HDL_LOGIC)
        value = assemble(job, (Term){TERM_BUILTIN, .builtin = &lowest_bit}, type,
                         (Value[]){value, real_value(1.0)}, 2);
    value.type = type;
    return value;
}

static const Builtin *find_among(const Builtin *builtins, size_t count, const char *name)
{
    for (size_t k = 0; k < count; k++)
        if (hdl_is_among(name, builtins[k].name))
            return &builtins[k];
    return nullptr;
}

/* Of numbers that are not logic levels, unless they are only compared. */
static Value compute_plain(Job *job, const char *name, const Value *pair, size_t count)
{
    bool is_whole = pair[0].type != HDL_REAL && pair[1].type != HDL_REAL;
    HdlType type = hdl_is_among(name, "! ~ & | ^ << >> || && == === != !== <= >= < > $round") ||
                           (is_whole && hdl_is_among(name, "$negate + - * / % ** $mod abs min max"))
                       ? HDL_INTEGER
                       : HDL_REAL;
    /* As a product, it is seen through by what looks for derivatives. */
    if (same(name, "/") && !is_whole && is_constant(pair[1]) && rate_of(job, pair[0].term).order > 0 &&
        pair[1].term.number != 0.0)
        return chained(job, OPERATION_MULTIPLY, type, pair[0], real_value(1.0 / pair[1].term.number));
    for (size_t k = 0; k < COUNT_OF(OPERATIONS); k++)
        if (hdl_is_among(name, OPERATIONS[k].names))
            return chained(job, OPERATIONS[k].operation, type, pair[0], pair[1]);
    if (hdl_is_among(name, "$negate !"))
        return assemble(job, (Term){*name == '!' ? TERM_NOT : TERM_NEGATION}, type, pair, 1);
    const Builtin *builtin = find_among(OWN, COUNT_OF(OWN), name);
    Value result = assemble(
        job, (Term){TERM_BUILTIN, .builtin = builtin ? builtin : builtin_find(name + (*name == '$'))}, type,
        pair, count);
    return is_whole && hdl_is_among(name, "/ **")
               ? assemble(job, (Term){TERM_BUILTIN, .builtin = builtin_find("int")}, type, &result, 1)
               : result;
}

Value compute(Job *job, const char *name, const Value *arguments, size_t count)
{
    name = plain_name(name);
    size_t wanted = hdl_is_among(name, OF_ONE) ? 1 : 2;
    if (count != wanted || job->failed)
        return job_fail(job, "%s() takes %zu argument%s", name, wanted, wanted > 1 ? "s" : "");
    Value pair[] = {arguments[0], arguments[count - 1]};
    bool is_comparison = hdl_is_among(name, "== === != !==");
    if (is_comparison && pair[0].text && pair[1].text)
        return number_value(same(pair[0].text, pair[1].text) == (*name == '='), HDL_INTEGER);
    const Builtin *logical = pair[0].type == HDL_LOGIC || pair[1].type == HDL_LOGIC
                                 ? find_among(LOGICAL, COUNT_OF(LOGICAL), name)
                                 : nullptr;
    bool are_levels = pair[0].type == pair[1].type || hdl_is_among(name, "& | ^");
    for (size_t k = 0; k < 2; k++)
        if (logical && are_levels)
            pair[k] = converted(job, pair[k], HDL_LOGIC);
        else if (pair[k].type == HDL_LOGIC && !is_comparison)
            pair[k] = truth_of(job, pair[k]);
    if (logical && are_levels)
        return assemble(job, (Term){TERM_BUILTIN, .builtin = logical}, HDL_LOGIC, pair, count);
    return compute_plain(job, name, pair, count);
}

Value unary(Job *job, const char *name, Value a)
{
    return compute(job, name, &a, 1);
}

Value binary(Job *job, const char *name, Value a, Value b)
{
    return compute(job, name, (Value[]){a, b}, 2);
}

Value choose(Job *job, Value condition, Value yes, Value no)
{
    HdlType type = yes.type == HDL_REAL || no.type == HDL_REAL ? HDL_REAL
                   : yes.type > no.type                        ? yes.type
                                                               : no.type;
    Value operands[] = {truth_of(job, condition), converted(job, yes, type), converted(job, no, type)};
    if (is_constant(operands[0]))
        return operands[operands[0].term.number != 0.0 ? 1 : 2];
    return assemble(job, (Term){TERM_CONDITIONAL}, type, operands, 3);
}

Value looked_up(Job *job, const Curve *curve, Value x)
{
    return assemble(job, (Term){TERM_TABLE, .curve = curve}, HDL_REAL, &x, 1);
}
