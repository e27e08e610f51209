/* Every end of a track is a vertex, and so is every pad and via on each of its layers. Vertices that are one
 * electrically make a node. The surest joints are made first. Looser ones only where the net would otherwise
 * fall apart, since the small segments of a meander all overlap. */
#include "layout/graph.h"

#include "base/union_find.h"
#include "layout/geometry.h"

#include <stdlib.h>

typedef struct {
    Xy at;
    size_t layer;
    const PcbTrack *track; /* one of these two */
    const PcbPad *land;
} Vertex;

/* A vertex, or else a place along one of the net's tracks. */
typedef struct {
    size_t vertex, track;
    double share;
} Spot;

typedef struct {
    Spot spots[2];
    double distance;
    bool closes_loop; /* it counts even between vertices that are connected already */
} Contact;

typedef struct {
    Arena *arena;
    Layout *layout;
    const PcbNet *net;
    ARRAY(Vertex) vertices; /* the ends of track k are 2k and 2k + 1 */
    BoxTree tracks, lands;  /* of the net's tracks; of the vertices of pads and vias */
    uint32_t *same, *connected;
    ARRAY(Contact) contacts;
    ARRAY(Spot) cuts;
    NetGraph graph;
    Found found;
} Builder;

static const PcbTrack *own_track(const Builder *builder, size_t k)
{
    return &builder->layout->pcb->tracks.items[builder->net->tracks.items[k]];
}

/* Returns its vertex on the top layer that it has. */
static size_t add_land(Builder *builder, const PcbPad *land, BoxList *boxes)
{
    size_t first = builder->vertices.count;
    for (size_t layer = land->top; layer <= land->bottom; layer++) {
        size_t vertex = builder->vertices.count;
        PUSH(builder->arena, boxes, (Boxed){box_around(land->at, land->at, pad_radius(land)), vertex});
        PUSH(builder->arena, &builder->vertices, (Vertex){land->at, layer, .land = land});
        if (layer > land->top)
            PUSH(builder->arena, &builder->graph.links,
                 (Link){{vertex - 1, vertex}, NO_ITEM, .hole = land, .layer = layer - 1});
    }
    return first;
}

static void add_vertices(Builder *builder)
{
    Arena *arena = builder->arena;
    const Pcb *pcb = builder->layout->pcb;
    const PcbNet *net = builder->net;
    BoxList tracks = {}, lands = {};
    for (size_t k = 0; k < net->tracks.count; k++) {
        const PcbTrack *track = own_track(builder, k);
        PUSH(arena, &tracks, (Boxed){track_box(track), k});
        for (size_t end = 0; end < 2; end++)
            PUSH(arena, &builder->vertices, (Vertex){track->ends[end], track->layer, track});
    }
    FOR_EACH (const size_t, via, net->vias) {
        PcbPad land = via_as_pad(&pcb->vias.items[*via]);
        add_land(builder, arena_copy(arena, &land, 1, sizeof land), &lands);
    }
    builder->graph.pad_nodes = NEW_ARRAY(arena, size_t, net->pads.count);
    for (size_t k = 0; k < net->pads.count; k++) {
        const PcbPad *pad = &pcb->pads.items[net->pads.items[k]];
        size_t side = pcb->parts.items[pad->part].layer;
        builder->graph.pad_nodes[k] = add_land(builder, pad, &lands) + (pad->drill > 0.0 ? side : 0);
    }
    builder->tracks = box_tree_create(arena, tracks);
    builder->lands = box_tree_create(arena, lands);
}

static void weld(Builder *builder, size_t a, size_t b)
{
    sets_join(builder->same, (uint32_t)a, (uint32_t)b);
    sets_join(builder->connected, (uint32_t)a, (uint32_t)b);
}

static bool are_connected(const Builder *builder, size_t a, size_t b)
{
    return sets_find(builder->connected, (uint32_t)a) == sets_find(builder->connected, (uint32_t)b);
}

