/* Every edge that might be a boundary is cut where it meets another. The materials just beside each piece
 * then tell whether it is one. */
#include "field/outline.h"

#include "base/maths.h"
#include "base/sort.h"

#include <stdlib.h>

/* Both are far below SHAPE_RESOLUTION, and far above rounding errors. */
constexpr double SHORTEST_PIECE = 1e-7;
constexpr double PROBE_DISTANCE = 1e-9;

typedef struct {
    Arena *arena;
    Outline outline;
    Numbers levels;     /* the underside of each layer, then the top of the last, and of the mask */
    ARRAY(Shape) coats; /* the mask where it rises over tracks */
    FieldDielectric background;
    Pieces edges;
} Tracer;

Spot piece_point(const Piece *piece, double fraction)
{
    if (!piece->wire)
        return piece->start + fraction * (piece->end - piece->start);
    double angle = piece->start_angle + fraction * (piece->end_angle - piece->start_angle);
    return shape_centre(piece->wire) + shape_radius(piece->wire) * spot(cos(angle), sin(angle));
}

double piece_length(const Piece *piece)
{
    return piece->wire ? shape_radius(piece->wire) * (piece->end_angle - piece->start_angle)
                       : sqrt(spot_norm(piece->end - piece->start));
}

Spot piece_retreat(const Piece *piece, double fraction)
{
    return piece->start_retreat + fraction * (piece->end_retreat - piece->start_retreat);
}

static double snapped(const Tracer *tracer, double y)
{
    FOR_EACH (const double, level, tracer->levels)
        if (fabs(y - *level) < SHAPE_RESOLUTION)
            return *level;
    return y;
}

/* The mask is as thick on a track's top and sides as on the board. */
static void add_coat(Tracer *tracer, const Shape *track)
{
    double level = LAST(tracer->levels), surface = tracer->levels.items[tracer->levels.count - 2];
    if (!track->is_round && track->bottom <= surface && track->top > surface)
        PUSH(tracer->arena, &tracer->coats, shape_coat(track, level, level - surface));
}

static void place_shapes(Tracer *tracer, const Extent *extent)
{
    const CrossSection *section = tracer->outline.section;
    double size = extent->size, middle = 0.5 * (extent->left + extent->right);
    double origin = section->has_top_plane && !section->has_bottom_plane ? extent->stack : 0.0, y = 0.0;
    for (size_t k = 0; k <= section->layer_count; k++) {
        PUSH(tracer->arena, &tracer->levels, (y - origin) / size);
        y += k < section->layer_count ? section->layers[k].thickness : section->mask.thickness;
    }
    bool has_mask = section->mask.thickness > SHAPE_RESOLUTION * size;
    if (has_mask)
        PUSH(tracer->arena, &tracer->levels, y / size);
    for (size_t k = 0; k < section->conductor_count; k++) {
        Shape *shape = &tracer->outline.shapes[k], given = shape_of(&section->conductors[k]);
        *shape = (Shape){.x = (given.x - middle) / size,
                         .bottom = snapped(tracer, (given.bottom - origin) / size),
                         .top = snapped(tracer, (given.top - origin) / size),
                         .bottom_half = given.bottom_half / size,
                         .top_half = given.top_half / size,
                         .is_round = given.is_round};
        if (has_mask)
            add_coat(tracer, shape);
    }
}

static FieldDielectric material_at(const Tracer *tracer, Spot point)
{
    const CrossSection *section = tracer->outline.section;
    const double *levels = tracer->levels.items;
    double y = cimag(point);
    if ((section->has_bottom_plane && y < levels[0]) ||
        (section->has_top_plane && y > levels[section->layer_count]))
        return (FieldDielectric){};
    for (size_t k = 0; k < section->conductor_count; k++)
        if (shape_contains(&tracer->outline.shapes[k], point))
            return (FieldDielectric){};
    for (size_t k = 0; k + 1 < tracer->levels.count; k++)
        if (y >= levels[k] && y <= levels[k + 1])
            return k < section->layer_count ? section->layers[k].material : section->mask.material;
    FOR_EACH (const Shape, coat, tracer->coats)
        if (shape_contains(coat, point))
            return section->mask.material;
    return tracer->background;
}

static Spot inward_normal(Spot start, Spot end)
{
    return I * (end - start) / sqrt(spot_norm(end - start));
}

/* How a corner moves when both its sides move inwards by 1. */
static Spot mitre(Spot before, Spot corner, Spot after)
{
    Spot first = inward_normal(before, corner), second = inward_normal(corner, after);
    return (first + second) / (1.0 + creal(first * conj(second)));
}

