/* V and I sources, and ports. Their fields are read in order, since a keyword starts each part. */
#include "netlist/deck/readers.h"

#include "base/limits.h"
#include "base/maths.h"
#include "base/number.h"
#include "netlist/deck/element.h"
#include "netlist/deck/parasitics.h"
#include "netlist/deck/ports.h"
#include "netlist/deck/source_reader.h"

enum { MOST_EARLY_CORNERS = 10000000 };

typedef bool (*PartReader)(SourceReader *reader);

static bool read_dc(SourceReader *reader)
{
    reader->has_dc = true;
    return source_take_numbers(reader, 1, 1, &reader->stimulus->dc, "DC value");
}

static bool read_ac(SourceReader *reader)
{
    double values[] = {1.0, 0.0};
    if (reader->fields->netlist->ac.kind == ANALYSIS_NONE)
        report_warning(reader->fields->diagnostics, reader->fields->origin.where,
                       "the AC value has no effect without .ac");
    bool ok = source_take_numbers(reader, 0, 2, values, "");
    reader->stimulus->ac_magnitude = values[0];
    reader->stimulus->ac_degrees = values[1];
    return ok;
}

static bool read_multiplier(SourceReader *reader)
{
    double count = source_take_number(reader, 0.0);
    reader->fields->origin.multiplier *= count;
    return count > 0.0 || fields_error(reader->fields, "M must be positive");
}

static bool read_pulse(SourceReader *reader)
{
    enum { FIRST, SECOND, DELAY, RISE, FALL, WIDTH, PERIOD, COUNT };
    double v[COUNT] = {[WIDTH] = 1e100};
    if (!source_take_numbers(reader, 2, COUNT, v, "PULSE(v1 v2 delay rise fall width period)"))
        return false;
    if (v[RISE] < 0.0 || v[FALL] < 0.0 || v[WIDTH] < 0.0 || v[PERIOD] < 0.0)
        return fields_error(reader->fields, "the rise, fall, width and period of a PULSE cannot be negative");
    double rise = source_edge_time(reader, v[RISE]), fall = source_edge_time(reader, v[FALL]),
           whole = rise + v[WIDTH] + fall;
    if (v[PERIOD] > 0.0 && whole > v[PERIOD] * (1.0 + 1e-9))
        report_warning(reader->fields->diagnostics, reader->fields->origin.where,
                       "the period is shorter than rise + width + fall, so it is lengthened to %g s", whole);
    Point corners[] = {{v[DELAY], v[FIRST]},
                       {v[DELAY] + rise, v[SECOND]},
                       {v[DELAY] + rise + v[WIDTH], v[SECOND]},
                       {v[DELAY] + whole, v[FIRST]}};
    reader->stimulus->kind = STIMULUS_PWL;
    reader->stimulus->pwl =
        (PwlShape){.corners = {arena_copy(reader->arena, corners, 4, sizeof *corners), 4, 4},
                   .period = v[PERIOD] > 0.0 ? larger(v[PERIOD], whole) : 0.0};
    return true;
}

static bool read_sine(SourceReader *reader)
{
    double stop = reader->fields->netlist->transient.stop;
    double v[6] = {[2] = stop > 0.0 ? 1.0 / stop : 1.0};
    if (!source_take_numbers(reader, 2, 6, v, "SIN(offset amplitude frequency delay damping phase)"))
        return false;
    reader->stimulus->kind = STIMULUS_SINE;
    reader->stimulus->sine = (SineShape){v[0], v[1], v[2], v[3], v[4], v[5] * M_PI / 180.0};
    return true;
}

static bool read_exponential(SourceReader *reader)
{
    double v[6] = {[4] = NAN};
    if (!source_take_numbers(reader, 2, 6, v, "EXP(v1 v2 rise_delay rise_constant fall_delay fall_constant)"))
        return false;
    double fall_delay = isnan(v[4]) ? v[2] + source_edge_time(reader, 0.0) : v[4];
    if (v[3] < 0.0 || v[5] < 0.0 || fall_delay < v[2])
        return fields_error(reader->fields, "EXP needs positive time constants, and its fall after its rise");
    reader->stimulus->kind = STIMULUS_EXPONENTIAL;
    reader->stimulus->exponential = (ExponentialShape){
        v[0], v[1], v[2], source_edge_time(reader, v[3]), fall_delay, source_edge_time(reader, v[5])};
    return true;
}

static PartReader find_part(const Token *token)
{
    static const struct {
        const char *word;
        PartReader read;
    } parts[] = {
        {"dc", read_dc},     {"ac", read_ac},           {"m", read_multiplier}, {"pulse", read_pulse},
        {"pu", read_pulse},  {"pwl", read_pwl},         {"pl", read_pwl},       {"sin", read_sine},
        {"sine", read_sine}, {"exp", read_exponential}, {"pat", read_pattern},  {"lfsr", read_shift_register},
    };
    for (size_t k = 0; is_letter(*token->text) && k < COUNT_OF(parts); k++)
        if (token_is(token, parts[k].word))
            return parts[k].read;
    return nullptr;
}

