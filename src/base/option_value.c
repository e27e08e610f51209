#include "base/option_value.h"

#include "base/quantity.h"
#include "base/strings.h"

#include <math.h>

static bool read_typed(Context *context, const char *option, const char *text, ValueKind kind,
                       TypedValue *typed)
{
    const char *what = arena_join(&context->arena, "--", option);
    return typed_value_read(&context->diagnostics, NOWHERE, what, text, kind, typed);
}

bool option_value(Context *context, const char *option, const char *text, ValueKind kind, double *value)
{
    TypedValue typed = {};
    if (text && !read_typed(context, option, text, kind, &typed))
        return false;
    if (text)
        *value = typed.value;
    return true;
}

bool option_positive(Context *context, const char *option, const char *text, ValueKind kind, double *value)
{
    return option_value(context, option, text, kind, value) &&
           (!text || *value > 0.0 ||
            report_error(&context->diagnostics, NOWHERE, "--%s must be positive, not %s", option, text));
}

bool option_rate(Context *context, const char *text, bool is_clock, double *rate)
{
    Diagnostics *diagnostics = &context->diagnostics;
    Arena *arena = &context->arena;
    TypedValue typed = {};
    if (!text)
        return true;
    if (!read_typed(context, "rate", text, VALUE_RATE, &typed))
        return false;
    if (typed.value <= 0.0)
        return report_error(diagnostics, NOWHERE, "--rate must be positive, not %s", text);
    bool is_in_hertz = same(typed.unit, "Hz");
    *rate = is_in_hertz && is_clock ? 2.0 * typed.value : typed.value;
    if (is_in_hertz && !is_clock) {
        report_warning(diagnostics, NOWHERE, "--rate %s is taken as %s, one bit in each cycle", text,
                       si_text(arena, *rate, "b/s"));
        diagnostics_add_remedy(diagnostics, "write that, or '%s' for a clock or for data on both its edges",
                               si_text(arena, 2.0 * *rate, "b/s"));
    }
    return true;
}

bool option_count(Context *context, const char *option, const char *text, size_t most, size_t *count)
{
    TypedValue typed = {};
    if (!text)
        return true;
    if (!typed_value_parse(text, VALUE_COUNT, &typed) || typed.value < 1.0 || typed.value > (double)most ||
        typed.value != floor(typed.value))
        return report_error(&context->diagnostics, NOWHERE,
                            "--%s needs a whole number from 1 to %zu, not '%s'", option, most, text);
    *count = (size_t)typed.value;
    return true;
}

bool option_jobs(Context *context, const char *text, size_t *jobs)
{
    enum { MOST_JOBS = 1000 };
    return option_count(context, "jobs", text, MOST_JOBS, jobs);
}

bool option_flag(Context *context, const char *option, const char *text, bool *flag)
{
    if (text)
        *flag = same_any_case(text, "yes");
    return !text || *flag || same_any_case(text, "no") ||
           report_error(&context->diagnostics, NOWHERE, "the option '%s' is yes or no, not '%s'", option,
                        text);
}