/* Ends at one point, and whatever has its centre within a pad. */
static void weld_sure_joints(Builder *builder)
{
    typedef struct {
        long long x, y;
        size_t layer;
    } Key;
    Table points = {};
    for (size_t k = 0; k < builder->vertices.count; k++) {
        const Vertex *vertex = &builder->vertices.items[k];
        Key key = {llround(1e9 * vertex->at.x), llround(1e9 * vertex->at.y), vertex->layer};
        const Vertex *first = table_get_bytes(&points, &key, sizeof key);
        if (first) {
            weld(builder, k, (size_t)(first - builder->vertices.items));
            continue;
        }
        table_put_bytes(builder->arena, &points, arena_copy(builder->arena, &key, 1, sizeof key), sizeof key,
                        vertex);
        box_tree_search(&builder->lands, box_around(vertex->at, vertex->at, 0.0), &builder->found);
        for (size_t j = 0; j < builder->found.count; j++) {
            const Vertex *other = &builder->vertices.items[builder->found.items[j]];
            if (other->layer == vertex->layer && pad_distance(other->land, vertex->at) <= 0.0)
                weld(builder, k, builder->found.items[j]);
        }
    }
    for (size_t k = 0; k < builder->net->tracks.count; k++)
        sets_join(builder->connected, (uint32_t)(2 * k), (uint32_t)(2 * k + 1));
    FOR_EACH (const Link, link, builder->graph.links)
        sets_join(builder->connected, (uint32_t)link->nodes[0], (uint32_t)link->nodes[1]);
}

static double copper_radius(const Vertex *vertex)
{
    return vertex->land ? pad_radius(vertex->land) : 0.5 * vertex->track->width;
}

static double copper_distance(const Vertex *vertex, Xy point)
{
    return vertex->land ? pad_distance(vertex->land, point)
                        : xy_distance(vertex->at, point) - copper_radius(vertex);
}

/* A loose end that lies on the middle of a track is a tee, even if that makes a loop. */
static void touch_tracks(Builder *builder, size_t index, bool is_loose)
{
    const Vertex *vertex = &builder->vertices.items[index];
    box_tree_search(&builder->tracks, box_around(vertex->at, vertex->at, copper_radius(vertex)),
                    &builder->found);
    for (size_t j = 0; j < builder->found.count; j++) {
        size_t k = builder->found.items[j];
        const PcbTrack *track = own_track(builder, k);
        if (track->layer != vertex->layer || track == vertex->track)
            continue;
        double share = track_nearest(track, vertex->at);
        Xy point = track_point(track, share);
        double distance = xy_distance(point, vertex->at);
        bool is_tee = is_loose && distance <= 0.5 * track->width && share > 0.0 && share < 1.0;
        if (is_tee ||
            (!are_connected(builder, index, 2 * k) && copper_distance(vertex, point) <= 0.5 * track->width))
            PUSH(builder->arena, &builder->contacts,
                 (Contact){{{index}, {NO_ITEM, k, share}}, distance, is_tee});
    }
}

static void touch_lands(Builder *builder, size_t index)
{
    const Vertex *vertex = &builder->vertices.items[index];
    double radius =
        vertex->land ? 0.5 * smaller(vertex->land->size.x, vertex->land->size.y) : copper_radius(vertex);
    box_tree_search(&builder->lands, box_around(vertex->at, vertex->at, radius), &builder->found);
    for (size_t j = 0; j < builder->found.count; j++) {
        size_t k = builder->found.items[j];
        const Vertex *other = &builder->vertices.items[k];
        double distance = pad_distance(other->land, vertex->at);
        if (other->layer == vertex->layer && distance <= radius && !are_connected(builder, index, k))
            PUSH(builder->arena, &builder->contacts, (Contact){{{index}, {k}}, distance});
    }
}