static void add_conductor_edges(Tracer *tracer, size_t conductor)
{
    const Shape *shape = &tracer->outline.shapes[conductor];
    Piece edge = {.boundary.conductor = conductor};
    Spot corners[4];
    shape_corners(shape, corners);
    if (shape->is_round || shape->top == shape->bottom) {
        edge.wire = shape->is_round ? shape : nullptr;
        edge.start = corners[0];
        edge.end = corners[1];
        PUSH(tracer->arena, &tracer->edges, edge);
        return;
    }
    size_t count = shape->top_half < SHORTEST_PIECE ? 3 : 4;
    for (size_t k = 0; k < count; k++) {
        edge.start = corners[k];
        edge.end = corners[(k + 1) % count];
        edge.start_retreat = mitre(corners[(k + count - 1) % count], edge.start, edge.end);
        edge.end_retreat = mitre(edge.start, edge.end, corners[(k + 2) % count]);
        PUSH(tracer->arena, &tracer->edges, edge);
    }
}

/* How far out the layers must go for their ends not to matter. Between planes the field dies exponentially,
 * and otherwise as a dipole's. Unlike layers carry it further. */
static double reach(const Tracer *tracer)
{
    const CrossSection *section = tracer->outline.section;
    double least = tracer->background.permittivity, most = least;
    if (section->has_bottom_plane && section->has_top_plane)
        least = most = section->layers[0].material.permittivity;
    for (size_t k = 0; k < section->layer_count; k++) {
        least = smaller(least, section->layers[k].material.permittivity);
        most = larger(most, section->layers[k].material.permittivity);
    }
    if (section->has_bottom_plane && section->has_top_plane)
        return 0.5 + 4.0 * LAST(tracer->levels) * sqrt(most / least);
    return 50.0 * sqrt(most / least);
}

static void add_dielectric_edge(Tracer *tracer, Spot start, Spot end)
{
    if (spot_norm(end - start) > SHORTEST_PIECE * SHORTEST_PIECE)
        PUSH(tracer->arena, &tracer->edges,
             (Piece){.start = start, .end = end, .boundary.conductor = NO_CONDUCTOR});
}

static void add_edges(Tracer *tracer)
{
    const CrossSection *section = tracer->outline.section;
    for (size_t k = 0; k < section->conductor_count; k++)
        add_conductor_edges(tracer, k);
    double far = reach(tracer), top = LAST(tracer->levels);
    if (section->has_bottom_plane && section->has_top_plane)
        PUSH(tracer->arena, &tracer->edges,
             (Piece){.start = spot(-far, top),
                     .end = spot(far, top),
                     .start_retreat = I,
                     .end_retreat = I,
                     .boundary.conductor = section->conductor_count});
    FOR_EACH (const double, level, tracer->levels)
        if (material_at(tracer, spot(far, *level + PROBE_DISTANCE)).permittivity > 0.0 &&
            section->layer_count > 0)
            add_dielectric_edge(tracer, spot(-far, *level), spot(far, *level));
    FOR_EACH (const Shape, coat, tracer->coats) {
        Spot corners[4];
        shape_corners(coat, corners);
        for (size_t k = 1; k < 4; k++)
            add_dielectric_edge(tracer, corners[k], corners[(k + 1) % 4]);
    }
}

/* Where a straight edge crosses or touches a wire, as fractions of its length. Returns how many. */
static size_t meet_wire(const Piece *edge, const Shape *wire, double fractions[static 2])
{
    double length = piece_length(edge), radius = shape_radius(wire);
    Spot centre = (shape_centre(wire) - edge->start) * conj(edge->end - edge->start) / length;
    double offset = fabs(cimag(centre));
    if (offset > radius + SHAPE_RESOLUTION)
        return 0;
    double chord = offset > radius - SHAPE_RESOLUTION ? 0.0 : sqrt(radius * radius - offset * offset);
    size_t count = 0;
    for (int side = -1; side <= 1; side += 2) {
        fractions[count] = (creal(centre) + side * chord) / length;
        count += fractions[count] >= 0.0 && fractions[count] <= 1.0;
    }
    return count;
}

/* Adds the fractions of a straight edge at which another crosses it, or ends on it. */
static void cut_straight(Arena *arena, const Piece *edge, const Piece *other, Numbers *cuts)
{
    double length = piece_length(edge);
    Spot turn = conj(edge->end - edge->start) / length;
    Spot first = (other->start - edge->start) * turn, second = (other->end - edge->start) * turn;
    bool first_is_on = fabs(cimag(first)) < PROBE_DISTANCE,
         second_is_on = fabs(cimag(second)) < PROBE_DISTANCE;
    if (first_is_on)
        PUSH(arena, cuts, creal(first) / length);
    if (second_is_on)
        PUSH(arena, cuts, creal(second) / length);
    if (!first_is_on && !second_is_on && cimag(first) * cimag(second) < 0.0)
        PUSH(arena, cuts,
             interpolate(cimag(first), creal(first), cimag(second), creal(second), 0.0) / length);
}

