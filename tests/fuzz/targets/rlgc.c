/* The matrix files of W-elements. */
#include "fuzz/fuzz.h"

extern const Format rlgc_format;

void fuzz_target(Context *context, const SourceFile *file)
{
    fuzz_describe_and_check(context, file, &rlgc_format);
}
