/* At a distance r from a corner, panels are as long as r^(2/3), which keeps the error of the third order in
 * spite of the singular charge there. Further out they grow as r, and beyond the section as its square. */
#include "field/mesh.h"

#include "base/maths.h"

/* A panel's length at a fineness of 1, over its distance from a corner. */
constexpr double COARSEST_GROWTH = 2.0;
/* And on a wire, over the radius. */
constexpr double COARSEST_ARC = 0.8;

/* A distance from the signals, over the height above the plane. The field there has under 1e-4 of the energy.
 */
constexpr double IDLE_BEYOND = 12.0;

typedef struct {
    Spot place;
    double scale; /* within which the charge is singular */
} Corner;

/* How many panels of the coarsest mesh lie before that fraction of a piece. */
typedef struct {
    double fraction, panels;
} Mark;

typedef ARRAY(Mark) Marks;

struct Grading {
    const Outline *outline;
    ARRAY(Corner) corners;
    Marks *marks; /* [pieces] */
};

typedef struct {
    double panel;  /* the length wanted */
    double steady; /* a length over which that changes little */
} Spacing;

/* Whether a corner is at the far end of a wide ground over a plane, where there is next to no charge. */
static bool is_idle(const Outline *outline, size_t conductor, Spot corner)
{
    const CrossSection *section = outline->section;
    const Shape *ground = &outline->shapes[conductor];
    if (!outline->has_mirror || !section->conductors[conductor].is_reference)
        return false;
    for (size_t k = 0; k < section->conductor_count; k++) {
        const Shape *signal = &outline->shapes[k];
        double height = larger(larger(fabs(signal->bottom), fabs(signal->top)),
                               larger(fabs(ground->bottom), fabs(ground->top)));
        if (!section->conductors[k].is_reference && shape_distance(signal, corner) < IDLE_BEYOND * height)
            return false;
    }
    return true;
}

static void find_corners(Arena *arena, Grading *grading)
{
    const Outline *outline = grading->outline;
    for (size_t k = 0; k < outline->section->conductor_count; k++) {
        const Shape *shape = &outline->shapes[k];
        Spot corners[4];
        shape_corners(shape, corners);
        double scale = larger(shape->bottom_half, shape->top_half);
        if (outline->has_mirror)
            scale = smaller(scale, smaller(fabs(shape->bottom), fabs(shape->top)));
        if (shape->top > shape->bottom)
            scale = smaller(scale, sqrt(scale * (shape->top - shape->bottom)));
        for (size_t c = 0; c < 4 && !shape->is_round; c++)
            if (!is_idle(outline, k, corners[c]))
                PUSH(arena, &grading->corners, (Corner){corners[c], scale});
    }
    FOR_EACH (const Piece, piece, outline->pieces)
        if (piece->wire && piece->boundary.conductor != NO_CONDUCTOR)
            FOR_EACH (const Piece, other, outline->pieces)
                if (!other->wire &&
                    segment_distance(other->start, other->end, piece->start) < 2.0 * SHAPE_RESOLUTION) {
                    PUSH(arena, &grading->corners, (Corner){piece->start, shape_radius(piece->wire)});
                    break;
                }
}

/* From a point of a wire to the nearest other metal, or to any other boundary. */
static double clearance(const Outline *outline, const Shape *wire, Spot point, bool only_metal)
{
    double distance = outline->has_mirror ? fabs(cimag(point)) : INFINITY;
    FOR_EACH (const Piece, piece, outline->pieces) {
        if (only_metal && piece->boundary.conductor == NO_CONDUCTOR)
            break;
        if (piece->wire != wire)
            distance = smaller(distance, piece->wire ? shape_distance(piece->wire, point)
                                                     : segment_distance(piece->start, piece->end, point));
    }
    return distance;
}

/* Across a narrow gap g from a wire of radius R, the charge gathers within sqrt(g R). */
static double distance_for_wires(const Outline *outline, const Piece *piece, Spot point)
{
    double least = INFINITY;
    for (size_t k = 0; k < outline->section->conductor_count; k++) {
        const Shape *wire = &outline->shapes[k];
        if (!wire->is_round)
            continue;
        double radius = shape_radius(wire);
        double gap =
            wire == piece->wire ? clearance(outline, wire, point, true) : shape_distance(wire, point);
        gap = larger(gap, 1e-4 * radius);
        least = smaller(least, 0.5 * sqrt(gap * (gap + 2.0 * radius)));
        if (wire == piece->wire)
            least = smaller(least, radius * COARSEST_ARC / COARSEST_GROWTH);
    }
    return least;
}

