/* An S element in all the lanes of a convoy: a LaneFilter, with the taps and the watches that it lacks. */
#include "devices/network/network_state.h"

#include "solver/lane_matrix.h"

typedef Lanes Value;
#define value_abs lanes_abs
#define value_larger lanes_larger
#define value_largest lanes_largest

/* Those of Taps. */
typedef struct {
    size_t n;
    LaneMatrix head, beyond_first[TAP_SPANS];
} Products;

static inline void add_product(size_t n, const LaneMatrix *matrix, const Lanes *in, const Lanes *base,
                               Lanes *out)
{
    for (size_t k = 0; k < n; k++)
        out[k] = base[k];
    lane_matrix_add(matrix, in, out);
}

#define multiply_head(products, ...) add_product((products)->n, &(products)->head, __VA_ARGS__)
#define multiply_beyond(products, span, ...) \
    add_product((products)->n, &(products)->beyond_first[span], __VA_ARGS__)

#include "devices/network/tap_loops.h"

typedef struct {
    LaneFilter *filter;
    const Passengers *passengers;
    size_t n;
    Variable currents;
    TapFilter *taps; /* or nullptr */
    Products products;
    Lanes *known;
    EdgeWatch watch; /* of every lane's waves */
    Transit transit;
    double error;
} LaneNetwork;

static Network *lane_of(const LaneNetwork *network, size_t lane)
{
    return network->passengers->devices[lane];
}

static void board(void *self, const Passengers *passengers)
{
    LaneNetwork *network = self;
    network->passengers = passengers;
    LANE_FILTER_HOOKS.board(network->filter, passengers);
    network->transit = lane_of(network, 0)->transit;
    for (size_t lane = LANE_COUNT; lane-- > 0;) { /* the first lane's times are the convoy's */
        edge_watch_copy(&network->watch, lane, &lane_of(network, lane)->watch, 0, 0.0);
        if (network->taps)
            tap_filter_copy(network->taps, lane, lane_of(network, lane)->taps, 0);
    }
}

static void alight(void *self)
{
    const LaneNetwork *network = self;
    LANE_FILTER_HOOKS.alight(network->filter);
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        Network *own = lane_of(network, lane);
        double ahead = network->passengers->ahead[lane];
        own->transit = network->transit;
        own->transit.until += ahead;
        edge_watch_copy(&own->watch, 0, &network->watch, lane, ahead);
        if (network->taps)
            tap_filter_copy(own->taps, 0, network->taps, lane);
    }
}

static void prepare(void *self, const Step *step)
{
    LANE_FILTER_HOOKS.prepare(((LaneNetwork *)self)->filter, step);
}

static double look_ahead(void *self, const Step *step)
{
    const LaneNetwork *network = self;
    if (network->taps)
        return foresee_taps(network->taps, step);
    return larger(transit_look_ahead(&network->transit, step),
                  LANE_FILTER_HOOKS.steps.look_ahead(network->filter, step));
}

static void load(void *self, const Step *step)
{
    LaneNetwork *network = self;
    LANE_FILTER_HOOKS.steps.load(network->filter, step);
    if (!network->taps)
        return;
    add_known_taps(network->taps, &network->products, step, network->known);
    for (size_t k = 0; k < network->n; k++) {
        ((Lanes *)step->rhs)[network->currents + k] += 2.0 * network->known[k];
        network->known[k] = (Lanes){};
    }
}

static double review(void *self, const Step *step)
{
    LaneNetwork *network = self;
    double stray = LANE_FILTER_HOOKS.steps.review(network->filter, step);
    network->error = edge_watch_error(&network->watch, step, lane_filter_next_input(network->filter));
    return larger(network->error, stray);
}

static void accept(void *self, const Step *step)
{
    LaneNetwork *network = self;
    const double *waves = lane_filter_next_input(network->filter);
    transit_accept(&network->transit, step, network->error);
    edge_watch_accept(&network->watch, step, waves);
    if (network->taps)
        accept_taps(network->taps, &network->products, step, (const Lanes *)waves);
    LANE_FILTER_HOOKS.steps.accept(network->filter, step);
}

static void reveal(const void *self, Arena *arena, Numbers *terms)
{
    lane_filter_reveal(((const LaneNetwork *)self)->filter, arena, terms);
}

static LaneMatrix matrix_of(Arena *arena, const Operator *matrix)
{
    return lane_matrix_create(arena, padded(matrix->rows), matrix->columns, matrix->values);
}

LaneDevice lane_network_create(const Circuit *wide, Network *model, FilterParts (*parts_of)(void *network))
{
    static const LaneHooks hooks = {.steps = {.look_ahead = look_ahead,
                                              .load = load,
                                              .review = review,
                                              .accept = accept,
                                              .reveal = reveal},
                                    .board = board,
                                    .alight = alight,
                                    .prepare = prepare};
    Arena *arena = wide->arena;
    const EdgeWatch *watch = &model->watch;
    LaneNetwork *network = NEW(arena, LaneNetwork);
    *network = (LaneNetwork){
        .filter = lane_filter_create(wide, model, parts_of),
        .n = model->n,
        .currents = model->currents,
        .products.n = model->n,
        .known = lanes_create(arena, model->n),
        .watch = edge_watch_create(wide, model->n, LANE_COUNT, watch->top, watch->name, watch->where)};
    if (model->taps) {
        const Taps *taps = model->taps->taps;
        network->taps = tap_filter_create(arena, taps, LANE_COUNT);
        network->products.head = matrix_of(arena, &taps->head);
        for (size_t span = 0; span < TAP_SPANS; span++)
            network->products.beyond_first[span] = matrix_of(arena, &taps->beyond_first[span]);
    }
    return (LaneDevice){&hooks, network};
}
