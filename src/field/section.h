/* A uniform line's cross-section, and the matrices that it gives, in SI units.
 *
 * x runs across the section and y upwards, from the underside of the first dielectric layer. Layers and
 * planes are infinitely wide. A section has at most one plane below and one above, since nothing is seen
 * beyond one.
 */
#pragma once

#include "base/array.h"

typedef struct {
    double permittivity; /* relative */
    double loss_tangent;
} FieldDielectric;

/* A zeroed FieldMetal is a perfect conductor. */
typedef struct {
    double conductivity;
    double roughness; /* RMS */
} FieldMetal;

static inline bool is_same_metal(FieldMetal a, FieldMetal b)
{
    return a.conductivity == b.conductivity && a.roughness == b.roughness;
}

constexpr double COPPER_CONDUCTIVITY = 5.8e7;
constexpr double LIGHT_SPEED = 299792458.0;
constexpr double VACUUM_PERMEABILITY = 1.25663706127e-6;
constexpr double VACUUM_PERMITTIVITY = 1.0 / (VACUUM_PERMEABILITY * LIGHT_SPEED * LIGHT_SPEED);

typedef struct {
    double thickness;
    FieldDielectric material;
} FieldLayer;

/* It displaces whatever dielectric it lies in, and may cross from one layer into another. */
typedef struct {
    double x, y;      /* of the middle of its underside */
    double width;     /* of its underside, or a wire's diameter */
    double thickness; /* only a perfect conductor may have none; not used for a wire */
    double taper;     /* the underside's width less the top's: 0 for a rectangle */
    FieldMetal metal;
    bool is_wire;
    bool is_reference; /* part of the return, like a coplanar ground, and so not in the matrices */
} FieldConductor;

typedef struct {
    const FieldLayer *layers; /* from the bottom up */
    size_t layer_count;
    const FieldConductor *conductors;
    size_t conductor_count;
    bool has_bottom_plane, has_top_plane; /* at y = 0, and on the last layer */
    FieldMetal bottom_plane, top_plane;
    FieldLayer mask; /* if it has a thickness, coats the last layer and the tracks that stand on it */
    FieldDielectric background; /* all the rest; zeroed, it is air */
    double tolerance;           /* of L and C, as a fraction of the diagonal; 0 stands for FIELD_TOLERANCE */
} CrossSection;

constexpr double FIELD_TOLERANCE = 5e-4;

/* The part of the skin resistance that is in one metal, were it smooth. */
typedef struct {
    FieldMetal metal;
    double *skin;
} FieldSkinShare;

/* Matrices are [signals][signals], per metre, for the conductors that are not references, in their order.
 * They are a W element's Lo, Co, Ro, Rs and Gd. */
typedef struct {
    size_t signals;
    double *inductance;  /* external */
    double *capacitance; /* Maxwell's, with negative mutual terms */
    double *resistance;  /* at DC, where a plane has none */
    double *skin;        /* times the root of the frequency, for smooth metal: see field_skin_at() */
    double *dielectric;  /* conductance, times the frequency */
    ARRAY(FieldSkinShare) shares;
    double error;  /* of L and C, as estimated from the last two meshes */
    size_t panels; /* in the last mesh */
} FieldSolution;
