/* Operators with a state, events, and what a model asks of the simulator. */
#include "parse/hdl/core/job.h"

#include "base/strings.h"
#include "parse/hdl/parser.h"

/* Boltzmann's constant over the electron's charge. */
constexpr double VOLTS_PER_KELVIN = 1.380649e-23 / 1.602176634e-19;

typedef struct {
    const char *name;
    const Value *at;
    size_t count;
} Call;

static Value argument_or(Job *job, Call call, size_t place, Value otherwise)
{
    bool is_given = place < call.count && !(call.at[place].items && call.at[place].count == 0);
    return is_given ? converted(job, call.at[place], HDL_REAL) : otherwise;
}

static Value transition(Job *job, Call call)
{
    Value zero = real_value(0.0), rise = stored(job, argument_or(job, call, 2, zero));
    note_delay(job, argument_or(job, call, 1, zero));
    return emit_operator(job,
                         (HdlOperator){same(call.name, "transition") ? OPERATOR_TRANSITION : OPERATOR_RAMP},
                         (Value[]){argument_or(job, call, 0, zero), argument_or(job, call, 1, zero), rise,
                                   argument_or(job, call, 3, rise)},
                         4);
}

static Value delay(Job *job, Call call)
{
    Value zero = real_value(0.0);
    note_delay(job, call.at[call.count - 1]);
    return emit_operator(job, (HdlOperator){OPERATOR_DELAY},
                         (Value[]){argument_or(job, call, 0, zero), argument_or(job, call, 1, zero),
                                   argument_or(job, call, 2, zero)},
                         3);
}

static Value slew(Job *job, Call call)
{
    Value rise = stored(job, argument_or(job, call, 1, real_value(HDL_NEVER)));
    return emit_operator(
        job, (HdlOperator){OPERATOR_SLEW},
        (Value[]){converted(job, call.at[0], HDL_REAL), rise, argument_or(job, call, 2, rise)}, 3);
}

static Value filter(Job *job, Call call)
{
    return compile_filter(job, call.name, call.at, call.count);
}

static Value wrapped_integral(Job *job, Call call)
{
    Value zero = real_value(0.0), offset = stored(job, argument_or(job, call, 3, zero));
    Value integral = compile_filter(job, "idt", (Value[]){call.at[0], argument_or(job, call, 1, zero)}, 2);
    return call.count < 3
               ? integral
               : binary(job, "+", binary(job, "$mod", binary(job, "-", integral, offset), call.at[2]),
                        offset);
}

static Value table(Job *job, Call call)
{
    return compile_table(job, call.at, call.count);
}

static Value level(Job *job, Call call)
{
    Value input = same(call.name, "'above") ? binary(job, "-", call.at[0], call.at[1]) : call.at[0];
    return emit_operator(job, (HdlOperator){OPERATOR_LEVEL}, &input, 1);
}

/* The argument at `place`, if there is one, enables the event. */
static Value enabled(Job *job, Call call, size_t place, Value event)
{
    return binary(job, "&&", argument_or(job, call, place, real_value(1.0)), event);
}

static Value crossing(Job *job, Call call)
{
    bool is_above = same(call.name, "above");
    Value arguments[] = {level(job, call),
                         is_above ? real_value(1.0) : argument_or(job, call, 1, real_value(0.0))};
    return enabled(
        job, call, is_above ? 3 : 4,
        emit_operator(job, (HdlOperator){is_above ? OPERATOR_ABOVE : OPERATOR_CROSS}, arguments, 2));
}

/* It is negative until there has been one. */
static Value last_crossing(Job *job, Call call)
{
    Register time = new_kept(job, 1, -1.0);
    emit_set(job, time,
             choose(job, crossing(job, call), value_of_register(job, REGISTER_TIME, HDL_REAL),
                    value_of_register(job, time, HDL_REAL)));
    return value_of_register(job, time, HDL_REAL);
}

static Value change(Job *job, Call call)
{
    double direction = same(call.name, "$posedge") - same(call.name, "$negedge");
    Value input = call.at[0];
    if (is_constant(input))
        return number_value(0.0, HDL_INTEGER);
    /* An unknown level lies between the other two. */
    if (input.type == HDL_LOGIC && direction != 0.0) {
        input.type = HDL_INTEGER;
        input = stored(job, input);
        input = choose(job, binary(job, ">", input, real_value(1.0)), real_value(0.5), input);
    }
    return emit_operator(job, (HdlOperator){OPERATOR_CHANGE}, (Value[]){input, real_value(direction)}, 2);
}

static Value timer(Job *job, Call call)
{
    job->program->has_timers = true;
    return enabled(job, call, 3,
                   emit_operator(job, (HdlOperator){OPERATOR_TIMER},
                                 (Value[]){call.at[0], argument_or(job, call, 1, real_value(0.0))}, 2));
}

static Value analysis(Job *job, Call call)
{
    Value any = number_value(0.0, HDL_INTEGER),
          at_rest = value_of_register(job, REGISTER_AT_REST, HDL_INTEGER);
    for (size_t k = 0; k < call.count; k++) {
        const char *name = call.at[k].text;
        if (!name)
            return job_fail(job, "%s takes the names of analyses, in quotes", call.name);
        Register flag = same(name, "static")            ? REGISTER_AT_REST
                        : hdl_is_among(name, "tran ic") ? REGISTER_IN_TRANSIENT
                        : same(name, "ac")              ? REGISTER_IN_AC
                        : same(name, "dc")              ? REGISTER_IN_DC
                                                        : REGISTER_ZERO;
        job->program->knows_rest |= hdl_is_among(name, "static ic");
        Value holds = value_of_register(job, flag, HDL_INTEGER);
        any = binary(job, "||", any, same(name, "ic") ? binary(job, "&&", holds, at_rest) : holds);
    }
    return any;
}

