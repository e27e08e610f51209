#include "parse/ibis/realism/bounds.h"

#include "base/number.h"
#include "base/quantity.h"

#include <math.h>

/* Each bound lies between the extreme of vendors' files and a usual value with the next suffix. Those files
 * write "nothing" as 0.001nH or 1e-15 and "open" as 1M or more, so most kinds are bounded on one side only.
 */
static const struct {
    const char *unit, *owner;
    double least, usual, most;
} BOUNDS[KINDS] = {
    [KIND_DIE_FARADS] = {"F", "a die", 0.0, 3e-12, 300e-12},
    [KIND_PACKAGE_OHMS] = {"ohm", "a package", 0.0, 0.1, 20.0},
    [KIND_PACKAGE_HENRIES] = {"H", "a package", 0.0, 3e-9, 200e-9},
    [KIND_PACKAGE_FARADS] = {"F", "a package", 0.0, 1e-12, 100e-12},
    [KIND_PLANE_FARADS] = {"F", "a package's plane", 0.0, 1e-12, 10e-6},
    [KIND_LOAD_OHMS] = {"ohm", "a load", 2.0, 200.0, INFINITY},
    [KIND_LOAD_HENRIES] = {"H", "a test load", 0.0, 3e-9, 500e-9},
    [KIND_LOAD_FARADS] = {"F", "a test load", 0.0, 20e-12, 4.7e-9},
    [KIND_RESET_FARADS] = {"F", "a test load", 0.0, 20e-12, 1e-6},
    [KIND_LINE_OHMS] = {"ohm", "a line", 2.0, 50.0, 1e3},
    [KIND_LINE_SECONDS] = {"s", "a line", 0.0, 1e-9, 100e-9},
    [KIND_DISCRETE_HENRIES] = {"H", "a part in a signal's path", 0.0, 10e-9, 0.01},
    [KIND_DISCRETE_FARADS] = {"F", "a part in a signal's path", 0.0, 100e-12, 1e-3},
    [KIND_SUPPLY_VOLTS] = {"V", "a supply", 0.05, 2.5, 100.0},
    [KIND_SIGNAL_VOLTS] = {"V", "a signal", 0.0, 1.0, 60.0},
    [KIND_VDIFF_VOLTS] = {"V", "a differential input", 0.0, 0.2, 10.0},
    [KIND_TABLE_VOLTS] = {"V", "a table", 0.0, 1.0, 200.0},
    [KIND_SUPPLY_AMPERES] = {"A", "a buffer's supply", 0.0, 0.02, 10.0},
    [KIND_EDGE_SECONDS] = {"s", "an edge", 1e-12, 1e-9, 100e-6},
    [KIND_DELAY_SECONDS] = {"s", "a buffer", 0.0, 1e-9, 100e-6},
    [KIND_VOLT_SECONDS] = {"Vs", "an overshoot", 0.0, 0.3e-9, 1e-6},
};

bool size_is_real(Kind kind, double value)
{
    double size = fabs(value);
    return kind == KIND_NONE || size == 0.0 || !(size < BOUNDS[kind].least || size > BOUNDS[kind].most);
}

const char *size_text(Context *context, Kind kind, double value)
{
    return si_text(&context->arena, value, BOUNDS[kind].unit);
}

/* The suffix that brings the digits nearest to the usual size, if that is a real one. */
static void propose_suffix(Context *context, Kind kind, const char *written)
{
    static const char *const suffixes[] = {"f", "p", "n", "u", "m", "", "k"};
    double digits = 0.0;
    const char *end = written ? number_scan(written, NUMBER_PLAIN, &digits) : nullptr;
    double thousands = end && digits != 0.0 ? round(log10(BOUNDS[kind].usual / fabs(digits)) / 3.0) : NAN;
    double proposed = digits * pow(1e3, thousands);
    if (thousands >= -5.0 && thousands <= 1.0 && size_is_real(kind, proposed))
        diagnostics_add_remedy(&context->diagnostics, "is its suffix lost or wrong? %.*s%s would be %s",
                               (int)(end - written), written, suffixes[(int)thousands + 5],
                               size_text(context, kind, proposed));
    else
        diagnostics_add_remedy(&context->diagnostics, "is a unit suffix lost or wrong?");
}

bool check_size(Context *context, Location where, const char *what, Kind kind, double value,
                const char *written)
{
    if (size_is_real(kind, value))
        return true;
    bool is_large = fabs(value) > BOUNDS[kind].most;
    report_warning(&context->diagnostics, where, "%s is %s, which cannot be real: that of %s is %s %s", what,
                   size_text(context, kind, value), BOUNDS[kind].owner, is_large ? "under" : "over",
                   size_text(context, kind, is_large ? BOUNDS[kind].most : BOUNDS[kind].least));
    propose_suffix(context, kind, written);
    return false;
}