static void cross_tracks(Builder *builder, size_t index)
{
    const PcbTrack *track = own_track(builder, index);
    box_tree_search(&builder->tracks, track_box(track), &builder->found);
    for (size_t j = 0; j < builder->found.count; j++) {
        size_t k = builder->found.items[j];
        double own = 0.0, other = 0.0;
        if (k > index && own_track(builder, k)->layer == track->layer &&
            !are_connected(builder, 2 * index, 2 * k) &&
            track_crossing(own_track(builder, k), track->ends[0], xy_step(track->ends[0], track->ends[1]),
                           &own, &other) &&
            own >= 0.0 && own <= 1.0)
            PUSH(builder->arena, &builder->contacts, (Contact){{{NO_ITEM, index, own}, {NO_ITEM, k, other}}});
    }
}

static void find_contacts(Builder *builder)
{
    size_t count = builder->vertices.count, *members = NEW_ARRAY(builder->arena, size_t, count);
    for (uint32_t k = 0; k < count; k++)
        members[sets_find(builder->same, k)]++;
    for (uint32_t k = 0; k < count && builder->contacts.count < LIMIT_ELEMENTS; k++) {
        touch_tracks(builder, k, members[sets_find(builder->same, k)] == 1);
        touch_lands(builder, k);
        if (builder->vertices.items[k].track && k % 2 == 0)
            cross_tracks(builder, k / 2);
    }
}

static int compare(double a, double b)
{
    return (a > b) - (a < b);
}

static int along_tracks(const void *first, const void *second)
{
    const Spot *a = first, *b = second;
    return a->track != b->track   ? compare((double)a->track, (double)b->track)
           : a->share != b->share ? compare(a->share, b->share)
                                  : compare((double)a->vertex, (double)b->vertex);
}

static int nearest_first(const void *first, const void *second)
{
    const Contact *a = first, *b = second;
    int order = compare(a->distance, b->distance);
    order = order ? order : along_tracks(&a->spots[0], &b->spots[0]);
    return order ? order : along_tracks(&a->spots[1], &b->spots[1]);
}

static size_t spot_anchor(Spot spot)
{
    return spot.vertex != NO_ITEM ? spot.vertex : 2 * spot.track;
}

/* A cut's vertex is only a number, after those in the list. */
static size_t spot_vertex(Builder *builder, Spot spot)
{
    if (spot.vertex != NO_ITEM || spot.share == 0.0 || spot.share == 1.0)
        return spot_anchor(spot) + (spot.share == 1.0);
    spot.vertex = builder->graph.node_count++;
    PUSH(builder->arena, &builder->cuts, spot);
    sets_join(builder->connected, (uint32_t)spot.vertex, (uint32_t)(2 * spot.track));
    return spot.vertex;
}

static uint32_t *enlarged_sets(Builder *builder, const uint32_t *sets)
{
    size_t count = builder->vertices.count;
    return memcpy(sets_create(builder->arena, count + 2 * builder->contacts.count), sets,
                  count * sizeof *sets);
}

static void make_contacts(Builder *builder)
{
    if (builder->contacts.count == 0)
        return;
    builder->same = enlarged_sets(builder, builder->same);
    builder->connected = enlarged_sets(builder, builder->connected);
    bool *is_joined = NEW_ARRAY(builder->arena, bool, builder->vertices.count);
    qsort(builder->contacts.items, builder->contacts.count, sizeof(Contact), nearest_first);
    FOR_EACH (const Contact, contact, builder->contacts) {
        size_t a = spot_anchor(contact->spots[0]), b = spot_anchor(contact->spots[1]);
        if (are_connected(builder, a, b) && (!contact->closes_loop || is_joined[a]))
            continue;
        is_joined[a] = true;
        size_t first = spot_vertex(builder, contact->spots[0]);
        weld(builder, first, spot_vertex(builder, contact->spots[1]));
    }
}

