/* A compiled expression: a function of numbered variables, with its derivatives. compile.h makes one. */
#pragma once

#include "base/diagnostics.h"
#include "parse/expr/tree.h"

typedef struct {
    const char *text;
    Location where;
    Term root;
    bool may_be_infinite;
} Expression;

/* Its value at values[slot]. Returns nullptr, or else why there is no finite one. */
const char *expression_value(const Expression *expression, const double *values, double *value);

typedef struct {
    uint32_t from[2]; /* the entries that this one was computed from; 0 for a constant */
    double by[2];     /* its derivatives by those */
    double adjoint;   /* the result's derivative by this one */
} TapeEntry;

/* Work space for derivatives. Start with an arena; it may be used again and again. */
typedef struct {
    Arena *arena;
    ARRAY(TapeEntry) entries;
    bool is_linear; /* the last evaluation only added its variables and scaled them by constants */
} Tape;

/* The same, with its derivative by each of the `count` variables in gradient[slot]. */
const char *expression_gradient(const Expression *expression, Tape *tape, const double *values, size_t count,
                                double *value, double *gradient);

/* Reports such a reason against the expression. Returns false. */
bool expression_report(Diagnostics *diagnostics, const char *text, Location where, const char *reason);
