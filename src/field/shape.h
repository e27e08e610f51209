/* The shapes of a cross-section. A point is the complex number x + iy. */
#pragma once

#include "field/section.h"

#include <complex.h>

typedef double complex Spot;

/* A symmetric trapezoid with a level top and bottom, or the circle that fits between those. */
typedef struct {
    double x, bottom, top;
    double bottom_half, top_half; /* widths */
    bool is_round;
} Shape;

/* Lengths under this fraction of a section's size are taken for rounding errors. */
constexpr double SHAPE_RESOLUTION = 1e-6;

static inline Spot spot(double x, double y)
{
    return __builtin_complex(x, y);
}

static inline double spot_norm(Spot z)
{
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

Shape shape_of(const FieldConductor *conductor);
double shape_radius(const Shape *shape);
Spot shape_centre(const Shape *shape);
double shape_area(const Shape *shape);

/* The part above `level` of a coat that is as thick on a track's sides as on its top. */
Shape shape_coat(const Shape *track, double level, double thickness);

/* A trapezoid's corners, anticlockwise from the lower left. Some may coincide. */
void shape_corners(const Shape *shape, Spot corners[static 4]);

bool shape_contains(const Shape *shape, Spot point);
double shape_distance(const Shape *shape, Spot point); /* 0 inside */
double segment_distance(Spot start, Spot end, Spot point);
bool shapes_meet(const Shape *a, const Shape *b, double margin);

/* What the conductors and layers of a section span. */
typedef struct {
    double left, right;
    double stack; /* the top of the last layer */
    double size;  /* the greater of the whole width and height */
} Extent;

Extent section_extent(const CrossSection *section);