static bool starts_part(const Token *token)
{
    return find_part(token);
}

static bool read_parts(SourceReader *reader)
{
    const Token *first = source_peek(reader);
    const Statement *statement = reader->fields->statement;
    bool is_call = first && statement_has(statement, (size_t)(first - statement->items) + 1, TOKEN_OPEN);
    bool is_bare = source_at_value(reader) && !is_call;
    if (is_bare && element_letter(reader->fields) == 'p') {
        fields_error(reader->fields, "a port has two nodes, and '%s' would be a third", first->raw);
        return report_remedy(reader->fields->diagnostics,
                             "write DC before a value; for a mixed-mode port, give each line a port");
    }
    if (is_bare && !read_dc(reader))
        return false;
    while (source_peek(reader)) {
        const Token *token = reader->tokens.items[reader->at++];
        PartReader read = find_part(token);
        if (!read) {
            report_error(reader->fields->diagnostics, token->where, "unexpected '%s' in a source",
                         token->raw);
            return report_remedy(reader->fields->diagnostics,
                                 "a source has two nodes, then DC, PULSE, PWL, SIN, EXP, PAT or LFSR");
        }
        if (reader->stimulus->kind != STIMULUS_CONSTANT && read != read_dc && read != read_ac &&
            read != read_multiplier)
            return fields_error(reader->fields, "a source can have only one shape, and '%s' is a second",
                                token->raw);
        if (!read(reader))
            return false;
    }
    return !reader->fields->failed;
}

static void warn_of_atto(const SourceReader *reader)
{
    for (size_t k = reader->at; k < reader->tokens.count; k++) {
        const Token *token = reader->tokens.items[k];
        double number = 0.0;
        const char *unit = number_scan(token->text, NUMBER_PLAIN, &number);
        if (unit && same(unit, "a") && number != 0.0)
            report_warning(reader->fields->diagnostics, token->where,
                           "A is the scale factor 1e-18: for amperes, write the bare number");
    }
}

/* Parasitics are read by name, wherever they stand. */
static void gather_tokens(SourceReader *reader)
{
    const Statement *statement = reader->fields->statement;
    for (size_t at = 0; at < statement->count; at++) {
        const Token *token = &statement->items[at];
        bool is_named =
            element_letter(reader->fields) == 'p' ? port_has_name(token) : parasitics_has_name(token);
        if (is_named && statement_has(statement, at + 1, TOKEN_EQUALS))
            at += 2;
        else if (token_is_value(token))
            PUSH(&reader->fields->scope->job->scratch, &reader->tokens, token);
    }
}

bool read_source(Fields *fields)
{
    Netlist *netlist = fields->netlist;
    SourceReader reader = {fields, &netlist->arena, .at = 3, .stimulus = NEW(&netlist->arena, Stimulus),
                           .starts_part = starts_part};
    gather_tokens(&reader);
    if (fields->plain.count < 2 || reader.tokens.count < 3 ||
        fields->plain.items[1] != reader.tokens.items[2])
        return fields_error(fields, "%s needs two nodes", fields->origin.name);
    if (element_letter(fields) == 'i')
        warn_of_atto(&reader);
    if (!read_parts(&reader))
        return false;
    if (netlist->transient.stop > LIMIT_OUTPUT_ROWS * stimulus_period(reader.stimulus))
        return fields_error(fields, "%s changes more than %d times in the run", fields->origin.name,
                            LIMIT_OUTPUT_ROWS);
    if (!(stimulus_early_corners(reader.stimulus) <= MOST_EARLY_CORNERS))
        return fields_error(fields, "%s has more than %d corners before time zero: its delay is too negative",
                            fields->origin.name, MOST_EARLY_CORNERS);
    if (!reader.has_dc) {
        StimulusCursor cursor = stimulus_start(reader.stimulus);
        reader.stimulus->dc = stimulus_value(&cursor, 0.0);
    }
    PrimitiveKind kind = element_letter(fields) == 'i' ? PRIMITIVE_CURRENT_SOURCE : PRIMITIVE_VOLTAGE_SOURCE;
    Node *nodes = fields_nodes(fields, 2);
    if (element_letter(fields) == 'p')
        reader.stimulus->port = port_add(fields, nodes);
    else
        parasitics_add(fields, nodes);
    Primitive *source = netlist_add(netlist, kind, fields->origin, nodes, 2);
    source->model = reader.stimulus;
    fields_name_primitive(fields, source);
    return !fields->failed;
}

bool read_port_or_line(Fields *fields)
{
    constexpr size_t FEWEST_LINE_FIELDS = 5; /* four nodes and a model */
    bool is_port = fields->plain.count < FEWEST_LINE_FIELDS || starts_part(fields->plain.items[2]);
    FOR_EACH (const NamedField, pair, fields->named)
        is_port |= port_has_name(pair->name) || starts_part(pair->name);
    return is_port ? read_source(fields) : read_spice_line(fields);
}
