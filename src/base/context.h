/* What one user of the library carries about: its messages, and the files and fitted models it has loaded.
 * A Context outlives the netlists and runs made with it, so that they share that work. One thread at a time.
 */
#pragma once

#include "base/diagnostics.h"

/* A zeroed Context is ready for use. */
typedef struct {
    Arena arena; /* parsed files and fitted models */
    Diagnostics diagnostics;
    Table files; /* real path -> SourceFile, for every file read */
    Table cache;
    size_t threads;     /* that one run may use; 0 for one */
    bool only_checking; /* nothing will run, so a missing companion file is only a warning */
} Context;

/* The cache holds objects of several kinds, each named by a short word, under keys of any bytes.
 * Keys are copied. Values must live in context->arena. */
void *context_recall(const Context *context, const char *kind, const void *key, size_t key_size);
void context_remember(Context *context, const char *kind, const void *key, size_t key_size,
                      const void *value);

/* Gives it the files that `owner` has read, which must outlive it. */
void context_share_files(Context *context, const Context *owner);

void context_free(Context *context);