static Spacing spacing_at(const Grading *grading, const Piece *piece, Spot point)
{
    double nearest = INFINITY, sixth_power = INFINITY;
    FOR_EACH (const Corner, corner, grading->corners) {
        double scale = corner->scale * corner->scale,
               square = spot_norm(point - corner->place) + 1e-9 * scale;
        nearest = smaller(nearest, square);
        sixth_power = smaller(sixth_power, square * square * larger(square, scale));
    }
    double for_wires = distance_for_wires(grading->outline, piece, point);
    double distance = smaller(cbrt(sqrt(sixth_power)), for_wires);
    return (Spacing){COARSEST_GROWTH * distance * (1.0 + 0.5 * distance),
                     0.7 * smaller(sqrt(nearest), for_wires)};
}

/* Integrates the density of panels. Halving treats both ends alike, so a symmetric section has a symmetric
 * mesh. */
static void add_marks(Arena *arena, const Grading *grading, const Piece *piece, double to, Marks *marks)
{
    Mark from = LAST(*marks);
    double middle = 0.5 * (from.fraction + to), length = (to - from.fraction) * piece_length(piece);
    Spacing spacing = spacing_at(grading, piece, piece_point(piece, middle));
    if (length > spacing.steady && to - from.fraction > 1e-13) {
        add_marks(arena, grading, piece, middle, marks);
        add_marks(arena, grading, piece, to, marks);
    } else {
        PUSH(arena, marks, (Mark){to, from.panels + length / spacing.panel});
    }
}

const Grading *mesh_grade(Arena *arena, const Outline *outline)
{
    Grading *grading = NEW(arena, Grading);
    *grading = (Grading){.outline = outline, .marks = NEW_ARRAY(arena, Marks, outline->pieces.count)};
    find_corners(arena, grading);
    for (size_t k = 0; k < outline->pieces.count; k++) {
        PUSH(arena, &grading->marks[k], (Mark){});
        add_marks(arena, grading, &outline->pieces.items[k], 1.0, &grading->marks[k]);
    }
    return grading;
}

static size_t coarsest_count(const Marks *marks)
{
    return (size_t)larger(1.0, floor(LAST(*marks).panels + 0.7));
}

size_t mesh_coarsest_count(const Grading *grading)
{
    size_t count = 0;
    for (size_t k = 0; k < grading->outline->pieces.count; k++)
        count += coarsest_count(&grading->marks[k]);
    return count;
}

/* fractions: [count + 1], out. */
static void divide(const Marks *marks, size_t count, double *fractions)
{
    const Mark *mark = marks->items;
    for (size_t k = 1; k < count; k++) {
        double panels = LAST(*marks).panels * (double)k / (double)count;
        while (mark[1].panels < panels)
            mark++;
        fractions[k] =
            interpolate(mark[0].panels, mark[0].fraction, mark[1].panels, mark[1].fraction, panels);
    }
    fractions[0] = 0.0;
    fractions[count] = 1.0;
}

/* Chords would make a wire too thin. Their ends stand out so that the area is right, where there is room. */
static Spot wire_vertex(const Outline *outline, const Piece *arc, const double *fractions, size_t count,
                        size_t k)
{
    bool is_end = k == 0 || k == count;
    if (is_end && spot_norm(arc->end - arc->start) > 1e-20)
        return k == 0 ? arc->start : arc->end;
    double before = is_end ? 1.0 - fractions[count - 1] : fractions[k] - fractions[k - 1];
    double after = is_end ? fractions[1] : fractions[k + 1] - fractions[k],
           sweep = arc->end_angle - arc->start_angle;
    double rise = sweep * sweep * (before * before - before * after + after * after) / 12.0;
    Spot point = piece_point(arc, fractions[k]);
    rise = smaller(rise, 0.4 * clearance(outline, arc->wire, point, false) / shape_radius(arc->wire));
    return point + rise * (point - shape_centre(arc->wire));
}

static void add_panels(Arena *arena, const Outline *outline, const Piece *piece, const double *fractions,
                       size_t count, Mesh *mesh)
{
    Panel panel = {.boundary = &piece->boundary};
    for (size_t k = 0; k <= count; k++) {
        panel.start = panel.end;
        panel.start_retreat = panel.end_retreat;
        if (piece->wire) {
            panel.end = wire_vertex(outline, piece, fractions, count, k);
            panel.end_retreat = (shape_centre(piece->wire) - panel.end) / shape_radius(piece->wire);
        } else {
            panel.end = piece_point(piece, fractions[k]);
            panel.end_retreat = piece_retreat(piece, fractions[k]);
        }
        if (k > 0)
            PUSH(arena, &mesh->panels, panel);
    }
}

Mesh mesh_create(Arena *arena, const Grading *grading, size_t fineness)
{
    Mesh mesh = {};
    for (size_t k = 0; k < grading->outline->pieces.count; k++) {
        const Piece *piece = &grading->outline->pieces.items[k];
        size_t count = fineness * coarsest_count(&grading->marks[k]);
        double *fractions = NEW_ARRAY(arena, double, count + 1);
        divide(&grading->marks[k], count, fractions);
        add_panels(arena, grading->outline, piece, fractions, count, &mesh);
        if (piece->boundary.conductor != NO_CONDUCTOR)
            mesh.on_metal = mesh.panels.count;
    }
    return mesh;
}
