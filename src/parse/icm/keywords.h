/* The words of the connector draft, which spells many of them in more than one way. */
#pragma once

#include "parse/ibis/sections.h"

typedef enum {
    ICM_BEGIN_HEADER,
    ICM_VERSION,
    ICM_FILE_NAME,
    ICM_FILE_REVISION,
    ICM_DATE,
    ICM_SOURCE,
    ICM_NOTES,
    ICM_DISCLAIMER,
    ICM_COPYRIGHT,
    ICM_SUPPORT,
    ICM_REDISTRIBUTION,
    ICM_REDISTRIBUTION_TEXT,
    ICM_END_HEADER,
    ICM_BEGIN_FAMILY,
    ICM_MANUFACTURER,
    ICM_FAMILY_DESCRIPTION,
    ICM_MODEL_LIST,
    ICM_END_FAMILY,
    ICM_END, /* this keyword and those before it occur once in a file */
    ICM_END_MODEL_LIST,
    ICM_PIN_MAP,
    ICM_PATH,
    ICM_END_PATH,
    ICM_BEGIN_MODEL,
    ICM_MODEL_DESCRIPTION,
    ICM_CONDUCTORS,
    ICM_SWATH_PARAMETERS,
    ICM_SWATH_PINS,
    ICM_END_MODEL,
    ICM_BEGIN_SECTION,
    ICM_DERIVATION,
    ICM_RESISTANCE,
    ICM_INDUCTANCE,
    ICM_CAPACITANCE,
    ICM_CONDUCTANCE,
    ICM_BANDWIDTH,
    ICM_ROW,
    ICM_SPARAMETER,
    ICM_END_SECTION,
    ICM_KEYWORDS /* also an unknown one */
} IcmKeyword;

/* Which keyword a section has, with or without "Begin" and "Cn". */
IcmKeyword icm_keyword(const Section *section);

/* The usual spelling, without brackets. */
const char *icm_keyword_title(IcmKeyword keyword);

/* Whether `word` is one of `spellings`, which have '|' between them. Case, blanks, '_' and '-' do not count.
 */
bool icm_word_is(const char *word, const char *spellings);

/* The position of the entry that `word` matches in a nullptr-terminated list of such spellings. If there is
 * none, reports an unknown `what` and returns -1. */
int icm_choice(Context *context, Location where, const char *what, const char *word, const char *const *list);

/* The whole number, from `least` to LIMIT_ELEMENTS, in the word at `index`. */
bool icm_count(const Rows *rows, size_t index, size_t least, size_t *count);

/* The text after a keyword and on the lines under it, without comments. */
const char *icm_text_block(Context *context, const Section *section);

/* The reserved names of pins that carry the return current, and of pins that carry nothing. */
#define ICM_RETURN_WORDS "GND|POWER|PWRGND|RET"
#define ICM_OPEN_WORDS "NC|NA"
