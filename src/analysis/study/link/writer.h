/* The deck of a link as it is written, and the parts that write it. */
#pragma once

#include "analysis/study/link/link.h"
#include "base/source.h"

/* The nodes at one place along the link: the second is for the inverting side. */
typedef struct {
    const char *node[2];
} NodePair;

typedef struct {
    Context *context;
    Arena *arena;
    Diagnostics *diagnostics;
    const LinkSpec *spec;
    const char *path;
    size_t width; /* 1, or 2 for a differential link */
    ARRAY(char) text;
    Texts included;
    const char *corner; /* what follows typ= */
    const char *sweeps; /* the clauses for the .tran */
    bool failed;
} Writer;

/* Reports an error in the link's description. Evaluates to false. */
#define writer_error(writer, ...) \
    ((writer)->failed = true, report_error((writer)->diagnostics, NOWHERE, __VA_ARGS__))

void writer_line(Writer *writer, const char *format, ...) PRINTF_LIKE(2);

/* A user's text as one token. If no quotes can hold it, that is reported and `failed` is set. */
const char *writer_quote(Writer *writer, const char *text);

/* The path by which the deck reaches that file, quoted. */
const char *writer_path(Writer *writer, const SourceFile *file);

/* All that has been written, as the file at `path`. */
const SourceFile *writer_source(Writer *writer);

/* "", or for a differential link "p" or "n". */
const char *writer_suffix(const Writer *writer, size_t side);

/* Nodes called `name` with those suffixes. */
NodePair writer_node_pair(Writer *writer, const char *name);

/* Reads the file of FILE:REST, whose name may hold colons too. Sets `rest`, to "" if there is none. */
const SourceFile *writer_open(Writer *writer, const char *text, const char **rest);

/* One part of the channel. Its elements and inner nodes have `number` in their names. */
typedef struct {
    size_t number;
    NodePair near, far;
} Stage;

/* trace.c and trace_text.c: z0=50,length=10cm,loss=2dB */
bool is_trace(Writer *writer, const char *text);
bool write_trace(Writer *writer, const Stage *stage, const char *text);

/* channel_file.c: a Touchstone file, a subcircuit or a connector. */
bool write_channel_file(Writer *writer, const Stage *stage, const char *text);
