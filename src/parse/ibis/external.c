#include "parse/ibis/external.h"

#include "base/number.h"
#include "base/strings.h"
#include "parse/ibis/reference.h"

enum { MOST_CONVERTERS = 10000 };

typedef struct {
    Rows rows;
    Arena *arena;
    Diagnostics *diagnostics;
    IbisExternal *external;
    Table converter_parameters; /* name -> its value as written */
} Reader;

static const char *lower_word(const Reader *reader, size_t index)
{
    return arena_lower(reader->arena, rows_word(&reader->rows, index));
}

static bool read_corner_name(const Reader *reader, size_t index, Corner *corner)
{
    const char *word = rows_word(&reader->rows, index);
    int found = *word ? word_index(word, (const char *const[]){"typ", "min", "max", nullptr}) : CORNER_TYP;
    *corner = found < 0 ? CORNER_TYP : (Corner)found;
    return found >= 0 || report_error(reader->diagnostics, reader->rows.where,
                                      "a corner is Typ, Min or Max, not '%s'", word);
}

static bool read_corner(Reader *reader)
{
    Corner corner = CORNER_TYP;
    if (reader->rows.words.count != 4)
        return report_error(reader->diagnostics, reader->rows.where,
                            "Corner needs a corner's name, a file and a subcircuit");
    if (!read_corner_name(reader, 1, &corner))
        return false;
    reader->external->corners[corner] =
        (ExternalCorner){rows_keep(&reader->rows, 2), rows_keep(&reader->rows, 3), reader->rows.where};
    return true;
}

static bool read_ports(Reader *reader)
{
    for (size_t k = 1; k < reader->rows.words.count; k++)
        PUSH(reader->arena, &reader->external->ports, lower_word(reader, k));
    return true;
}

/* What follows the row's '=', up to a comment; nullptr if it assigns nothing. */
static const char *assigned_value(const Reader *reader)
{
    const LineReader *line = &reader->rows.lines;
    const char *end = memchr(line->start, reader->rows.comment, (size_t)(line->end - line->start));
    end = end ? end : line->end;
    const char *equals = memchr(line->start, '=', (size_t)(end - line->start));
    if (!equals || reader->rows.words.count < 3)
        return nullptr;
    const char *start = skip_blanks(equals + 1);
    end = trimmed_end(start, end);
    return arena_text(reader->arena, start, (size_t)(end - start));
}

/* A parameter that is only listed keeps the subcircuit's default. */
static bool read_parameters(Reader *reader)
{
    const char *value = assigned_value(reader);
    if (!value)
        return true;
    ExternalParameter parameter = {lower_word(reader, 1), value, reader->rows.where};
    FOR_EACH (ExternalParameter, earlier, reader->external->parameters)
        if (same(earlier->name, parameter.name)) {
            *earlier = parameter;
            return true;
        }
    PUSH(reader->arena, &reader->external->parameters, parameter);
    return true;
}

static bool read_converter_parameter(Reader *reader)
{
    const char *value = assigned_value(reader);
    if (!value)
        return report_error(reader->diagnostics, reader->rows.where,
                            "Converter_Parameters needs name = value");
    table_put(reader->arena, &reader->converter_parameters, lower_word(reader, 1), value);
    return true;
}

static bool read_argument(const Reader *reader, size_t index, Corner corner, double *value)
{
    const char *named = table_get(&reader->converter_parameters, lower_word(reader, index));
    if (!named)
        return rows_number(&reader->rows, index, value);
    named = reference_resolve(reader->rows.context, named, corner, reader->rows.where);
    if (!named)
        return false;
    return number_parse(named, NUMBER_IBIS, value) ||
           report_error(reader->diagnostics, reader->rows.where,
                        "converter parameter '%s' is not a number: %s", rows_word(&reader->rows, index),
                        named);
}

