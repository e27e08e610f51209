/* The draft's rules that a simulation does not depend on. */
#include "parse/icm/icm_file.h"

#include "base/path.h"
#include "base/strings.h"

enum { LONGEST_LINE = 120 };

/* Reports the first line that breaks each rule. */
static void check_lines(Diagnostics *diagnostics, const IcmFile *file)
{
    int first = file->single[ICM_BEGIN_HEADER]->where.line, last = file->single[ICM_END]->where.line;
    bool saw_long = false, saw_foreign = false, saw_indent = false;
    for (LineReader lines = {.where.file = file->source}; next_line(&lines) && lines.where.line <= last;) {
        if (lines.where.line < first)
            continue;
        bool is_long = lines.end - lines.start > LONGEST_LINE, is_foreign = false;
        bool is_indented = is_blank(*lines.start) && *skip_blanks(lines.start) == '[';
        for (const char *c = lines.start; c < lines.end; c++)
            is_foreign |= (*c < ' ' || *c > '~') && *c != '\t';
        if (is_long && !saw_long)
            report_warning(diagnostics, lines.where, "a line may have at most %d characters", LONGEST_LINE);
        if (is_foreign && !saw_foreign)
            report_warning(diagnostics, lines.where, "only printable ASCII characters are allowed");
        if (is_indented && !saw_indent)
            report_warning(diagnostics, lines.where, "a keyword must start in the first column");
        saw_long |= is_long;
        saw_foreign |= is_foreign;
        saw_indent |= is_indented;
    }
}

static void require(Diagnostics *diagnostics, const IcmFile *file, IcmKeyword keyword)
{
    if (!file->single[keyword])
        report_warning(diagnostics, file->single[ICM_BEGIN_HEADER]->where, "the required [%s] is missing",
                       icm_keyword_title(keyword));
}

static void check_header_values(Diagnostics *diagnostics, const IcmFile *file)
{
    const Section *version = file->single[ICM_VERSION], *name = file->single[ICM_FILE_NAME];
    const Section *terms = file->single[ICM_REDISTRIBUTION];
    if (version && version != file->single[ICM_BEGIN_HEADER] + 1)
        report_warning(diagnostics, version->where, "[%s] must come straight after [Begin Header]",
                       version->title);
    if (name && name->argument[strspn(name->argument, "abcdefghijklmnopqrstuvwxyz0123456789_-.")])
        report_warning(diagnostics, name->where,
                       "a file name may have only lower-case letters, digits, '_' and '-'");
    else if (name && !same(name->argument, path_last_part(file->source->path)))
        report_warning(diagnostics, name->where, "[File Name] is not the file's name, '%s'",
                       path_last_part(file->source->path));
    if (terms && !icm_word_is(terms->argument, "Yes|No|Specific"))
        report_warning(diagnostics, terms->where, "[Redistribution] is Yes, No or Specific");
    if (terms && icm_word_is(terms->argument, "Specific"))
        require(diagnostics, file, ICM_REDISTRIBUTION_TEXT);
}

void icm_check_conformance(Context *context, const IcmFile *file)
{
    static const IcmKeyword required[] = {
        ICM_VERSION,      ICM_FILE_NAME,    ICM_FILE_REVISION,      ICM_REDISTRIBUTION, ICM_END_HEADER,
        ICM_BEGIN_FAMILY, ICM_MANUFACTURER, ICM_FAMILY_DESCRIPTION, ICM_MODEL_LIST,     ICM_END_FAMILY};
    for (size_t k = 0; k < COUNT_OF(required); k++)
        require(&context->diagnostics, file, required[k]);
    check_header_values(&context->diagnostics, file);
    check_lines(&context->diagnostics, file);
}
