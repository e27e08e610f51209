/* The curves of a cross-section on which charge lies, cut so that each has one material on either side.
 *
 * Lengths are in units of the section's size. One plane, if there is any, is the mirror y = 0, and has no
 * curve: the charges' images stand for it. A second plane is a wide strip. */
#pragma once

#include "field/shape.h"

#include <stdint.h>

constexpr size_t NO_CONDUCTOR = SIZE_MAX;

/* What a curve is made of and lies between. Metal is a zeroed dielectric. */
typedef struct {
    size_t conductor; /* in the section, whose count stands for the second plane; or NO_CONDUCTOR */
    FieldDielectric left, right;
} Boundary;

/* A conductor is on the left of its own curves. */
typedef struct {
    Spot start, end;
    Spot start_retreat, end_retreat; /* how those move as the metal's surface recedes by 1 */
    const Shape *wire;               /* of which this is an arc, or nullptr for a straight piece */
    double start_angle, end_angle;
    Boundary boundary;
} Piece;

typedef ARRAY(Piece) Pieces;

typedef struct {
    const CrossSection *section;
    double size;   /* the unit, in metres */
    Shape *shapes; /* [conductors] */
    Pieces pieces; /* those of conductors first */
    bool has_mirror;
} Outline;

/* The section must make sense. */
Outline outline_trace(Arena *arena, const CrossSection *section);

/* The point at that fraction of a piece's length. */
Spot piece_point(const Piece *piece, double fraction);
double piece_length(const Piece *piece);

/* Of a straight piece: how that point moves as the metal's surface recedes by 1. */
Spot piece_retreat(const Piece *piece, double fraction);
