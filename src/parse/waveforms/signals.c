#include "parse/waveforms/signals.h"

#include "base/strings.h"

/* Of s21(db), zin(1)(m) and the like. */
static const char *port_unit(const char *name)
{
    bool is_impedance = starts_any_case(name, "zin("), is_admittance = starts_any_case(name, "yin(");
    if (!is_impedance && !is_admittance && !(to_lower(*name) == 's' && (is_digit(name[1]) || name[1] == '(')))
        return "";
    return ends_any_case(name, "(db)")  ? "dB"
           : ends_any_case(name, "(p)") ? "deg"
           : is_impedance               ? "ohm"
           : is_admittance              ? "S"
                                        : "";
}

const char *signal_unit(const char *name)
{
    static const struct {
        const char *start, *unit;
    } heads[] = {{"v(", "V"},    {"vr(", "V"},   {"vi(", "V"},  {"vm(", "V"}, {"i(", "A"},
                 {"i1(", "A"},   {"ir(", "A"},   {"ii(", "A"},  {"im(", "A"}, {"vp(", "deg"},
                 {"ip(", "deg"}, {"vdb(", "dB"}, {"idb(", "dB"}};
    for (size_t k = 0; k < COUNT_OF(heads); k++)
        if (starts_any_case(name, heads[k].start))
            return heads[k].unit;
    return port_unit(name);
}

bool is_frequency_axis(const char *axis)
{
    return axis && same(axis, "frequency");
}

const char *axis_unit(const char *axis)
{
    const char *dot = axis ? strrchr(axis, '.') : nullptr;
    if (!axis || is_frequency_axis(axis))
        return axis ? "Hz" : "s";
    char letter = to_lower(dot ? dot[1] : *axis);
    return letter == 'i' ? "A" : letter == 'v' ? "V" : "";
}
