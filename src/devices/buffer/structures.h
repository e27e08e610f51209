/* The I-V structures between a pad and its rails, each times a coefficient: the nonlinear part of a buffer or
 * of one of its stages. */
#pragma once

#include "devices/buffer/branches.h"

/* Hangs the tables from the nodes of a PRIMITIVE_BUFFER, each with a coefficient of 1. */
void structures_init(Structures *structures, Builder *builder, const Primitive *buffer,
                     const BufferStatics *statics);

static inline void structures_set(const Structures *structures, size_t rail, double coefficient)
{
    if (structures->of_rail[rail])
        structures->of_rail[rail]->gain = structures->of_rail[rail]->scale * coefficient;
}

/* For clamps whose coefficients will not change: makes one table of the two, if their rails are fixed. */
void structures_merge_clamps(Structures *structures, Builder *builder);

/* Adds the structures to the circuit as a device. `will_shift` says that a branch's shift is to be changed.
 */
void structures_add_device(Structures *structures, Builder *builder, bool will_shift);