static Value end_of_run(Job *job, Call call)
{
    Value event = emit_operator(
        job, (HdlOperator){same(call.name, "initial_step") ? OPERATOR_INITIAL : OPERATOR_FINAL}, nullptr, 0);
    return call.count > 0 ? binary(job, "&&", analysis(job, call), event) : event;
}

static Value surroundings(Job *job, Call call)
{
    if (same(call.name, "$abstime")) {
        job->program->reads_time = true;
        return value_of_register(job, REGISTER_TIME, HDL_REAL);
    }
    Value kelvin = argument_or(job, call, 0, real_value(job->request->kelvin));
    return same(call.name, "$mfactor") ? real_value(job->request->multiplier)
           : same(call.name, "$vt")    ? binary(job, "*", kelvin, real_value(VOLTS_PER_KELVIN))
                                       : kelvin;
}

static Value simulator_parameter(Job *job, Call call)
{
    const char *name = call.at[0].text ? call.at[0].text : "";
    if (call.count > 1)
        return call.at[1];
    if (hdl_is_among(name, "gmin tnom scale sourceScaleFactor"))
        return real_value(same(name, "gmin") ? 1e-12 : same(name, "tnom") ? 27.0 : 1.0);
    return job_fail(job, "$simparam(\"%s\") is not supported without a default", name);
}

static Value first_argument(Job *, Call call)
{
    return call.at[0];
}

/* Noise is zero in each analysis that there is, and the solver finds jumps by itself. */
static Value nothing(Job *, Call)
{
    return real_value(0.0);
}

static Value bound_step(Job *job, Call call)
{
    return emit_operator(job, (HdlOperator){OPERATOR_BOUND}, call.at, 1);
}

/* The first string is the format. Any other takes the place of its %s at once. */
static Value message(Job *job, Call call)
{
    HdlOperator operator = {
        OPERATOR_MESSAGE, .severity = hdl_is_among(call.name, "$error $fatal $finish $stop") ? SEVERITY_ERROR
                                      : same(call.name, "$warning") ? SEVERITY_WARNING
                                                                    : SEVERITY_NOTE};
    Values numbers = {};
    for (size_t k = 0; k < call.count; k++) {
        const char *text = call.at[k].text, *slot = operator.text ? strstr(operator.text, "%s") : nullptr;
        if (text && slot)
            operator.text = arena_format(job->arena, "%.*s%.200s%s", (int)(slot - operator.text),
                                         operator.text, text, slot + 2);
        else if (text)
            operator.text =
                arena_format(job->arena, "%.1000s%.1000s", operator.text ? operator.text : "", text);
        else if (operator.text || operator.severity != SEVERITY_ERROR)
            PUSH(&job->scratch, &numbers, call.at[k]);
    }
    operator.text = operator.text ? operator.text : call.name;
    return emit_operator(job, operator, numbers.items, numbers.count);
}

static const struct {
    const char *names;
    size_t least, most; /* arguments */
    Value (*compile)(Job *job, Call call);
} CALLS[] = {
    {"transition ramp", 1, 5, transition},
    {"absdelay", 2, 3, delay},
    {"slew", 1, 3, slew},
    {"ddt", 1, 2, filter},
    {"idt", 1, 4, filter},
    {"idtmod", 1, 5, wrapped_integral},
    {"laplace_nd laplace_np laplace_zd laplace_zp", 3, 4, filter},
    {"$table_model", 2, 64, table},
    {"'above", 2, 2, level},
    {"cross above", 1, 5, crossing},
    {"last_crossing", 1, 2, last_crossing},
    {"$change $posedge $negedge", 1, 1, change},
    {"timer", 1, 4, timer},
    {"analysis", 1, 8, analysis},
    {"initial_step final_step", 0, 8, end_of_run},
    {"$abstime $temperature $mfactor", 0, 0, surroundings},
    {"$vt", 0, 1, surroundings},
    {"$simparam", 1, 2, simulator_parameter},
    {"$limit", 1, 16, first_argument},
    {"white_noise flicker_noise noise_table noise_table_log $discontinuity", 0, 3, nothing},
    {"$bound_step", 1, 1, bound_step},
    {"$strobe $display $write $monitor $debug $info $warning $error $fatal $finish $stop", 0, 64, message},
};

Value compile_system_call(Job *job, const char *name, const Value *arguments, size_t count)
{
    for (size_t k = 0; k < COUNT_OF(CALLS); k++) {
        if (!hdl_is_among(name, CALLS[k].names))
            continue;
        if (count < CALLS[k].least || count > CALLS[k].most)
            return job_fail(job, "%s takes from %zu to %zu arguments", name, CALLS[k].least, CALLS[k].most);
        return CALLS[k].compile(job, (Call){name, arguments, count});
    }
    return job_fail(job, "'%s' is not supported, and is no function of the model's own", name);
}
