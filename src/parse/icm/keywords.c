#include "parse/icm/keywords.h"

#include "base/limits.h"
#include "base/strings.h"
#include "base/suggest.h"

#include <math.h>

static const struct {
    const char *title, *spellings; /* the spellings lack a leading "Begin" and "Cn" */
} KEYWORDS[ICM_KEYWORDS] = {
    [ICM_BEGIN_HEADER] = {"Begin Header", "header"},
    [ICM_VERSION] = {"IBIS Cn Model Ver", "ibis cn model ver|ibis x ver"},
    [ICM_FILE_NAME] = {"File Name", "file name"},
    [ICM_FILE_REVISION] = {"File Rev", "file rev"},
    [ICM_DATE] = {"Date", "date"},
    [ICM_SOURCE] = {"Source", "source"},
    [ICM_NOTES] = {"Notes", "notes"},
    [ICM_DISCLAIMER] = {"Disclaimer", "disclaimer"},
    [ICM_COPYRIGHT] = {"Copyright", "copyright"},
    [ICM_SUPPORT] = {"Support", "support"},
    [ICM_REDISTRIBUTION] = {"Redistribution", "redistribution"},
    [ICM_REDISTRIBUTION_TEXT] = {"Redistribution Text", "redistribution text"},
    [ICM_END_HEADER] = {"End Header", "end header"},
    [ICM_BEGIN_FAMILY] = {"Begin Cn Model Family", "model family"},
    [ICM_MANUFACTURER] = {"Manufacturer", "manufacturer"},
    [ICM_FAMILY_DESCRIPTION] = {"Cn Family Description", "family description"},
    [ICM_MODEL_LIST] = {"Cn Model List", "model list"},
    [ICM_END_FAMILY] = {"End Cn Model Family", "end cn model family|end model family"},
    [ICM_END] = {"End", "end"},
    [ICM_END_MODEL_LIST] = {"End Cn Model List", "end cn model list"},
    [ICM_PIN_MAP] = {"Cn Pin Map", "pin map"},
    [ICM_PATH] = {"Path Description", "path description|path definition"},
    [ICM_END_PATH] = {"End Path Description", "end path description"},
    [ICM_BEGIN_MODEL] = {"Begin Cn Model", "model"},
    [ICM_MODEL_DESCRIPTION] = {"Cn Model Description", "model description"},
    [ICM_CONDUCTORS] = {"Cn Number of Conductors", "number of conductors"},
    [ICM_SWATH_PARAMETERS] = {"Cn Swath Parameters", "swath parameters"},
    [ICM_SWATH_PINS] = {"Cn Swath Pin Numbers", "swath pin numbers"},
    [ICM_END_MODEL] = {"End Cn Model", "end cn model|end model"},
    [ICM_BEGIN_SECTION] = {"Begin Cn Section", "section"},
    [ICM_DERIVATION] = {"Derivation Method", "derivation method"},
    [ICM_RESISTANCE] = {"Resistance Matrix", "resistance matrix"},
    [ICM_INDUCTANCE] = {"Inductance Matrix", "inductance matrix"},
    [ICM_CAPACITANCE] = {"Capacitance Matrix", "capacitance matrix"},
    [ICM_CONDUCTANCE] = {"Conductance Matrix", "conductance matrix"},
    [ICM_BANDWIDTH] = {"Bandwidth", "bandwidth"},
    [ICM_ROW] = {"Row", "row"},
    [ICM_SPARAMETER] = {"Cn Sparameter", "sparameter"},
    [ICM_END_SECTION] = {"End Cn Section", "end cn section|end section"},
};

static const char *skip_separators(const char *text)
{
    return text + strspn(text, " _-");
}

bool icm_word_is(const char *word, const char *spellings)
{
    for (const char *spelling = spellings;; spelling++) {
        const char *letter = word;
        while (*letter && *spelling != '|' && to_lower(*letter) == to_lower(*spelling)) {
            letter = skip_separators(letter + 1);
            spelling = skip_separators(spelling + 1);
        }
        if (!*letter && (!*spelling || *spelling == '|'))
            return true;
        spelling = strchr(spelling, '|');
        if (!spelling)
            return false;
    }
}

static const char *without_prefix(const char *text, const char *prefix)
{
    return starts_any_case(text, prefix) ? text + strlen(prefix) : text;
}

IcmKeyword icm_keyword(const Section *section)
{
    if (same(section->keyword, "row")) /* by far the most frequent */
        return ICM_ROW;
    const char *stem = without_prefix(without_prefix(section->keyword, "begin "), "cn ");
    IcmKeyword keyword = 0;
    while (keyword < ICM_KEYWORDS && !icm_word_is(stem, KEYWORDS[keyword].spellings))
        keyword++;
    return keyword;
}

const char *icm_keyword_title(IcmKeyword keyword)
{
    return KEYWORDS[keyword].title;
}

int icm_choice(Context *context, Location where, const char *what, const char *word, const char *const *list)
{
    for (int k = 0; list[k]; k++)
        if (icm_word_is(word, list[k]))
            return k;
    Suggestion suggestion = {.wanted = word};
    for (int k = 0; list[k]; k++)
        suggestion_offer(&suggestion, arena_text(&context->arena, list[k], strcspn(list[k], "|")));
    report_unknown(&context->diagnostics, where, what, &suggestion);
    return -1;
}

bool icm_count(const Rows *rows, size_t index, size_t least, size_t *count)
{
    return rows_whole(rows, index, least, LIMIT_ELEMENTS, count);
}

const char *icm_text_block(Context *context, const Section *section)
{
    size_t length = strlen(section->argument);
    char *text =
        arena_alloc(&context->arena, length + (size_t)(section->body_end - section->line_end) + 1, 1);
    memcpy(text, section->argument, length);
    for (Rows rows = rows_begin(context, section); rows_next(&rows);) {
        if (length > 0)
            text[length++] = '\n';
        for (const char *c = skip_blanks(rows.lines.start); *c != '\n' && *c != rows.comment; c++)
            text[length++] = *c;
        while (is_blank(text[length - 1]))
            length--;
    }
    text[length] = '\0';
    return text;
}
