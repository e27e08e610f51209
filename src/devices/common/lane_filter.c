#include "devices/common/lane_filter.h"

#include "devices/common/lane_convolver.h"
#include "devices/common/lane_delay.h"

typedef struct {
    LaneMatrix currents, results; /* of the terms; and of those and the variables that follow them */
    LaneMatrix sent;              /* the delay's results, if they are not among those: of the others too */
} FilterVariant;

typedef struct {
    LaneConvolver poles;
    size_t first_term, first_result;
} Bank;

/* Terms are each convolver's history and then the delay's `known`. Results are their inputs, in that order.
 */
struct LaneFilter {
    Arena *arena;
    FilterParts (*parts_of)(void *device);
    const Passengers *passengers;
    Bank banks[MOST_CONVOLVERS];
    size_t bank_count;
    Delay *delay;
    bool checks_delay_input;
    size_t variables, term_count, result_count;
    size_t delay_term, delay_result;
    ARRAY(Variable) reads;
    Lanes *terms, *results, *accepted; /* each of the last two follows a room for terms and reads */
    const FilterVariant *variants[VARIANTS];
};

LaneFilter *lane_filter_create(const Circuit *wide, void *device, FilterParts (*parts_of)(void *device))
{
    Arena *arena = wide->arena;
    FilterParts parts = parts_of(device);
    LaneFilter *filter = NEW(arena, LaneFilter);
    *filter = (LaneFilter){.arena = arena,
                           .parts_of = parts_of,
                           .delay = parts.delay ? lane_delay_create(arena, parts.delay) : nullptr,
                           .checks_delay_input = parts.delay && parts.checks_delay_input,
                           .variables = wide->variables.count / LANE_COUNT};
    for (size_t k = 0; k < MOST_CONVOLVERS && parts.convolvers[k]; k++) {
        const Bank *bank = &filter->banks[k];
        filter->banks[filter->bank_count++] = (Bank){lane_convolver_create(arena, parts.convolvers[k]),
                                                     filter->delay_term, filter->delay_result};
        filter->delay_term += bank->poles.copies * bank->poles.outputs;
        filter->delay_result += bank->poles.copies * bank->poles.inputs;
    }
    for (size_t k = 0; k < parts.variable_count; k++)
        if (parts.variables[k] != 0)
            PUSH(arena, &filter->reads, parts.variables[k]);
    size_t channels = parts.delay ? parts.delay->channels : 0;
    filter->term_count = filter->delay_term + channels;
    filter->result_count = filter->delay_result + channels;
    size_t columns = filter->term_count + filter->reads.count;
    filter->terms = lanes_create(arena, 2 * (columns + filter->result_count));
    filter->results = filter->terms + columns;
    filter->accepted = filter->results + filter->result_count + columns;
    return filter;
}

/* Moves the state between the filter and the lanes' devices. */
static void exchange(LaneFilter *filter, bool boards)
{
    Delay *delays[LANE_COUNT];
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        FilterParts parts = filter->parts_of(filter->passengers->devices[lane]);
        delays[lane] = parts.delay;
        for (size_t k = 0; k < filter->bank_count; k++) {
            Bank *bank = &filter->banks[k];
            if (boards)
                lane_convolver_board(&bank->poles, lane, parts.convolvers[k],
                                     filter->accepted + bank->first_result);
            else
                lane_convolver_alight(&bank->poles, lane, parts.convolvers[k],
                                      filter->accepted + bank->first_result);
        }
    }
    if (filter->delay && boards)
        lane_delay_board(filter->delay, delays, filter->passengers->ahead);
    else if (filter->delay)
        lane_delay_alight(filter->delay, delays, filter->passengers->ahead);
}

static void board(void *self, const Passengers *passengers)
{
    ((LaneFilter *)self)->passengers = passengers;
    exchange(self, true);
}

static void alight(void *self)
{
    exchange(self, false);
}

/* Where the first lane's device keeps each term, or each result. */
static double **places_of(const LaneFilter *filter, FilterParts parts, bool are_terms, Arena *scratch)
{
    double **places = NEW_ARRAY(scratch, double *, are_terms ? filter->term_count : filter->result_count);
    size_t count = 0;
    for (size_t k = 0; k < filter->bank_count; k++) {
        const Convolver *convolver = parts.convolvers[k];
        size_t size = are_terms ? convolver->bank.outputs : convolver->bank.inputs;
        for (size_t i = 0; i < convolver->bank.copies * size; i++)
            places[count++] =
                (are_terms ? convolver->history : convolver->next_input) + i / size * padded(size) + i % size;
    }
    for (size_t k = 0; parts.delay && k < parts.delay->channels; k++)
        places[count++] = (are_terms ? parts.delay->known : parts.delay->input) + k;
    return places;
}

static LaneMatrix measure_sending(const LaneFilter *filter, FilterParts parts, double **terms,
                                  double **results, Arena *scratch)
{
    size_t first = filter->delay_result, rows = filter->result_count - first,
           before_results = filter->term_count + filter->reads.count, columns = before_results + first;
    double *values = NEW_ARRAY(scratch, double, columns *rows);
    for (size_t k = 0; k < first; k++)
        *results[k] = 0.0;
    for (size_t j = 0; j < columns; j++) {
        if (j >= filter->delay_term && j < before_results)
            continue;
        double *unit = j < before_results ? terms[j] : results[j - before_results];
        *unit = 1.0;
        parts.send(filter->passengers->devices[0]);
        *unit = 0.0;
        for (size_t i = 0; i < rows; i++)
            values[j * rows + i] = *results[first + i];
    }
    return lane_matrix_create_whole(filter->arena, rows, columns, values);
}

