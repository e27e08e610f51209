/* Subcircuit libraries, with every subcircuit elaborated. */
#include "fuzz/fuzz.h"

extern const Format library_format;

void fuzz_target(Context *context, const SourceFile *file)
{
    fuzz_describe_and_check(context, file, &library_format);
}
