/* What the fuzz targets share. They run in a folder of seeds, whose files an input may name. It can reach
 * no others. */
#pragma once

#include "cli/format.h"

#include <stdint.h>

/* Each file in targets/ defines this. */
void fuzz_target(Context *context, const SourceFile *file);

/* Decodes the bytes and gives them to fuzz_target(). Some readers go by the file's name, which is the first
 * "input.EXTENSION" in the bytes, or else "input". */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size); /* NOLINT(readability-identifier-naming) */

/* What `info` does. Aborts if the file is refused without an error. */
void fuzz_describe(Context *context, const SourceFile *file, const Format *format);

/* What `info` and `check --strict` do. */
void fuzz_describe_and_check(Context *context, const SourceFile *file, const Format *format);

/* Aborts if a reader has failed without an error. Returns `succeeded`. */
bool fuzz_expect_cause(const Context *context, bool succeeded);
