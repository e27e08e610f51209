/* The R, L, G and C matrices of package and connector models, in their four formats. */
#pragma once

#include "parse/ibis/sections.h"

typedef struct {
    uint32_t row, column; /* from 0, with row <= column */
    double value;
} MatrixEntry;

/* The non-zero entries of the upper half of a symmetric matrix, each once, in any order. */
typedef struct {
    ARRAY(MatrixEntry) entries;
    bool given;
    Location where;
} SymmetricMatrix;

typedef enum { MATRIX_R, MATRIX_L, MATRIX_G, MATRIX_C, MATRIX_KINDS } MatrixKind;

/* G and C are in Maxwell's form. A matrix that was not given is zero. */
typedef struct {
    size_t size;
    SymmetricMatrix matrix[MATRIX_KINDS];
} Rlgc;

/* "Resistance", "Inductance", "Conductance" or "Capacitance" */
const char *matrix_name(MatrixKind kind);

/* Whether this is one of the sections that rlgc_read() reads. */
bool rlgc_owns(const Section *section);

/* Reads the matrices in a span, with their [Bandwidth] and [Row] sections, and passes over all others.
 * `names` gives the rows in order, in any letter case. If it is nullptr, rows are numbered from 1, or else
 * named by their [Row] keywords, and the first matrix sets the size. */
bool rlgc_read(Context *context, SectionSpan span, const Texts *names, Rlgc *rlgc);

/* Sets an entry that has no value yet, given from either half. Zero is not stored. */
void matrix_add(Arena *arena, SymmetricMatrix *matrix, size_t row, size_t column, double value);

/* The diagonal of one matrix. */
double *rlgc_diagonal(Arena *arena, const Rlgc *rlgc, MatrixKind kind);

/* The matrices without the rows and columns that are not kept. */
Rlgc rlgc_subset(Arena *arena, const Rlgc *rlgc, const bool *keep);

/* One conductor with these values. */
Rlgc rlgc_single(Arena *arena, double resistance, double inductance, double capacitance);
