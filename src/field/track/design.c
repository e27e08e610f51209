#include "field/track/design.h"

#include "base/maths.h"
#include "base/quantity.h"
#include "field/shape.h"
#include "field/track/figures.h"

/* The search runs between these multiples of the distance to the nearest return. */
constexpr double WIDEST = 64.0;
constexpr double NARROWEST = 1.0 / 128.0;

/* Of the dimension. It is finer than the solver's own error. */
constexpr double PRECISION = 1e-5;
enum { MOST_REFINEMENTS = 40 };

typedef enum { GOAL_IMPEDANCE, GOAL_PAIR_IMPEDANCE, GOAL_CROSSTALK } Goal;

static const char *const GOAL_NAMES[] = {"z0", "zdiff", "crosstalk"};

typedef struct {
    Context *context;
    Track *track;
    const TrackGoals *goals;
    Goal goal;
    TrackKey key;
    double wanted;
} Search;

typedef struct {
    double size, reached;
    double excess; /* positive where the dimension is too small, and NaN after an error */
} Trial;

static Trial try_size(const Search *search, double size)
{
    search->track->values[search->key] = size;
    size_t tracks = search->goal == GOAL_IMPEDANCE ? 1 : search->key == TRACK_PAIR_SPACING ? 4 : 2;
    const FieldSolution *solution = track_solve(search->context, search->track, tracks);
    if (!solution)
        return (Trial){size, NAN, NAN};
    if (search->goal == GOAL_CROSSTALK) {
        Crosstalk crosstalk = crosstalk_between(solution, search->goals->length, search->goals->rise);
        double worst = larger(fabs(crosstalk.near_end), fabs(crosstalk.far_end));
        return (Trial){size, worst, log(larger(worst, 1e-12) / search->wanted)};
    }
    double ohms = wave_figures(solution, tracks == 1 ? WAVE_SINGLE : WAVE_DIFFERENTIAL, 1.0).impedance;
    return (Trial){size, ohms,
                   log(search->key == TRACK_WIDTH ? ohms / search->wanted : search->wanted / ohms)};
}

/* The Illinois form of false position, on logarithms. It ends on the side where a budget is kept. */
static bool close_in(const Search *search, Trial narrow, Trial wide)
{
    int last_side = 0;
    for (int round = 0;
         round < MOST_REFINEMENTS && wide.size > narrow.size * (1.0 + PRECISION) && wide.excess < 0.0;
         round++) {
        Trial trial = try_size(
            search, exp(interpolate(narrow.excess, log(narrow.size), wide.excess, log(wide.size), 0.0)));
        if (isnan(trial.excess))
            return false;
        int side = trial.excess > 0.0 ? -1 : 1;
        *(side < 0 ? &narrow : &wide) = trial;
        (side < 0 ? &wide : &narrow)->excess *= side == last_side ? 0.5 : 1.0;
        last_side = side;
        if (side > 0 && trial.excess > -PRECISION)
            break;
    }
    search->track->values[search->key] = wide.size;
    return true;
}

static bool report_out_of_reach(const Search *search, Trial nearest)
{
    Arena *arena = &search->context->arena;
    bool is_share = search->goal == GOAL_CROSSTALK;
    const char *unit = is_share ? "%" : " ohm", *name = TRACK_PROPERTIES[search->key].name;
    double scale = is_share ? 100.0 : 1.0;
    return report_error(&search->context->diagnostics, NOWHERE, "no %s gives %g%s: one of %s gives %.4g%s",
                        name, scale * search->wanted, unit, si_text(arena, nearest.size, "m"),
                        scale * nearest.reached, unit);
}

static double distance_to_return(const Track *track)
{
    const CrossSection *stack = &track->stack;
    double top = section_extent(stack).stack;
    double distance = fmin(stack->has_bottom_plane ? track->level : INFINITY,
                           stack->has_top_plane ? top - track->level : INFINITY);
    return isfinite(distance) ? distance : track->values[TRACK_GROUND_GAP];
}

/* From the wide end inwards, since far-end crosstalk may fall again at narrower gaps. */
static bool find(Search search)
{
    const double *values = search.track->values;
    double scale = distance_to_return(search.track),
           least = NARROWEST * fmin(scale, values[TRACK_GROUND_GAP]);
    if (search.key == TRACK_WIDTH)
        least = fmax(least, values[TRACK_TAPER]);
    Trial wide = try_size(&search, WIDEST * fmax(scale, least));
    if (wide.excess > 0.0)
        return report_out_of_reach(&search, wide);
    while (!isnan(wide.excess) && wide.size > least) {
        Trial next = try_size(&search, larger(least, 0.5 * wide.size));
        if (next.excess > 0.0)
            return close_in(&search, next, wide);
        wide = next;
    }
    if (isnan(wide.excess) || search.goal != GOAL_CROSSTALK)
        return !isnan(wide.excess) && report_out_of_reach(&search, wide);
    report_note(&search.context->diagnostics, NOWHERE, "the crosstalk is within its budget at any %s",
                TRACK_PROPERTIES[search.key].name);
    return true;
}

/* Sets the first of two dimensions that is not known. */
static bool meet(Search search, Goal goal, double wanted, TrackKey first, TrackKey second)
{
    Arena *arena = &search.context->arena;
    const Track *track = search.track;
    if (isnan(wanted))
        return true;
    search.goal = goal;
    search.wanted = wanted;
    search.key = isnan(track->values[first]) ? first : second;
    const char *name = track_name(arena, track, GOAL_NAMES[goal]);
    if (!isnan(track->values[search.key]))
        return report_error(&search.context->diagnostics, NOWHERE,
                            "%s has nothing to find: leave it out, or %s", name,
                            track_name(arena, track, TRACK_PROPERTIES[search.key].name));
    if (goal == GOAL_PAIR_IMPEDANCE && search.key == TRACK_WIDTH && isnan(track->values[TRACK_GAP]))
        return report_error(&search.context->diagnostics, NOWHERE, "%s needs one of %s, %s and %s", name,
                            track_name(arena, track, "width"), track_name(arena, track, "gap"),
                            track_name(arena, track, "z0"));
    return find(search);
}

bool track_design(Context *context, Track *track, const TrackGoals *goals)
{
    Search search = {.context = context, .track = track, .goals = goals};
    if (!meet(search, GOAL_IMPEDANCE, goals->impedance, TRACK_WIDTH, TRACK_WIDTH) ||
        !meet(search, GOAL_PAIR_IMPEDANCE, goals->pair_impedance, TRACK_WIDTH, TRACK_GAP))
        return false;
    if (isnan(track->values[TRACK_WIDTH]))
        return report_error(&context->diagnostics, NOWHERE, "a trace needs %s, or %s to find it",
                            track_name(&context->arena, track, "width"),
                            track_name(&context->arena, track, "z0"));
    return meet(search, GOAL_CROSSTALK, goals->crosstalk, TRACK_GAP, TRACK_PAIR_SPACING);
}
