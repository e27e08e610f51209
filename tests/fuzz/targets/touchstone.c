/* Touchstone files, as far as their samples. The check target fits them. */
#include "fuzz/fuzz.h"

extern const Format touchstone_format;

void fuzz_target(Context *context, const SourceFile *file)
{
    fuzz_describe(context, file, &touchstone_format);
}
