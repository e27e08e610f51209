/* The values of keywords and subparameters, as they are written. */
#include "parse/ibis/realism/realism.h"

#include "base/maths.h"
#include "base/number.h"
#include "base/strings.h"
#include "parse/ibis/realism/bounds.h"
#include "parse/ibis/realism/table_rows.h"

/* Corners differ by a few times, and the pins that [Package] spans by a few tens. A suffix is 1000. */
constexpr double MOST_SPREAD = 300.0;

typedef struct {
    const char *name; /* how it starts, in any case */
    Kind kind;
    bool is_ordered; /* min is the smallest and max the largest */
} Rule;

/* The first that fits counts. */
static const Rule SUBPARAMETERS[] = {
    {"C_comp", KIND_DIE_FARADS},
    {"R_pkg", KIND_PACKAGE_OHMS, true},
    {"L_pkg", KIND_PACKAGE_HENRIES, true},
    {"C_pkg", KIND_PACKAGE_FARADS, true},
    {"R_dut", KIND_PACKAGE_OHMS},
    {"L_dut", KIND_PACKAGE_HENRIES},
    {"C_dut", KIND_PACKAGE_FARADS},
    {"R_fixture", KIND_LOAD_OHMS},
    {"L_fixture", KIND_LOAD_HENRIES},
    {"C_fixture", KIND_LOAD_FARADS},
    {"R_load", KIND_LOAD_OHMS},
    {"Rref", KIND_LOAD_OHMS},
    {"Cref", KIND_RESET_FARADS},
    {"Rp", KIND_LOAD_OHMS},
    {"R_diff", KIND_LOAD_OHMS},
    {"Ls_", KIND_LOAD_HENRIES},
    {"C1_", KIND_LOAD_FARADS},
    {"C2_", KIND_LOAD_FARADS},
    {"Zo", KIND_LINE_OHMS},
    {"Tdiffslew", KIND_DELAY_SECONDS},
    {"Td", KIND_LINE_SECONDS},
    {"Tslew", KIND_DELAY_SECONDS},
    {"Pulse_time", KIND_DELAY_SECONDS},
    {"Off_delay", KIND_DELAY_SECONDS},
    {"V-T", KIND_DELAY_SECONDS},
    {"I-T", KIND_DELAY_SECONDS},
    {"D_overshoot_time", KIND_DELAY_SECONDS},
    {"D_overshoot_area", KIND_VOLT_SECONDS},
    {"D_overshoot", KIND_SIGNAL_VOLTS},
    {"S_overshoot", KIND_SIGNAL_VOLTS},
    {"Pulse_", KIND_SIGNAL_VOLTS},
    {"V_trigger", KIND_TABLE_VOLTS},
    {"V", KIND_SIGNAL_VOLTS},
    {nullptr},
};

static const char *const WITH_SUBPARAMETERS[] = {
    "model",         "c comp corner", "model spec", "receiver thresholds", "submodel spec",
    "package",       "ramp",          "test load",  "rising waveform",     "falling waveform",
    "initial delay", "series mosfet", nullptr};

static const Rule KEYWORDS[] = {
    {"voltage range", KIND_SUPPLY_VOLTS, true},
    {"pullup reference", KIND_SUPPLY_VOLTS, true},
    {"power clamp reference", KIND_SUPPLY_VOLTS, true},
    {"pulldown reference", KIND_SIGNAL_VOLTS},
    {"gnd clamp reference", KIND_SIGNAL_VOLTS},
    {"external reference", KIND_SIGNAL_VOLTS},
    {"ttgnd", KIND_DELAY_SECONDS},
    {"ttpower", KIND_DELAY_SECONDS},
    {"rgnd", KIND_LOAD_OHMS},
    {"rpower", KIND_LOAD_OHMS},
    {"cac", KIND_DISCRETE_FARADS},
    {"c series", KIND_DISCRETE_FARADS},
    {"l series", KIND_DISCRETE_HENRIES},
    {"lc series", KIND_DISCRETE_HENRIES},
    {nullptr},
};

/* One value in its three columns. NA is NaN. */
typedef struct {
    Context *context;
    Location where;
    const char *name;
    const char *written[CORNERS];
    double at[CORNERS];
} Value;

static const Rule *find_rule(const Rule *rules, const char *name)
{
    while (rules->name && !starts_any_case(name, rules->name))
        rules++;
    return rules->name ? rules : nullptr;
}

static bool check_sizes(const Value *value, Kind kind)
{
    for (Corner corner = 0; corner < CORNERS; corner++) {
        if (size_is_real(kind, value->at[corner]))
            continue;
        const char *what = corner == CORNER_TYP ? value->name
                                                : arena_format(&value->context->arena, "the %s %s",
                                                               corner_name(corner), value->name);
        return check_size(value->context, value->where, what, kind, value->at[corner],
                          value->written[corner]);
    }
    return true;
}