static bool read_converter(Reader *reader)
{
    const Rows *rows = &reader->rows;
    bool to_analog = same_any_case(rows_word(rows, 0), "D_to_A");
    ExternalConverter converter = {to_analog,
                                   same_any_case(rows_word(rows, 9), "Inverting"),
                                   lower_word(reader, 1),
                                   lower_word(reader, 2),
                                   lower_word(reader, 3),
                                   .where = rows->where};
    double *const numbers[] = {&converter.low, &converter.high, &converter.rise, &converter.fall};
    size_t count = to_analog ? 4 : 2;
    if (rows->words.count < 4 + count)
        return report_error(reader->diagnostics, rows->where, "%s needs a digital port, two analog ports, %s",
                            rows_word(rows, 0),
                            to_analog ? "vlow, vhigh, trise and tfall" : "vlow and vhigh");
    if (!read_corner_name(reader, 4 + count, &converter.corner))
        return false;
    for (size_t k = 0; k < count; k++)
        if (!read_argument(reader, 4 + k, converter.corner, numbers[k]))
            return false;
    if (to_analog && !(converter.rise > 0.0 && converter.fall > 0.0))
        return report_error(reader->diagnostics, rows->where, "trise and tfall must be positive");
    if (reader->external->converters.count >= MOST_CONVERTERS)
        return report_error(reader->diagnostics, rows->where, "there are more than %d converters",
                            MOST_CONVERTERS);
    PUSH(reader->arena, &reader->external->converters, converter);
    return true;
}

static bool read_language(Reader *reader)
{
    IbisExternal *external = reader->external;
    external->language = rows_keep(&reader->rows, 1);
    int found = word_index(external->language,
                           (const char *const[]){"SPICE", "IBIS-ISS", "Verilog-AMS", "Verilog-A(MS)",
                                                 "VHDL-AMS", "VHDL-A(MS)", nullptr});
    external->family = found < 0 ? LANGUAGE_OTHER : (ExternalLanguage)(LANGUAGE_SPICE + found / 2);
    return true;
}

/* What the other rows depend on is read in a first pass. */
static const struct {
    const char *name;
    bool (*read)(Reader *reader);
    bool comes_first;
} SUBPARAMETERS[] = {
    {"Language", read_language, true}, {"Converter_Parameters", read_converter_parameter, true},
    {"Corner", read_corner, false},    {"Parameters", read_parameters, false},
    {"Ports", read_ports, false},      {"D_to_A", read_converter, false},
    {"A_to_D", read_converter, false},
};

static bool read_pass(Context *context, const Section *section, Reader *reader, bool is_first)
{
    for (reader->rows = rows_begin(context, section); rows_next(&reader->rows);) {
        const char *name = rows_word(&reader->rows, 0);
        size_t k = 0;
        while (k < COUNT_OF(SUBPARAMETERS) && !same_any_case(name, SUBPARAMETERS[k].name))
            k++;
        if (k == COUNT_OF(SUBPARAMETERS))
            return report_error(reader->diagnostics, reader->rows.where,
                                "unknown subparameter '%s' under [%s]", name, section->title);
        if (SUBPARAMETERS[k].comes_first == is_first && !SUBPARAMETERS[k].read(reader))
            return false;
    }
    return true;
}

static bool read_overrides(Context *context, const Section *call, Reader *reader, const char *name,
                           bool (*read)(Reader *reader))
{
    if (!call)
        return true;
    for (reader->rows = rows_begin(context, call); rows_next(&reader->rows);)
        if (same_any_case(rows_word(&reader->rows, 0), name) && !read(reader))
            return false;
    return true;
}

const IbisExternal *ibis_external_parse(Context *context, const Section *section, const Section *call)
{
    IbisExternal *external = NEW(&context->arena, IbisExternal);
    external->where = section->where;
    Reader reader = {.arena = &context->arena, .diagnostics = &context->diagnostics, .external = external};
    if (!read_pass(context, section, &reader, true) ||
        !read_overrides(context, call, &reader, "Converter_Parameters", read_converter_parameter) ||
        (external->family != LANGUAGE_OTHER && !read_pass(context, section, &reader, false)) ||
        !read_overrides(context, call, &reader, "Parameters", read_parameters))
        return nullptr;
    const char *missing = !external->language                   ? "Language"
                          : external->family == LANGUAGE_OTHER  ? nullptr
                          : !external->corners[CORNER_TYP].file ? "Corner Typ"
                          : external->ports.count == 0          ? "Ports"
                                                                : nullptr;
    if (missing)
        report_error(reader.diagnostics, section->where, "[%s] has no %s line", section->title, missing);
    return missing ? nullptr : external;
}

bool external_converter_applies(const IbisExternal *external, const ExternalConverter *converter,
                                Corner corner)
{
    if (converter->corner == corner || converter->corner != CORNER_TYP)
        return converter->corner == corner;
    FOR_EACH (const ExternalConverter, other, external->converters)
        if (other->corner == corner && other->inverting == converter->inverting &&
            same(other->digital, converter->digital))
            return false;
    return true;
}
