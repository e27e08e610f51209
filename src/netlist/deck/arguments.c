#include "netlist/deck/arguments.h"

#include "base/number.h"
#include "base/strings.h"
#include "base/typed_value.h"

#include <math.h>

/* What an engineer would mean by the text, if that is plain from its unit or from a capital M. */
static bool find_plain_meaning(const char *text, double *value)
{
    static const ValueKind kinds[] = {VALUE_OHMS, VALUE_LEVEL, VALUE_TIME, VALUE_LENGTH, VALUE_RATE};
    const char *suffix = number_scan(text, NUMBER_PLAIN, value);
    for (size_t k = 0; suffix && !same(suffix, "m") && k < COUNT_OF(kinds); k++) {
        TypedValue typed;
        if (typed_value_parse(text, kinds[k], &typed) && (*typed.unit || same(suffix, "M"))) {
            *value = typed.value;
            return true;
        }
    }
    return false;
}

void warn_of_other_meaning(Diagnostics *diagnostics, const char *name, const char *text)
{
    double in_deck = 0.0, meant = 0.0;
    if (!number_parse(text, NUMBER_SPICE, &in_deck) || !find_plain_meaning(text, &meant) ||
        fabs(meant - in_deck) <= 1e-9 * fabs(meant))
        return;
    report_warning(diagnostics, NOWHERE, "--param %s=%s is %g, since a parameter follows a deck's rules",
                   name, text, in_deck);
    diagnostics_add_remedy(diagnostics,
                           "there M is milli, MEG is mega and units are ignored; for %g, write that", meant);
}

bool deck_options_read(Context *context, const DeckArguments *arguments, DeckOptions *options)
{
    Arena *arena = &context->arena;
    Diagnostics *diagnostics = &context->diagnostics;
    *options = (DeckOptions){};
    FOR_EACH (const char *, text, arguments->parameters) {
        const char *equals = strchr(*text, '=');
        if (!equals || equals == *text || !equals[1])
            return report_error(diagnostics, NOWHERE, "--param needs NAME=VALUE, not '%s'", *text);
        const char *name = arena_text(arena, *text, (size_t)(equals - *text));
        warn_of_other_meaning(diagnostics, name, equals + 1);
        PUSH(arena, &options->overrides, (Override){name, equals + 1});
    }
    options->sweeps_corners = arguments->corner && same_any_case(arguments->corner, "all");
    if (options->sweeps_corners)
        return true;
    int speed = arguments->corner ? word_index(arguments->corner, SPEED_NAMES) : SPEED_TYP;
    if (speed < 0)
        return report_error(diagnostics, NOWHERE, "--corner is typ, min, max, fast, slow or all, not '%s'",
                            arguments->corner);
    options->sets_speed = arguments->corner != nullptr;
    options->speed = (Speed)speed;
    return true;
}