/* The device's convolvers are held. What this leaves in it is only work space. */
static FilterVariant measure(const LaneFilter *filter, FilterParts parts, Step step)
{
    Arena scratch = {};
    size_t variables = filter->variables, terms = filter->term_count,
           results = parts.send ? filter->delay_result : filter->result_count;
    double **term_places = places_of(filter, parts, true, &scratch),
           **result_places = places_of(filter, parts, false, &scratch);
    size_t columns = terms + filter->reads.count;
    double *currents = NEW_ARRAY(&scratch, double, columns *variables),
           *responses = NEW_ARRAY(&scratch, double, columns *results);
    bool *is_measured = NEW_ARRAY(&scratch, bool, variables); /* one may be listed twice */
    step.previous = step.x = arena_vector(&scratch, variables);
    for (size_t j = 0; j < terms; j++)
        *term_places[j] = 0.0;
    for (size_t j = 0; j < columns; j++) {
        Variable read = j < terms ? 0 : filter->reads.items[j - terms];
        if (is_measured[read])
            continue;
        is_measured[read] = read != 0;
        double *unit = j < terms ? term_places[j] : &step.x[read];
        step.rhs = currents + j * variables;
        *unit = 1.0;
        parts.respond(filter->passengers->devices[0], &step);
        *unit = 0.0;
        for (size_t i = 0; i < results; i++)
            responses[j * results + i] = *result_places[i];
    }
    FilterVariant variant = {.currents = lane_matrix_create(filter->arena, variables, terms, currents),
                             .results = lane_matrix_create_whole(filter->arena, results, columns, responses)};
    if (parts.send)
        variant.sent = measure_sending(filter, parts, term_places, result_places, &scratch);
    arena_free(&scratch);
    return variant;
}

static void prepare(void *self, const Step *step)
{
    LaneFilter *filter = self;
    FilterParts parts = filter->parts_of(filter->passengers->devices[0]);
    for (size_t k = 0; k < filter->bank_count; k++) {
        filter->banks[k].poles.of_variant[step->variant] =
            &convolver_rung(parts.convolvers[k], step)->weights;
        parts.convolvers[k]->is_held = true;
    }
    for (size_t group = 0; parts.delay && group < parts.delay->groups; group++)
        parts.delay->share[group] = delay_share(parts.delay->delay[group], step);
    FilterVariant variant = measure(filter, parts, *step);
    filter->variants[step->variant] = arena_copy(filter->arena, &variant, 1, sizeof variant);
    for (size_t k = 0; k < filter->bank_count; k++)
        parts.convolvers[k]->is_held = filter->banks[k].poles.order == 0;
}

static double look_ahead(void *self, const Step *step)
{
    const LaneFilter *filter = self;
    return filter->delay ? lane_delay_look_ahead(filter->delay, step) * step->per_volt : 0.0;
}

static void load(void *self, const Step *step)
{
    LaneFilter *filter = self;
    for (Bank *bank = filter->banks; bank < filter->banks + filter->bank_count; bank++)
        lane_convolver_advance(&bank->poles, step->variant, filter->accepted + bank->first_result,
                               filter->terms + bank->first_term);
    Lanes *known = filter->terms + filter->delay_term;
    for (size_t k = 0, count = filter->term_count - filter->delay_term; k < count; k++)
        known[k] = ((const Lanes *)filter->delay->known)[k];
    lane_matrix_add(&filter->variants[step->variant]->currents, filter->terms, (Lanes *)step->rhs);
}

static double review(void *self, const Step *step)
{
    const LaneFilter *filter = self;
    Lanes *read = filter->terms + filter->term_count;
    FOR_EACH (const Variable, variable, filter->reads)
        *read++ = ((const Lanes *)step->x)[*variable];
    const FilterVariant *variant = filter->variants[step->variant];
    lane_matrix_apply(&variant->results, filter->terms, filter->results);
    if (variant->sent.count > 0)
        lane_matrix_apply(&variant->sent, filter->terms, filter->results + filter->delay_result);
    if (filter->delay)
        filter->delay->input = (double *)(filter->results + filter->delay_result);
    return filter->checks_delay_input ? lane_delay_input_stray(filter->delay, step) * step->per_volt : 0.0;
}

static void accept(void *self, const Step *step)
{
    LaneFilter *filter = self;
    if (filter->delay)
        lane_delay_accept(filter->delay, step);
    for (Bank *bank = filter->banks; bank < filter->banks + filter->bank_count; bank++)
        lane_convolver_accept(&bank->poles);
    Lanes *spare = filter->accepted;
    filter->accepted = filter->results;
    filter->terms += spare - filter->results;
    filter->results = spare;
}

const LaneHooks LANE_FILTER_HOOKS = {
    .steps = {.look_ahead = look_ahead, .load = load, .review = review, .accept = accept},
    .board = board,
    .alight = alight,
    .prepare = prepare};

const double *lane_filter_next_input(const LaneFilter *filter)
{
    return (const double *)filter->results;
}

void lane_filter_reveal(const LaneFilter *filter, Arena *arena, Numbers *terms)
{
    Numbers of_lane[LANE_COUNT] = {};
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        Convolver *own = filter->parts_of(filter->passengers->devices[lane]).convolvers[0];
        lane_convolver_alight(&filter->banks->poles, lane, own, filter->accepted);
        convolver_reveal(own, arena, &of_lane[lane]);
    }
    for (size_t k = 0; k < LANE_COUNT * of_lane->count; k++)
        PUSH(arena, terms, of_lane[k % LANE_COUNT].items[k / LANE_COUNT]);
}
