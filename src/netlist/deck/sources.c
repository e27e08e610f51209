/* V and I sources. Their fields are read in order, since a keyword starts each part. */
#include "netlist/deck/readers.h"

#include "base/limits.h"
#include "base/maths.h"
#include "netlist/stimulus.h"
#include "parse/waveforms/waveforms.h"

enum { MOST_EARLY_CORNERS = 10000000 };

typedef struct {
    Fields *fields;
    Arena *arena;
    ARRAY(const Token *) tokens; /* without '=' and parentheses */
    size_t at;
    Stimulus *stimulus;
    bool has_dc;
} SourceReader;

typedef bool (*PartReader)(SourceReader *reader);
static PartReader find_part(const Token *token);

static const Token *peek(const SourceReader *reader)
{
    return reader->at < reader->tokens.count ? reader->tokens.items[reader->at] : NULL;
}

static bool take_word(SourceReader *reader, const char *word)
{
    bool found = peek(reader) && token_is(peek(reader), word);
    reader->at += found;
    return found;
}

/* A word before '=' is a field's name, whatever parameters there are. */
static bool at_value(const SourceReader *reader)
{
    const Token *token = peek(reader);
    const Statement *statement = reader->fields->statement;
    if (!token || statement_has(statement, (size_t)(token - statement->items) + 1, TOKEN_EQUALS))
        return false;
    ExpressionHost host = scope_host(reader->fields->scope);
    if (!is_letter(*token->text) ||
        host.parameter(host.self, token->text, token->where, NULL) == LOOKUP_FOUND)
        return !find_part(token) ||
               !statement_has(statement, (size_t)(token - statement->items) + 1, TOKEN_OPEN);
    return !find_part(token) && !token_is(token, "r");
}

static double take_number(SourceReader *reader, double otherwise)
{
    return at_value(reader) ? fields_number(reader->fields, reader->tokens.items[reader->at++]) : otherwise;
}

/* Reads from `least` to `most` numbers. Those left out keep the values that they have. */
static bool take_numbers(SourceReader *reader, size_t least, size_t most, double *values, const char *form)
{
    for (size_t k = 0; k < most; k++) {
        if (k < least && !at_value(reader))
            return fields_error(reader->fields, "too few values: expected %s", form);
        values[k] = take_number(reader, values[k]);
    }
    return !reader->fields->failed;
}

/* As in every SPICE, an edge time that is zero or left out is the print step. */
static double edge_time(const SourceReader *reader, double given)
{
    double step = reader->fields->netlist->analysis.step;
    return given > 0.0 ? given : step > 0.0 ? step : 1e-12;
}

static bool read_dc(SourceReader *reader)
{
    reader->has_dc = true;
    return take_numbers(reader, 1, 1, &reader->stimulus->dc, "DC value");
}

static bool read_ac(SourceReader *reader)
{
    report_warning(reader->fields->diagnostics, reader->fields->origin.where,
                   "the AC value has no effect on a transient");
    return take_numbers(reader, 0, 2, (double[]){0.0, 0.0}, "");
}

static bool read_multiplier(SourceReader *reader)
{
    double count = take_number(reader, 0.0);
    reader->fields->origin.multiplier *= count;
    return count > 0.0 || fields_error(reader->fields, "M must be positive");
}

