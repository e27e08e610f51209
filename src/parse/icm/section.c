#include "parse/icm/section.h"

#include "base/strings.h"

static bool read_scattering_row(const Rows *rows, IcmScattering *scattering, bool *in_port_map)
{
    enum { FILE_TYPE, FILE_NAME, PORT_MAP };
    static const char *const names[] = {"file_type", "file_name", "port_map", nullptr};
    Context *context = rows->context;
    if (*in_port_map && !icm_word_is(rows_word(rows, 0), "file_type|file_name")) {
        IcmPortPair pair = {rows_keep(rows, 0), .where = rows->where};
        if (rows->words.count != 3)
            return report_error(&context->diagnostics, rows->where,
                                "expected a pin's name and its two ports");
        if (!icm_count(rows, 1, 1, &pair.ports[0]) || !icm_count(rows, 2, 1, &pair.ports[1]))
            return false;
        PUSH(&context->arena, &scattering->port_map, pair);
        return true;
    }
    int which = icm_choice(context, rows->where, "parameter of [Cn Sparameter]", rows_word(rows, 0), names);
    *in_port_map = which == PORT_MAP;
    if (which == FILE_TYPE && !same_any_case(rows_word(rows, 1), "touchstone"))
        return report_error(&context->diagnostics, rows->where, "file_type must be Touchstone, not '%s'",
                            rows_word(rows, 1));
    if (which == FILE_NAME) {
        scattering->file_name = rows_keep(rows, 1);
        scattering->file_where = rows->where;
    }
    return which >= 0;
}

static bool read_scattering(Context *context, const Section *keyword, IcmSection *section)
{
    if (section->scattering)
        return report_error(&context->diagnostics, keyword->where, "[%s] is given twice", keyword->title);
    IcmScattering *scattering = NEW(&context->arena, IcmScattering);
    *scattering = (IcmScattering){"", keyword->where};
    section->scattering = scattering;
    bool in_port_map = false;
    for (Rows rows = rows_begin(context, keyword); rows_next(&rows);)
        if (!read_scattering_row(&rows, scattering, &in_port_map))
            return false;
    return *scattering->file_name ||
           report_error(&context->diagnostics, keyword->where, "[%s] needs a file_name", keyword->title);
}

static bool read_derivation(Context *context, const Section *keyword, IcmSection *section)
{
    static const char *const methods[] = {"Lumped", "Distributed", nullptr};
    if (section->derivation != ICM_UNSTATED)
        return report_error(&context->diagnostics, keyword->where, "[%s] is given twice", keyword->title);
    int method =
        icm_choice(context, keyword->where, "derivation method", icm_text_block(context, keyword), methods);
    section->derivation = method < 0 ? ICM_UNSTATED : (IcmDerivation)method;
    return method >= 0;
}

/* The names of the first run of [Row] keywords, unless they count up from 1. */
static Texts find_row_names(Arena *arena, SectionSpan span)
{
    Texts names = {};
    bool counts_up = true;
    FOR_EACH (const Section, keyword, span) {
        if (icm_keyword(keyword) == ICM_ROW) {
            PUSH(arena, &names, arena_text(arena, keyword->argument, strcspn(keyword->argument, " \t")));
            counts_up &= is_digit(*LAST(names));
        } else if (names.count > 0) {
            break;
        }
    }
    for (size_t k = 1; counts_up && k < names.count; k++) {
        size_t before = strlen(names.items[k - 1]), length = strlen(names.items[k]);
        counts_up = length > before || (length == before && strcmp(names.items[k], names.items[k - 1]) >= 0);
    }
    return counts_up ? (Texts){} : names;
}

/* A single-line model may write GND in place of a return pin's value, which only a bare diagonal allows. */
static bool names_returns(Context *context, const Section *keyword)
{
    IcmKeyword kind = icm_keyword(keyword);
    if (kind < ICM_RESISTANCE || kind > ICM_CONDUCTANCE || !starts_any_case(keyword->argument, "diagonal"))
        return false;
    for (Rows rows = rows_begin(context, keyword); rows_next(&rows);)
        if (icm_word_is(rows_word(&rows, 0), ICM_RETURN_WORDS))
            return true;
    return false;
}

