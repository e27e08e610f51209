/* AMI parameter files. */
#include "fuzz/fuzz.h"

extern const Format ami_format;

void fuzz_target(Context *context, const SourceFile *file)
{
    fuzz_describe_and_check(context, file, &ami_format);
}
