/* IBIS files of every kind, with every part parsed. */
#include "fuzz/fuzz.h"

extern const Format ibis_format;

void fuzz_target(Context *context, const SourceFile *file)
{
    fuzz_describe_and_check(context, file, &ibis_format);
}
