/* The layer that all IBIS-style formats share: [Keyword] sections, made of rows of words. */
#pragma once

#include "base/source.h"

typedef struct {
    const char *keyword;  /* in lower case, with single spaces for blanks and underscores */
    const char *title;    /* as written */
    const char *argument; /* the rest of the keyword's line, without its comment */
    Location where;
    const char *line_end, *body_end; /* the '\n' of the keyword's line, and the start of the next section */
    char comment;                    /* the comment character on the keyword's line */
} Section;

typedef ARRAY(Section) Sections;

/* A run of neighbouring sections. */
typedef struct {
    const Section *items;
    size_t count;
} SectionSpan;

/* Splits a file at its keywords, up to and including its last [End]. [Comment Char] is obeyed and left out.
 */
bool sections_split(Context *context, const SourceFile *file, Sections *sections);

/* Reads a section row by row: start with rows_begin(), and loop over rows_next(). */
typedef struct {
    Context *context;
    const Section *section;
    LineReader lines;
    Location where;
    char comment; /* the comment character in force */
    Texts words;  /* split at blanks and '='; valid until the next row */
    ARRAY(char) buffer;
    const char *text; /* what the words were cut from */
} Rows;

Rows rows_begin(Context *context, const Section *section);

/* Moves to the next line that has any words. */
bool rows_next(Rows *rows);

/* Makes the words after the keyword, on its own line, the present row. */
void rows_take_argument(Rows *rows);

/* The same, or if there are none the next row: a keyword's value may be on either. False if there is neither.
 */
bool rows_take_value(Rows *rows);

/* The word at `index`, or "" past the last. */
static inline const char *rows_word(const Rows *rows, size_t index)
{
    return index < rows->words.count ? rows->words.items[index] : "";
}

/* A copy of that word, which lasts as long as the context. */
const char *rows_keep(const Rows *rows, size_t index);

/* The same of the row as written, from that word on. */
const char *rows_keep_rest(const Rows *rows, size_t index);

/* The number in the word at `index`. NA and a missing word give NaN; anything else is an error. */
bool rows_number_or_na(const Rows *rows, size_t index, double *value);

/* The same, where a number is required. */
bool rows_number(const Rows *rows, size_t index, double *value);

/* The same for a whole number within those bounds. */
bool rows_whole(const Rows *rows, size_t index, size_t least, size_t most, size_t *whole);

/* The first section of a span that has this keyword, or nullptr. */
const Section *span_find(SectionSpan span, const char *keyword);

/* All the text of a section such as [Notes], with single spaces between its lines. */
const char *section_prose(Context *context, const Section *section);