static void join_by_fill(Builder *builder, size_t index)
{
    const PcbFill *fills = builder->layout->pcb->fills.items, *fill = &fills[index];
    size_t first = NO_ITEM, *needed = &builder->graph.needed_fill;
    Box box = fill_box(fill);
    for (size_t k = 0; k < builder->vertices.count; k++) {
        const Vertex *vertex = &builder->vertices.items[k];
        if (vertex->layer != fill->layer || (first != NO_ITEM && are_connected(builder, first, k)) ||
            !boxes_overlap(box, box_around(vertex->at, vertex->at, copper_radius(vertex))) ||
            !polygons_touch(builder->layout->polygons, index, vertex->at, vertex->at,
                            copper_radius(vertex) + fill->margin))
            continue;
        if (first != NO_ITEM && (*needed == NO_ITEM || fill->area > fills[*needed].area))
            *needed = index;
        first = first == NO_ITEM ? k : first;
        weld(builder, first, k);
    }
}

/* Pads of one name are one pin. */
static void join_pins(Builder *builder)
{
    Table pins = {};
    for (size_t k = 0; k < builder->net->pads.count; k++) {
        const PcbPad *pad = &builder->layout->pcb->pads.items[builder->net->pads.items[k]];
        const char *key = arena_format(builder->arena, "%zu %s", pad->part, pad->name);
        const size_t *first = table_get(&pins, key);
        if (first)
            sets_join(builder->connected, (uint32_t)*first, (uint32_t)builder->graph.pad_nodes[k]);
        else if (*pad->name)
            table_put(builder->arena, &pins, key, &builder->graph.pad_nodes[k]);
    }
}

static void add_track_links(Builder *builder)
{
    if (builder->cuts.count > 0)
        qsort(builder->cuts.items, builder->cuts.count, sizeof(Spot), along_tracks);
    size_t cut = 0;
    for (size_t k = 0; k < builder->net->tracks.count; k++)
        for (Spot from = {2 * k, k, 0.0}; from.vertex != 2 * k + 1;) {
            bool is_cut = cut < builder->cuts.count && builder->cuts.items[cut].track == k;
            Spot to = is_cut ? builder->cuts.items[cut++] : (Spot){2 * k + 1, k, 1.0};
            PUSH(builder->arena, &builder->graph.links,
                 (Link){{from.vertex, to.vertex},
                        builder->net->tracks.items[k],
                        {from.share, to.share},
                        .layer = own_track(builder, k)->layer});
            from = to;
        }
}

/* Names each node by its first vertex. A link within one pad goes, and so does a track that is drawn twice.
 */
static void name_nodes(Builder *builder)
{
    NetGraph *graph = &builder->graph;
    Table seen = {};
    size_t kept = 0;
    FOR_EACH (Link, link, graph->links) {
        size_t a = link->nodes[0] = sets_find(builder->same, (uint32_t)link->nodes[0]),
               b = link->nodes[1] = sets_find(builder->same, (uint32_t)link->nodes[1]);
        const size_t key[] = {a < b ? a : b, a < b ? b : a};
        if (a == b || table_get_bytes(&seen, key, sizeof key))
            continue;
        table_put_bytes(builder->arena, &seen, arena_copy(builder->arena, key, 1, sizeof key), sizeof key,
                        link);
        graph->links.items[kept++] = *link;
    }
    graph->links.count = kept;
    for (size_t k = 0; k < builder->net->pads.count; k++)
        graph->pad_nodes[k] = sets_find(builder->same, (uint32_t)graph->pad_nodes[k]);
    graph->islands = NEW_ARRAY(builder->arena, uint32_t, graph->node_count);
    for (uint32_t k = 0; k < graph->node_count; k++)
        graph->islands[k] = sets_find(builder->connected, k);
}

NetGraph graph_build(Arena *arena, Layout *layout, const PcbNet *net)
{
    Builder *builder = NEW(arena, Builder);
    *builder = (Builder){arena, layout, net, .graph.needed_fill = NO_ITEM};
    add_vertices(builder);
    builder->graph.node_count = builder->vertices.count;
    builder->same = sets_create(arena, builder->vertices.count);
    builder->connected = sets_create(arena, builder->vertices.count);
    weld_sure_joints(builder);
    find_contacts(builder);
    make_contacts(builder);
    FOR_EACH (const size_t, fill, net->fills)
        join_by_fill(builder, *fill);
    join_pins(builder);
    add_track_links(builder);
    name_nodes(builder);
    return builder->graph;
}
