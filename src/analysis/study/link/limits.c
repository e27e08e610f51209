#include "analysis/study/link/arguments.h"

#include "analysis/judge/checks/findings.h"
#include "base/option_value.h"
#include "base/strings.h"
#include "base/suggest.h"

/* nullptr after an error. */
static const char *unit_of_check(Diagnostics *diagnostics, const char *name)
{
    Suggestion suggestion = {.wanted = name};
    size_t kind = check_kind_find(&suggestion);
    if (kind < LIMIT_KINDS)
        return check_kind_unit(kind);
    report_error(diagnostics, NOWHERE, "--limit names the unknown check '%s'", name);
    suggestion_add_several(diagnostics, &suggestion);
    return nullptr;
}

static bool read_value(Context *context, const char *name, const char *text, double bit_time, double *value)
{
    /* Units that no other option has, as they may be spelt. */
    static const struct {
        const char *unit, *spelling;
        double factor;
    } compounds[] = {{"V/ns", "V/ns", 1.0}, {"V/ns", "V/us", 1e-3}, {"Vs", "V-ns", 1e-9},
                     {"Vs", "V*ns", 1e-9},  {"Vs", "Vns", 1e-9},    {"Vs", "Vs", 1.0}};
    Arena *arena = &context->arena;
    const char *unit = unit_of_check(&context->diagnostics, name);
    if (!unit)
        return false;
    double factor = 1.0;
    for (size_t k = 0; k < COUNT_OF(compounds); k++)
        if (same(unit, compounds[k].unit) && ends_any_case(text, compounds[k].spelling)) {
            text = arena_text(arena, text, strlen(text) - strlen(compounds[k].spelling));
            factor = compounds[k].factor;
        }
    ValueKind kind = same(unit, "V")   ? VALUE_VOLTS
                     : same(unit, "s") ? VALUE_TIME_OR_BITS
                     : same(unit, "%") ? VALUE_PERCENT
                                       : VALUE_NUMBER;
    TypedValue typed;
    if (!typed_value_read(&context->diagnostics, NOWHERE, arena_join(arena, "--limit ", name), text, kind,
                          &typed))
        return false;
    *value = typed.value * (same(typed.unit, "UI") ? bit_time : factor);
    return true;
}

bool link_limits_read(Context *context, const Texts *given, LinkSpec *spec)
{
    Arena *arena = &context->arena;
    FOR_EACH (const char *const, setting, *given) {
        const char *equals = strchr(*setting, '=');
        if (!equals)
            return report_error(&context->diagnostics, NOWHERE,
                                "--limit needs CHECK=value, such as eye_height=400mV, not '%s'", *setting);
        const char *start = skip_blanks(*setting), *text = skip_blanks(equals + 1);
        const char *name =
            arena_lower(arena, arena_text(arena, start, (size_t)(trimmed_end(start, equals) - start)));
        bool is_off = same_any_case(text, "off");
        double value = 0.0;
        if (!read_value(context, name, is_off ? "0" : text, 1.0 / spec->rate, &value))
            return false;
        PUSH(arena, &spec->limits,
             is_off ? arena_join(arena, name, "=off") : arena_format(arena, "%s=%.9g", name, value));
    }
    return true;
}
