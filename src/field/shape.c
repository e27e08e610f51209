#include "field/shape.h"

#include "base/maths.h"

Shape shape_of(const FieldConductor *conductor)
{
    double width = conductor->width;
    return (Shape){.x = conductor->x,
                   .bottom = conductor->y,
                   .top = conductor->y + (conductor->is_wire ? width : conductor->thickness),
                   .bottom_half = 0.5 * width,
                   .top_half = 0.5 * (conductor->is_wire ? width : width - conductor->taper),
                   .is_round = conductor->is_wire};
}

double shape_radius(const Shape *shape)
{
    return shape->bottom_half;
}

Spot shape_centre(const Shape *shape)
{
    return spot(shape->x, 0.5 * (shape->bottom + shape->top));
}

double shape_area(const Shape *shape)
{
    return shape->is_round ? M_PI * shape_radius(shape) * shape_radius(shape)
                           : (shape->bottom_half + shape->top_half) * (shape->top - shape->bottom);
}

/* Of a trapezoid, whose sides go on for ever. */
static double shape_half_width(const Shape *shape, double y)
{
    return shape->top > shape->bottom
               ? interpolate(shape->bottom, shape->bottom_half, shape->top, shape->top_half, y)
               : shape->bottom_half;
}

Shape shape_coat(const Shape *track, double level, double thickness)
{
    double top = track->top + thickness;
    double spread =
        thickness * hypot(1.0, (track->bottom_half - track->top_half) / (track->top - track->bottom));
    return (Shape){.x = track->x,
                   .bottom = level,
                   .top = top,
                   .bottom_half = shape_half_width(track, level) + spread,
                   .top_half = shape_half_width(track, top) + spread};
}

void shape_corners(const Shape *shape, Spot corners[static 4])
{
    corners[0] = spot(shape->x - shape->bottom_half, shape->bottom);
    corners[1] = spot(shape->x + shape->bottom_half, shape->bottom);
    corners[2] = spot(shape->x + shape->top_half, shape->top);
    corners[3] = spot(shape->x - shape->top_half, shape->top);
}

bool shape_contains(const Shape *shape, Spot point)
{
    if (shape->is_round)
        return spot_norm(point - shape_centre(shape)) < shape_radius(shape) * shape_radius(shape);
    double y = cimag(point);
    return y > shape->bottom && y < shape->top && fabs(creal(point) - shape->x) < shape_half_width(shape, y);
}

double segment_distance(Spot start, Spot end, Spot point)
{
    Spot side = end - start;
    double along = side == 0.0 ? 0.0 : creal((point - start) * conj(side)) / spot_norm(side);
    return sqrt(spot_norm(start + clamp(along, 0.0, 1.0) * side - point));
}

double shape_distance(const Shape *shape, Spot point)
{
    if (shape_contains(shape, point))
        return 0.0;
    if (shape->is_round)
        return sqrt(spot_norm(point - shape_centre(shape))) - shape_radius(shape);
    Spot corners[4];
    shape_corners(shape, corners);
    double distance = INFINITY;
    for (size_t k = 0; k < 4; k++)
        distance = smaller(distance, segment_distance(corners[k], corners[(k + 1) % 4], point));
    return distance;
}

bool shapes_meet(const Shape *a, const Shape *b, double margin)
{
    if (a->is_round || b->is_round) {
        const Shape *wire = a->is_round ? a : b, *other = a->is_round ? b : a;
        return shape_distance(other, shape_centre(wire)) <= shape_radius(wire) + margin;
    }
    double low = larger(a->bottom, b->bottom), high = smaller(a->top, b->top);
    /* The gap between the sides is linear in y, so it is least at one end of the heights that they share. */
    double reach = larger(shape_half_width(a, low) + shape_half_width(b, low),
                          shape_half_width(a, high) + shape_half_width(b, high));
    return low <= high + margin && fabs(a->x - b->x) <= reach + margin;
}

Extent section_extent(const CrossSection *section)
{
    Extent extent = {.left = INFINITY, .right = -INFINITY};
    for (size_t k = 0; k < section->layer_count; k++)
        extent.stack += section->layers[k].thickness;
    bool has_floor = section->layer_count > 0 || section->has_bottom_plane || section->has_top_plane;
    double low = has_floor ? 0.0 : INFINITY,
           high = has_floor ? extent.stack + section->mask.thickness : -INFINITY;
    for (size_t k = 0; k < section->conductor_count; k++) {
        Shape shape = shape_of(&section->conductors[k]);
        double half = larger(shape.bottom_half, shape.top_half);
        extent.left = smaller(extent.left, shape.x - half);
        extent.right = larger(extent.right, shape.x + half);
        low = smaller(low, shape.bottom);
        high = larger(high, shape.top);
    }
    extent.size = larger(extent.right - extent.left, high - low);
    return extent;
}
