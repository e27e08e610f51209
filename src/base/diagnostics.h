/* Errors, warnings and notes, each with its file and line. They are collected here; the caller prints them.
 */
#pragma once

#include "base/table.h"

/* A decoded file: UTF-8, with every line ended by '\n'. Readers never change the text. */
typedef struct {
    const char *path;
    const char *text;
    size_t length;
    bool ends_mid_line; /* the last '\n' was added */
    const char *bytes;  /* all of a binary waveform file, whose text is only its head; else nullptr */
    size_t byte_count;
} SourceFile;

/* Line 0 is the file as a whole, and a nullptr file is the command line. */
typedef struct {
    const SourceFile *file;
    int line;
} Location;

#define NOWHERE ((Location){})

typedef enum { SEVERITY_NOTE, SEVERITY_WARNING, SEVERITY_ERROR } Severity;

typedef struct {
    Severity severity;
    const char *path; /* or nullptr */
    int line;
    const char *cause;
    const char *excerpt; /* the line itself, or nullptr */
    const char *remedy;  /* or nullptr */
} Diagnostic;

/* A zeroed Diagnostics is empty. It owns its texts, and keeps a repeated message once. */
typedef struct {
    Arena arena;
    ARRAY(Diagnostic) list;
    Table seen;
    size_t errors, warnings; /* errors counts repeats too, so a caller can tell whether a call added one */
    size_t dropped;          /* messages past the most that are kept */
    bool last_was_kept;
} Diagnostics;

#define PRINTF_LIKE(format_position) __attribute__((format(printf, format_position, format_position + 1)))

void report(Diagnostics *diagnostics, Severity severity, Location where, const char *format, ...)
    PRINTF_LIKE(4);
#define report_note(diagnostics, ...) report(diagnostics, SEVERITY_NOTE, __VA_ARGS__)
#define report_warning(diagnostics, ...) report(diagnostics, SEVERITY_WARNING, __VA_ARGS__)

/* Evaluates to false, so that a failing function can end with `return report_error(...)`. */
#define report_error(diagnostics, ...) (report(diagnostics, SEVERITY_ERROR, __VA_ARGS__), failure())

/* Adds a remedy to the message just reported. Evaluates to false as well. */
#define report_remedy(...) (diagnostics_add_remedy(__VA_ARGS__), failure())
void diagnostics_add_remedy(Diagnostics *diagnostics, const char *format, ...) PRINTF_LIKE(2);

/* Takes a copy of a message that was reported elsewhere. */
void diagnostics_adopt(Diagnostics *diagnostics, const Diagnostic *diagnostic);
/* The same for all of another's that are at least that severe. */
void diagnostics_adopt_all(Diagnostics *diagnostics, const Diagnostics *other, Severity least);

/* Whether a message with the same place and cause is among them. */
bool diagnostics_has(const Diagnostics *diagnostics, const Diagnostic *diagnostic);

static inline bool failure(void)
{
    return false;
}

/* "file:line: error: cause", then the line and the remedy, each ended by a newline. */
const char *diagnostic_text(Arena *arena, const Diagnostic *diagnostic);
const char *severity_name(Severity severity);

void diagnostics_free(Diagnostics *diagnostics);
