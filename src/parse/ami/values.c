/* The values that a parameter may take. */
#include "base/maths.h"
#include "base/number.h"
#include "base/strings.h"
#include "base/texts.h"
#include "parse/ami/parameter.h"

double ami_number(const char *value)
{
    double number = NAN;
    return number_parse(value, NUMBER_PLAIN, &number) ? number : NAN;
}

bool ami_type_accepts(AmiType type, const char *value)
{
    if (type == AMI_STRING)
        return !strchr(value, '"');
    if (type == AMI_BOOLEAN)
        return same_any_case(value, "True") || same_any_case(value, "False");
    double number = ami_number(value);
    return type == AMI_INTEGER ? number == floor(number) : !isnan(number);
}

static bool same_value(AmiType type, const char *a, const char *b)
{
    if (ami_type_is_numeric(type))
        return ami_number(a) == ami_number(b);
    return type == AMI_BOOLEAN ? same_any_case(a, b) : same(a, b);
}

/* Between the values of an Increment or of Steps. */
static double spacing(const AmiParameter *parameter)
{
    const char **data = parameter->data.items;
    double last = ami_number(data[3]);
    return parameter->format == AMI_INCREMENT ? last : (ami_number(data[2]) - ami_number(data[1])) / last;
}

/* A limit of NA is NaN, and bars nothing. */
static bool is_within_limits(const AmiParameter *parameter, double number)
{
    return !(number < ami_number(parameter->data.items[1]) || number > ami_number(parameter->data.items[2]));
}

bool ami_format_allows(const AmiParameter *parameter, const char *value)
{
    switch (parameter->format) {
    case AMI_LIST:
    case AMI_CORNER:
        FOR_EACH (const char *, choice, parameter->data)
            if (same_value(ami_type_at(parameter, 0), *choice, value))
                return true;
        return false;
    case AMI_RANGE:
        return is_within_limits(parameter, ami_number(value));
    case AMI_INCREMENT:
    case AMI_STEPS: {
        double steps = (ami_number(value) - ami_number(parameter->data.items[0])) / spacing(parameter);
        return is_within_limits(parameter, ami_number(value)) && !(fabs(steps - round(steps)) > 1e-4);
    }
    default:
        return true;
    }
}

static const char *choices_text(Arena *arena, const AmiParameter *parameter)
{
    Texts choices = {};
    for (size_t k = 0; k < parameter->data.count; k++) {
        const char *choice = parameter->data.items[k];
        PUSH(arena, &choices,
             parameter->tips.count ? arena_format(arena, "%s (%s)", choice, parameter->tips.items[k])
                                   : choice);
    }
    return texts_joined(arena, choices, ", ");
}

const char *ami_allowed_text(Arena *arena, const AmiParameter *parameter)
{
    const char **data = parameter->data.items;
    switch (parameter->format) {
    case AMI_LIST:
    case AMI_CORNER:
        return choices_text(arena, parameter);
    case AMI_RANGE:
        return arena_format(arena, "%s to %s", data[1], data[2]);
    case AMI_INCREMENT:
    case AMI_STEPS:
        return arena_format(arena, "%s to %s in steps of %g from %s", data[1], data[2], spacing(parameter),
                            data[0]);
    default:
        return "";
    }
}

Texts ami_choices(Arena *arena, const AmiParameter *parameter)
{
    enum { RANGE_STEPS = 8, MOST_STEPS = 1000 };
    Texts choices = {};
    if (parameter->format == AMI_LIST || parameter->format == AMI_CORNER)
        return parameter->data;
    if (parameter->format == AMI_VALUE && ami_type_at(parameter, 0) == AMI_BOOLEAN) {
        PUSH(arena, &choices, "True");
        PUSH(arena, &choices, "False");
    }
    if (parameter->format == AMI_VALUE || parameter->format >= AMI_TABLE || parameter->data.count < 3)
        return choices;
    const char **data = parameter->data.items;
    double least = ami_number(data[1]), most = ami_number(data[2]);
    double step = ami_type_at(parameter, 0) == AMI_INTEGER ? 1.0 : (most - least) / RANGE_STEPS,
           origin = least;
    if (parameter->format != AMI_RANGE) {
        step = fabs(spacing(parameter));
        origin = ami_number(data[0]);
    }
    double first = ceil((least - origin) / step - 1e-6), last = floor((most - origin) / step + 1e-6);
    for (int k = 0; last - first <= MOST_STEPS && k <= last - first; k++) {
        double value = origin + (first + k) * step;
        PUSH(arena, &choices, arena_format(arena, "%.12g", fabs(value) < 1e-9 * step ? 0.0 : value));
    }
    return choices;
}

Texts ami_default_value(Arena *arena, const AmiParameter *parameter, size_t corner)
{
    if (parameter->format >= AMI_TABLE || parameter->data.count == 0)
        return parameter->data;
    const char *value = parameter->default_value ? parameter->default_value : parameter->data.items[0];
    Texts values = {};
    PUSH(arena, &values, parameter->format == AMI_CORNER ? parameter->data.items[corner] : value);
    return values;
}
