/* CSV, SPICE raw and .tr0 files. */
#include "fuzz/fuzz.h"

extern const Format waveforms_format;

void fuzz_target(Context *context, const SourceFile *file)
{
    fuzz_describe(context, file, &waveforms_format);
}