/* In order: fractions of a straight edge, some perhaps beyond its ends, or angles once round a wire. */
static Numbers find_cuts(const Tracer *tracer, const Piece *edge)
{
    Numbers cuts = {};
    double fractions[2];
    FOR_EACH (const Piece, other, tracer->edges) {
        if (other == edge ||
            (edge->boundary.conductor != NO_CONDUCTOR && other->boundary.conductor != NO_CONDUCTOR))
            continue;
        if (edge->wire)
            for (size_t k = meet_wire(other, edge->wire, fractions); k-- > 0;)
                PUSH(tracer->arena, &cuts, carg(piece_point(other, fractions[k]) - shape_centre(edge->wire)));
        else if (other->wire)
            for (size_t k = meet_wire(edge, other->wire, fractions); k-- > 0;)
                PUSH(tracer->arena, &cuts, fractions[k]);
        else
            cut_straight(tracer->arena, edge, other, &cuts);
    }
    if (cuts.count > 1)
        qsort(cuts.items, cuts.count, sizeof *cuts.items, compare_numbers);
    return cuts;
}

static bool is_traced(const Tracer *tracer, Spot point)
{
    FOR_EACH (const Piece, piece, tracer->outline.pieces)
        if (!piece->wire && segment_distance(piece->start, piece->end, point) < PROBE_DISTANCE)
            return true;
    return false;
}

static void keep_if_boundary(Tracer *tracer, Piece piece)
{
    Spot middle = piece_point(&piece, 0.5);
    Spot inwards = piece.wire ? inward_normal(0.0, I * (middle - shape_centre(piece.wire)))
                              : inward_normal(piece.start, piece.end);
    FieldDielectric left = material_at(tracer, middle + PROBE_DISTANCE * inwards),
                    right = material_at(tracer, middle - PROBE_DISTANCE * inwards);
    bool are_alike = left.permittivity == right.permittivity && left.loss_tangent == right.loss_tangent;
    if (piece.boundary.conductor == NO_CONDUCTOR &&
        (are_alike || left.permittivity == 0.0 || right.permittivity == 0.0 || is_traced(tracer, middle)))
        return;
    piece.boundary.left = left;
    piece.boundary.right = right;
    PUSH(tracer->arena, &tracer->outline.pieces, piece);
}

static void trace_wire(Tracer *tracer, const Piece *edge)
{
    Numbers cuts = find_cuts(tracer, edge);
    Piece arc = *edge;
    arc.start_angle = cuts.count > 0 ? cuts.items[0] : -M_PI_2;
    double last = arc.start_angle + 2.0 * M_PI;
    PUSH(tracer->arena, &cuts, last);
    FOR_EACH (const double, cut, cuts) {
        arc.end_angle = *cut;
        if (piece_length(&arc) < SHORTEST_PIECE)
            continue;
        arc.start = piece_point(&arc, 0.0);
        arc.end = piece_point(&arc, 1.0);
        keep_if_boundary(tracer, arc);
        arc.start_angle = *cut;
    }
}

static void trace_straight(Tracer *tracer, const Piece *edge)
{
    Numbers cuts = find_cuts(tracer, edge);
    PUSH(tracer->arena, &cuts, 1.0);
    double shortest = SHORTEST_PIECE / piece_length(edge), from = 0.0;
    FOR_EACH (const double, cut, cuts) {
        double to = *cut > 1.0 - shortest ? 1.0 : *cut;
        if (to - from < shortest)
            continue;
        keep_if_boundary(tracer, (Piece){.start = piece_point(edge, from),
                                         .end = piece_point(edge, to),
                                         .start_retreat = piece_retreat(edge, from),
                                         .end_retreat = piece_retreat(edge, to),
                                         .boundary = edge->boundary});
        from = to;
    }
}

Outline outline_trace(Arena *arena, const CrossSection *section)
{
    Extent extent = section_extent(section);
    Tracer tracer = {.arena = arena,
                     .outline = {.section = section,
                                 .size = extent.size,
                                 .shapes = NEW_ARRAY(arena, Shape, section->conductor_count),
                                 .has_mirror = section->has_bottom_plane || section->has_top_plane},
                     .background = section->background};
    if (tracer.background.permittivity == 0.0)
        tracer.background.permittivity = 1.0;
    place_shapes(&tracer, &extent);
    add_edges(&tracer);
    FOR_EACH (const Piece, edge, tracer.edges)
        (edge->wire ? trace_wire : trace_straight)(&tracer, edge);
    return tracer.outline;
}
