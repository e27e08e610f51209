/* Cuts the equations of a step into independent blocks. Lines with delay are what separates them. */
#pragma once

#include "solver/newton.h"

/* Newton on the ports beats refactoring up to about this many. */
enum { MOST_PORTS = 96 };

typedef enum {
    BLOCK_DENSE,     /* small: its inverse is stored */
    BLOCK_SPARSE,    /* large: its factors are stored, and Newton runs on its ports alone */
    BLOCK_REFACTORED /* large, with many ports: factored again in each iteration */
} BlockKind;

typedef struct {
    BlockKind kind;
    ARRAY(Variable) variables;
    Ports ports;
    uint32_t *port_places;
    ARRAY(uint32_t) entries; /* the numbers of the matrix entries that fall in it */
    uint32_t *slots;         /* of each of those among its values */
    size_t value_count;
    SparsePattern *pattern;
    SparseFactors *factors;        /* of the latest variant: the next one starts from its pivots */
    const double *factored_values; /* that variant's */
    SparseNewton *newton;
} Block;

typedef ARRAY(Block) Partition;

/* Partitions for a matrix with entries at these places, all between unknowns. Their values are not used. */
Partition partition_create(const Circuit *circuit, const Entry *entries, size_t count);
