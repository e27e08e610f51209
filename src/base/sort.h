/* Sorting numbers. */
#pragma once

#include "base/array.h"

#include <stdlib.h>

static inline int compare_numbers(const void *a, const void *b)
{
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

/* Smallest first. */
static inline void numbers_sort(Numbers numbers)
{
    if (numbers.count > 0)
        qsort(numbers.items, numbers.count, sizeof(double), compare_numbers);
}
