#include "devices/builder.h"

bool build_network(Builder *builder, const Primitive *primitive)
{
    return report_error(builder->circuit->diagnostics, primitive->where,
                        "S-parameter networks are read, but not yet simulated");
}