static bool read_diagonal_with_returns(Context *context, const Section *keyword, IcmSection *section)
{
    static const MatrixKind kinds[] = {MATRIX_R, MATRIX_L, MATRIX_C, MATRIX_G};
    SymmetricMatrix *matrix = &section->rlgc.matrix[kinds[icm_keyword(keyword) - ICM_RESISTANCE]];
    if (matrix->given)
        return report_error(&context->diagnostics, keyword->where, "[%s] is given twice", keyword->title);
    *matrix = (SymmetricMatrix){.given = true, .where = keyword->where};
    size_t row = 0;
    for (Rows rows = rows_begin(context, keyword); rows_next(&rows);)
        for (size_t k = 0; k < rows.words.count; k++, row++) {
            double value = 0.0;
            if (icm_word_is(rows_word(&rows, k), ICM_RETURN_WORDS))
                PUSH(&context->arena, &section->returns, row);
            else if (!rows_number(&rows, k, &value))
                return false;
            matrix_add(&context->arena, matrix, row, row, value);
        }
    if (section->rlgc.size == 0)
        section->rlgc.size = row;
    return row == section->rlgc.size ||
           report_error(&context->diagnostics, keyword->where, "[%s] has %zu rows, but needs %zu",
                        keyword->title, row, section->rlgc.size);
}

static bool read_matrices(Context *context, SectionSpan span, IcmSection *section)
{
    Sections plain = {}, with_returns = {};
    FOR_EACH (const Section, keyword, span) {
        Sections *group = names_returns(context, keyword) ? &with_returns : &plain;
        PUSH(&context->arena, group, *keyword);
    }
    section->row_names = find_row_names(&context->arena, span);
    if (!rlgc_read(context, (SectionSpan){plain.items, plain.count},
                   section->row_names.count ? &section->row_names : nullptr, &section->rlgc))
        return false;
    FOR_EACH (const Section, keyword, with_returns)
        if (!read_diagonal_with_returns(context, keyword, section))
            return false;
    return true;
}

static bool check_contents(Diagnostics *diagnostics, const IcmSection *section)
{
    const SymmetricMatrix *matrix = section->rlgc.matrix;
    if (section->rlgc.size == 0)
        return section->scattering ||
               report_error(diagnostics, section->where,
                            "section '%s' has neither a matrix nor [Cn Sparameter]", section->name);
    if (section->derivation == ICM_UNSTATED)
        report_warning(diagnostics, section->where,
                       "section '%s' has no [Derivation Method]: it is taken as lumped, unless L= gives it a "
                       "length",
                       section->name);
    if (section->derivation == ICM_DISTRIBUTED && matrix[MATRIX_L].given != matrix[MATRIX_C].given)
        return report_error(
            diagnostics, section->where,
            "distributed section '%s' needs both [Inductance Matrix] and [Capacitance Matrix]",
            section->name);
    return true;
}

static const IcmSection *parse_section(Context *context, SectionSpan span)
{
    IcmSection *section = NEW(&context->arena, IcmSection);
    *section = (IcmSection){span.items->argument, span.items->where, ICM_UNSTATED};
    FOR_EACH (const Section, keyword, span) {
        IcmKeyword kind = icm_keyword(keyword);
        if ((kind == ICM_DERIVATION && !read_derivation(context, keyword, section)) ||
            (kind == ICM_SPARAMETER && !read_scattering(context, keyword, section)))
            return nullptr;
    }
    const Section *end = &LAST(span);
    if (*end->argument && !same(end->argument, section->name))
        report_warning(&context->diagnostics, end->where, "this ends section '%s', not '%s'", section->name,
                       end->argument);
    return read_matrices(context, span, section) && check_contents(&context->diagnostics, section) ? section
                                                                                                   : nullptr;
}

const IcmSection *icm_file_section(Context *context, const IcmFile *file, const char *name, Location where)
{
    IbisPart *part = ibis_find_part(context, &file->sections, "section", name, where);
    if (part && !part->parsed)
        part->parsed = parse_section(context, part->sections);
    return part ? part->parsed : nullptr;
}