/* Levels are left out: one near zero is any number of times its neighbour. */
static bool check_spread(const Value *value, Kind kind)
{
    double typ = fabs(value->at[CORNER_TYP]);
    for (Corner corner = CORNER_MIN; corner < CORNERS && kind != KIND_SIGNAL_VOLTS; corner++) {
        double other = fabs(value->at[corner]);
        if (!(typ > 0.0 && other > 0.0 && larger(typ / other, other / typ) > MOST_SPREAD))
            continue;
        Context *context = value->context;
        report_warning(&context->diagnostics, value->where,
                       "%s is %s at typ but %s at %s, which cannot both be real", value->name,
                       size_text(context, kind, value->at[CORNER_TYP]),
                       size_text(context, kind, value->at[corner]), corner_name(corner));
        return report_remedy(&context->diagnostics, "is a unit suffix lost or wrong?");
    }
    return true;
}

/* Files order a negative supply either way. */
static void check_order(const Value *value, Kind kind)
{
    Context *context = value->context;
    double typ = value->at[CORNER_TYP], min = value->at[CORNER_MIN], max = value->at[CORNER_MAX];
    if (min > max && max > 0.0)
        report_warning(&context->diagnostics, value->where,
                       "the corners of %s seem exchanged: min is %s, and max only %s", value->name,
                       size_text(context, kind, min), size_text(context, kind, max));
    else if (typ > 0.0 && (typ < min || (typ > max && max > 0.0)))
        report_warning(&context->diagnostics, value->where,
                       "the corners of %s seem exchanged: typ is %s, which is %s of %s", value->name,
                       size_text(context, kind, typ), typ < min ? "below its min" : "above its max",
                       size_text(context, kind, typ < min ? min : max));
}

static void check_value(const Rows *rows, size_t first, const char *name, const Rule *rule, Corner last)
{
    Value value = {.context = rows->context, .where = rows->where, .name = name};
    for (Corner corner = 0; corner < CORNERS; corner++) {
        value.written[corner] = rows_word(rows, first + corner);
        if (corner > last || !number_parse(value.written[corner], NUMBER_IBIS, &value.at[corner]))
            value.at[corner] = NAN;
    }
    if (check_sizes(&value, rule->kind) && check_spread(&value, rule->kind) && rule->is_ordered)
        check_order(&value, rule->kind);
}

/* A row of [Ramp] has a fraction in each column, perhaps with blanks beside its slash. */
static void check_fractions(const Rows *rows, Corner last)
{
    Arena *arena = &rows->context->arena;
    const char *name = rows_word(rows, 0), *text = rows_keep_rest(rows, 1);
    Value parts[2] = {{rows->context, rows->where, arena_format(arena, "the swing of %s", name)},
                      {rows->context, rows->where, arena_format(arena, "the time of %s", name)}};
    for (Corner corner = 0; corner < CORNERS; corner++)
        for (size_t part = 0; part < 2; part++) {
            text = skip_blanks(text);
            bool is_there = part == 0 || *text == '/';
            text = skip_blanks(text + (*text == '/'));
            parts[part].written[corner] = text;
            if (corner > last || !is_there || !number_scan(text, NUMBER_IBIS, &parts[part].at[corner]))
                parts[part].at[corner] = NAN;
            text += is_there ? strcspn(text, " \t/") : 0;
        }
    check_spread(&parts[0], KIND_SUPPLY_VOLTS);
    if (check_sizes(&parts[1], KIND_EDGE_SECONDS))
        check_spread(&parts[1], KIND_EDGE_SECONDS);
}

static void check_subparameters(Context *context, const Section *section, Corner last)
{
    for (Rows rows = rows_begin(context, section); rows_next(&rows);) {
        const char *name = rows_word(&rows, 0);
        const Rule *rule = is_letter(*name) ? find_rule(SUBPARAMETERS, name) : nullptr;
        if (rule)
            check_value(&rows, 1, name, rule, last);
        else if (starts_any_case(name, "dV/dt"))
            check_fractions(&rows, last);
    }
}

static void check_keyword(Context *context, const Section *section, const Rule *rule, Corner last)
{
    Rows rows = rows_begin(context, section);
    if (rows_take_value(&rows))
        check_value(&rows, 0, arena_format(&context->arena, "[%s]", section->title), rule, last);
}

static void check_schedule(Context *context, const Section *section)
{
    for (Rows rows = rows_begin(context, section); rows_next(&rows);) {
        double delay = 0.0;
        for (size_t k = 1; k < rows.words.count; k++)
            if (number_parse(rows_word(&rows, k), NUMBER_IBIS, &delay) &&
                !check_size(context, rows.where, "a delay of [Driver Schedule]", KIND_DELAY_SECONDS, delay,
                            rows_word(&rows, k)))
                break;
    }
}

void realism_check_numbers(Context *context, SectionSpan sections, Corner last)
{
    FOR_EACH (const Section, section, sections) {
        const Rule *rule = find_rule(KEYWORDS, section->keyword);
        if (rule)
            check_keyword(context, section, rule, last);
        else if (word_index(section->keyword, WITH_SUBPARAMETERS) >= 0)
            check_subparameters(context, section, last);
        else if (same(section->keyword, "driver schedule"))
            check_schedule(context, section);
        check_table_rows(context, section, last);
    }
}
