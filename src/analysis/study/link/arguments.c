#include "analysis/study/link/arguments.h"

#include "base/option_value.h"
#include "base/strings.h"
#include "netlist/deck/arguments.h"

/* The parts between commas. A part such as 000 shows that the comma was meant to group digits. */
static bool split_list(Context *context, const char *option, const char *text, Texts *parts)
{
    Arena *arena = &context->arena;
    for (const char *start = text; start;) {
        size_t length = strcspn(start, ",");
        if (start > text && start[0] == '0' && is_digit(start[1]))
            return report_error(&context->diagnostics, NOWHERE,
                                "in --%s %s, a comma separates the values to sweep", option, text);
        PUSH(arena, parts, arena_text(arena, start, length));
        start = start[length] ? start + length + 1 : nullptr;
    }
    return true;
}

static bool read_series(Context *context, const char *text, LinkSpec *spec)
{
    Texts parts = {};
    if (!split_list(context, "series", text, &parts))
        return false;
    FOR_EACH (const char *, part, parts) {
        PUSH(&context->arena, &spec->series, 0.0);
        if (!option_value(context, "series", *part, VALUE_OHMS, &LAST(spec->series)))
            return false;
        if (LAST(spec->series) < 0.0)
            return report_error(&context->diagnostics, NOWHERE, "--series cannot be negative");
    }
    return true;
}

/* A voltage is also that of the resistors before it that have none. */
static bool read_termination(Context *context, const char *text, LinkSpec *spec)
{
    Arena *arena = &context->arena;
    Texts parts = {};
    if (!split_list(context, "termination", text, &parts))
        return false;
    FOR_EACH (const char *, part, parts) {
        const char *at = strchr(*part, '@');
        double ohms = 0.0, volts = 0.0;
        if (!option_positive(context, "termination", arena_text(arena, *part, strcspn(*part, "@")),
                             VALUE_OHMS, &ohms) ||
            !option_value(context, "termination", at ? at + 1 : nullptr, VALUE_VOLTS, &volts))
            return false;
        PUSH(arena, &spec->termination, ohms);
        while (at && spec->termination_volts.count < spec->termination.count)
            PUSH(arena, &spec->termination_volts, volts);
    }
    if (spec->termination_volts.count == 0 || spec->termination_volts.count == spec->termination.count)
        return true;
    report_error(&context->diagnostics, NOWHERE, "the last resistor of --termination %s has no voltage",
                 text);
    return report_remedy(&context->diagnostics, "for example 40,60@0.75, or 50@0.75,100@0");
}

bool link_spec_read(Context *context, const LinkArguments *arguments, const char *example, LinkSpec *spec)
{
    Diagnostics *diagnostics = &context->diagnostics;
    *spec = (LinkSpec){arguments->transmitter, arguments->receiver, arguments->channels,
                       .pattern = arguments->pattern, .is_differential = arguments->is_differential};
    if (!spec->transmitter || !spec->receiver || !arguments->rate) {
        report_error(diagnostics, NOWHERE, "a link needs --%s",
                     !spec->transmitter ? "tx"
                     : !spec->receiver  ? "rx"
                                        : "rate");
        return report_remedy(diagnostics, "for example: %s", example);
    }
    if (!option_rate(context, arguments->rate, link_is_clock(spec->pattern), &spec->rate))
        return false;
    DeckOptions deck_options;
    if (!deck_options_read(context, &(DeckArguments){.corner = arguments->corner}, &deck_options) ||
        !read_series(context, arguments->series, spec))
        return false;
    spec->speed = deck_options.speed;
    spec->sweeps_corners = deck_options.sweeps_corners;
    return option_positive(context, "bits", arguments->bits, VALUE_COUNT, &spec->bits) &&
           option_positive(context, "vdiff", arguments->vdiff, VALUE_VOLTS, &spec->vdiff) &&
           read_termination(context, arguments->termination, spec);
}
