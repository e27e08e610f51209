/* Connector files, with every model wired up. */
#include "fuzz/fuzz.h"

extern const Format icm_format;

void fuzz_target(Context *context, const SourceFile *file)
{
    fuzz_describe_and_check(context, file, &icm_format);
}