static bool read_pulse(SourceReader *reader)
{
    enum { FIRST, SECOND, DELAY, RISE, FALL, WIDTH, PERIOD, COUNT };
    double v[COUNT] = {[WIDTH] = 1e100};
    if (!take_numbers(reader, 2, COUNT, v, "PULSE(v1 v2 delay rise fall width period)"))
        return false;
    if (v[RISE] < 0.0 || v[FALL] < 0.0 || v[WIDTH] < 0.0 || v[PERIOD] < 0.0)
        return fields_error(reader->fields, "the rise, fall, width and period of a PULSE cannot be negative");
    double rise = edge_time(reader, v[RISE]), fall = edge_time(reader, v[FALL]),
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

static bool set_pwl_repeat(SourceReader *reader, PwlShape *shape, double from)
{
    const Curve *corners = &shape->corners;
    shape->period = LAST(*corners).x - from;
    while (shape->repeat_from + 1 < corners->count &&
           corners->items[shape->repeat_from].x < from - 1e-9 * shape->period)
        shape->repeat_from++;
    if (shape->period <= 0.0 || fabs(corners->items[shape->repeat_from].x - from) > 1e-9 * shape->period)
        return fields_error(reader->fields, "R=%g must be one of the PWL's times, other than the last", from);
    return true;
}

static void add_pwl_corner(SourceReader *reader, Curve *corners, Point corner)
{
    if (corners->count == 0 && corner.x > 0.0)
        PUSH(reader->arena, corners, (Point){0.0, reader->has_dc ? reader->stimulus->dc : corner.y});
    PUSH(reader->arena, corners, corner);
}

static bool read_pwl_file(SourceReader *reader, Curve *corners)
{
    Fields *fields = reader->fields;
    const Waveforms *file = waveforms_parse(fields->netlist->context, fields_named_file(fields, "pwlfile"));
    if (!file)
        return false;
    reader->at++;
    if (file->columns.count > 1)
        report_warning(fields->diagnostics, fields->origin.where,
                       "the file has %zu signals, and the first is used", file->columns.count);
    for (size_t row = 0; row < file->rows; row++)
        add_pwl_corner(reader, corners, (Point){waveforms_time(file, row), waveforms_value(file, row, 0)});
    return true;
}

static bool read_pwl_corners(SourceReader *reader, bool values_first, Curve *corners)
{
    while (at_value(reader)) {
        Location where = peek(reader)->where;
        double pair[2] = {0};
        if (!take_numbers(reader, 2, 2, pair, "pairs of time and value in PWL"))
            return false;
        Point corner = {pair[values_first], pair[!values_first]};
        if (corners->count > 0 && corner.x < LAST(*corners).x)
            return report_error(reader->fields->diagnostics, where, "PWL time goes backwards, from %g to %g",
                                LAST(*corners).x, corner.x);
        add_pwl_corner(reader, corners, corner);
    }
    return corners->count > 0 || fields_error(reader->fields, "PWL has no points");
}

static bool read_pwl(SourceReader *reader)
{
    PwlShape shape = {0};
    bool values_first = token_is(reader->tokens.items[reader->at - 1], "pl");
    if (take_word(reader, "pwlfile") ? !read_pwl_file(reader, &shape.corners)
                                     : !read_pwl_corners(reader, values_first, &shape.corners))
        return false;
    double delay = 0.0, repeat = NAN;
    for (;;) {
        if (take_word(reader, "r"))
            repeat = take_number(reader, 0.0);
        else if (take_word(reader, "td"))
            delay = take_number(reader, 0.0);
        else
            break;
    }
    if (!isnan(repeat) && !set_pwl_repeat(reader, &shape, repeat))
        return false;
    FOR_EACH (Point, corner, shape.corners)
        corner->x += delay;
    reader->stimulus->kind = STIMULUS_PWL;
    reader->stimulus->pwl = shape;
    return true;
}

static bool read_sine(SourceReader *reader)
{
    double stop = reader->fields->netlist->analysis.stop;
    double v[6] = {[2] = stop > 0.0 ? 1.0 / stop : 1.0};
    if (!take_numbers(reader, 2, 6, v, "SIN(offset amplitude frequency delay damping phase)"))
        return false;
    reader->stimulus->kind = STIMULUS_SINE;
    reader->stimulus->sine = (SineShape){v[0], v[1], v[2], v[3], v[4], v[5] * M_PI / 180.0};
    return true;
}

static bool read_exponential(SourceReader *reader)
{
    double v[6] = {[4] = NAN};
    if (!take_numbers(reader, 2, 6, v, "EXP(v1 v2 rise_delay rise_constant fall_delay fall_constant)"))
        return false;
    double fall_delay = isnan(v[4]) ? v[2] + edge_time(reader, 0.0) : v[4];
    if (v[3] < 0.0 || v[5] < 0.0 || fall_delay < v[2])
        return fields_error(reader->fields, "EXP needs positive time constants, and its fall after its rise");
    reader->stimulus->kind = STIMULUS_EXPONENTIAL;
    reader->stimulus->exponential =
        (ExponentialShape){v[0], v[1], v[2], edge_time(reader, v[3]), fall_delay, edge_time(reader, v[5])};
    return true;
}

static bool set_bit_timing(SourceReader *reader, double low, double high, const double *delay_rise_fall,
                           double bit_time)
{
    double rise = edge_time(reader, delay_rise_fall[1]), fall = edge_time(reader, delay_rise_fall[2]);
    if (!(bit_time > 0.0) || isinf(bit_time) || 0.5 * (rise + fall) > bit_time * (1.0 + 1e-9))
        return fields_error(reader->fields, "the bit time must be positive, and no shorter than the edges");
    reader->stimulus->kind = STIMULUS_BITS;
    reader->stimulus->bits = (BitShape){low, high, delay_rise_fall[0], rise, fall, .bit_time = bit_time};
    return true;
}

typedef ARRAY(char) Bits;

/* One b-string with its RB= and R=. Finite repeats are written out. */
static bool read_bit_string(SourceReader *reader, Bits *bits)
{
    BitShape *shape = &reader->stimulus->bits;
    const Token *token = reader->tokens.items[reader->at++];
    const char *text = scope_text(reader->fields->scope, token);
    text = text ? arena_lower(reader->arena, text) : "";
    size_t length = *text ? strlen(text + 1) : 0;
    if (*text != 'b' || length == 0 || strspn(text + 1, "01m") != length)
        return fields_error(reader->fields, "expected a pattern of 0, 1 and m after 'b', not '%s'",
                            token->raw);
    double from = 1.0, repeats = 0.0;
    for (bool is_start; (is_start = take_word(reader, "rb")) || take_word(reader, "r");)
        *(is_start ? &from : &repeats) = take_number(reader, NAN);
    if (!(from >= 1.0 && from <= (double)length && from == floor(from) && repeats >= -1.0 &&
          repeats == floor(repeats)))
        return fields_error(reader->fields,
                            "RB is a bit of the pattern, from 1, and R a count of repeats or -1");
    size_t cycle = length - (size_t)from + 1;
    double *total = &reader->fields->scope->job->pattern_bits;
    *total += (double)length + larger(repeats, 0.0) * (double)cycle;
    if (*total > LIMIT_PATTERN_BITS)
        return fields_error(reader->fields, "the patterns come to more than %d bits; R=-1 repeats for ever",
                            LIMIT_PATTERN_BITS);
    for (size_t k = 0; k < length + (size_t)larger(repeats, 0.0) * cycle; k++)
        PUSH(reader->arena, bits, text[1 + (k < length ? k : length - cycle + (k - length) % cycle)]);
    shape->pattern = bits->items;
    shape->length = bits->count;
    shape->repeat_from = bits->count - (repeats < 0.0 ? cycle : 0);
    return true;
}

static bool read_pattern(SourceReader *reader)
{
    double v[6] = {0};
    if (!take_numbers(reader, 6, 6, v, "PAT(high low delay rise fall bit_time b1011)") ||
        !set_bit_timing(reader, v[1], v[0], v + 2, v[5]))
        return false;
    const BitShape *shape = &reader->stimulus->bits;
    Bits bits = {0};
    while (shape->repeat_from == shape->length && peek(reader) && !find_part(peek(reader)))
        if (!read_bit_string(reader, &bits))
            return false;
    return bits.count > 0 || fields_error(reader->fields, "PAT has no pattern, such as b1011");
}

static bool read_taps(SourceReader *reader, BitShape *shape)
{
    bool closed = false;
    for (bool first = true; !closed && peek(reader) && (!first || *peek(reader)->text == '[');
         first = false) {
        Token tap = *reader->tokens.items[reader->at++];
        size_t length = strcspn(tap.text + first, "]");
        closed = tap.text[first + length] == ']';
        tap.text = arena_text(reader->arena, tap.text + first, length);
        double position = length ? fields_number(reader->fields, &tap) : 0.0;
        if (position < 0.0 || position > 64.0 || position != floor(position))
            return fields_error(reader->fields, "an LFSR tap is a whole number up to 64, not %g", position);
        shape->taps |= position > 0.0 ? UINT64_C(1) << (unsigned)(position - 1.0) : 0;
        shape->width = (unsigned)larger(shape->width, position);
    }
    return (closed && shape->width > 0) ||
           fields_error(reader->fields, "LFSR needs its taps in brackets, such as [7,6]");
}

static bool read_shift_register(SourceReader *reader)
{
    double v[7] = {0};
    BitShape *shape = &reader->stimulus->bits;
    if (!take_numbers(reader, 7, 7, v, "LFSR(low high delay rise fall rate seed [7,6])") ||
        !set_bit_timing(reader, v[0], v[1], v + 2, 1.0 / v[5]) || !read_taps(reader, shape))
        return false;
    shape->seed = v[6] >= 1.0 && v[6] < 0x1p63 ? (uint64_t)v[6] & (UINT64_MAX >> (64 - shape->width)) : 0;
    return shape->seed != 0 ||
           fields_error(reader->fields,
                        "the LFSR's seed must be a positive number whose low %u bits are not all zero",
                        shape->width);
}

static PartReader find_part(const Token *token)
{
    static const struct {
        const char *word;
        PartReader read;
    } parts[] = {
        {"dc", read_dc},
        {"ac", read_ac},
        {"m", read_multiplier},
        {"pulse", read_pulse},
        {"pu", read_pulse},
        {"pwl", read_pwl},
        {"pl", read_pwl},
        {"sin", read_sine},
        {"exp", read_exponential},
        {"pat", read_pattern},
        {"lfsr", read_shift_register},
    };
    for (size_t k = 0; is_letter(*token->text) && k < COUNT_OF(parts); k++)
        if (token_is(token, parts[k].word))
            return parts[k].read;
    return NULL;
}

static bool read_parts(SourceReader *reader)
{
    const Token *first = peek(reader);
    const Statement *statement = reader->fields->statement;
    bool is_call = first && statement_has(statement, (size_t)(first - statement->items) + 1, TOKEN_OPEN);
    if (at_value(reader) && !is_call && !read_dc(reader))
        return false;
    while (peek(reader)) {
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

bool read_source(Fields *fields)
{
    Netlist *netlist = fields->netlist;
    SourceReader reader = {fields, &netlist->arena, .at = 3, .stimulus = NEW(&netlist->arena, Stimulus)};
    FOR_EACH (const Token, token, *fields->statement)
        if (token_is_value(token))
            PUSH(&fields->scope->job->scratch, &reader.tokens, token);
    if (fields->plain.count < 2 || reader.tokens.count < 3 ||
        fields->plain.items[1] != reader.tokens.items[2])
        return fields_error(fields, "%s needs two nodes", fields->origin.name);
    if (!read_parts(&reader))
        return false;
    if (netlist->analysis.stop > LIMIT_OUTPUT_ROWS * stimulus_period(reader.stimulus))
        return fields_error(fields, "%s changes more than %d times in the run", fields->origin.name,
                            LIMIT_OUTPUT_ROWS);
    if (!(stimulus_early_corners(reader.stimulus) <= MOST_EARLY_CORNERS))
        return fields_error(fields, "%s has more than %d corners before time zero: its delay is too negative",
                            fields->origin.name, MOST_EARLY_CORNERS);
    if (!reader.has_dc) {
        StimulusCursor cursor = stimulus_start(reader.stimulus);
        reader.stimulus->dc = stimulus_value(&cursor, 0.0);
    }
    PrimitiveKind kind =
        *fields->statement->items[0].text == 'v' ? PRIMITIVE_VOLTAGE_SOURCE : PRIMITIVE_CURRENT_SOURCE;
    Primitive *source = netlist_add(netlist, kind, fields->origin, fields_nodes(fields, 2), 2);
    source->model = reader.stimulus;
    fields_name_primitive(fields, source);
    return !fields->failed;
}
