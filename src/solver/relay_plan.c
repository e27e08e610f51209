#include "solver/relay_plan.h"

#include "solver/convoy.h"

#include <stdckdint.h>

/* The most legs that can run at once. The sinks, which take a fifth of the time or more, and in lanes over a
 * third, could not keep up with further ones. */
enum { PLAIN_LEGS_AT_ONCE = 8, WIDE_LEGS_AT_ONCE = 4 };

/* A stretch's rows take 1 MB; or up to 4 MB, to span so many times the circuit's memory.
 * They are planned to fill a share of that. A leg takes at most about a fifth of a second, so that the run
 * can be interrupted. */
constexpr double LEAST_STRETCH_VALUES = 131072.0;
constexpr double MOST_STRETCH_VALUES = 524288.0;
constexpr double MEMORIES_PER_STRETCH = 150.0;
constexpr double PLANNED_FILL = 0.7;
constexpr double STRETCH_WORK = 2e7;

/* A seam takes a few hundred steps to prove on a terminated line, and thousands with skin effect. */
constexpr double LEAST_STRETCH_STEPS = 8192.0;
constexpr double LEAST_PROOFS = 8.0;
constexpr double LANE_COST = 0.5; /* of a plain step */

/* The runs are compared about every so many steps, which is several times on each edge, and must agree at
 * least so many times in a row. */
constexpr double STEPS_PER_CHECK = 16.0;
enum { LEAST_AGREEMENTS = 16 };

/* A seam is sought in this share of a stretch. Past that, running in order is as quick. */
constexpr double SEAM_SHARE = 0.5;
enum { MOST_SNAPSHOT_VALUES = 1 << 17 };

/* A step in lanes costs each about half of a plain one, but the sinks get all the further rows. */
constexpr double MOST_SLOWING = 1.6;

/* Lanes that are a whole number of beats apart have their edges together, and so their short steps. That is
 * worth it if a stretch has this many such spans. */
constexpr double LEAST_BEATS = 2.0;

static uint64_t power_of_two_from(double least)
{
    return (uint64_t)exp2(ceil(log2(larger(least, 1.0))));
}

static uint64_t common_multiple(uint64_t a, uint64_t b)
{
    uint64_t divisor = a;
    for (uint64_t rest = b; rest > 0;) {
        uint64_t next = divisor % rest;
        divisor = rest;
        rest = next;
    }
    uint64_t product = 0;
    return divisor == 0 || ckd_mul(&product, a / divisor, b) ? 0 : product;
}

/* The least number of ticks that is a whole number of units and of every beat; or 0. */
static uint64_t common_beat(const Stepper *run, uint64_t unit)
{
    Pace pace = stepper_pace(run);
    FOR_EACH (const Beat, beat, stepper_circuit(run)->beats) {
        double ticks = beat->period / pace.tick;
        bool is_whole = ticks < (double)pace.stop && fabs(ticks - round(ticks)) < 1e-7 * ticks;
        unit = is_whole ? common_multiple(unit, (uint64_t)round(ticks)) : 0;
    }
    return unit;
}

static bool only_repeats(const Circuit *circuit)
{
    FOR_EACH (const Beat, beat, circuit->beats)
        if (beat->is_bit)
            return false;
    return true;
}

/* About one step, unless the grain is longer. */
static uint64_t leap_unit(const Stepper *run)
{
    Pace pace = stepper_pace(run);
    return power_of_two_from(
        larger(stepper_circuit(run)->grain / pace.tick, (double)pace.now / (double)pace.steps));
}

/* `slowing` is as convoy_slowing() gives it. */
static RelayPlan plan_for(const Stepper *run, size_t lanes, double slowing)
{
    const Circuit *circuit = stepper_circuit(run);
    Pace pace = stepper_pace(run);
    double step = (double)pace.now / (double)pace.steps / slowing, memory = circuit->memory / pace.tick;
    double width = (double)(circuit->probes.count + 1);
    double rows = clamp(MEMORIES_PER_STRETCH * memory / step, LEAST_STRETCH_VALUES / width,
                        MOST_STRETCH_VALUES / width);
    size_t at_once = lanes > 1 ? WIDE_LEGS_AT_ONCE : PLAIN_LEGS_AT_ONCE;
    RelayPlan plan = {.lanes = lanes,
                      .pool = at_once * lanes,
                      .unit = leap_unit(run),
                      .spacing = power_of_two_from(STEPS_PER_CHECK * step / M_SQRT2)};
    plan.agreements = (size_t)larger(ceil(2.0 * memory / (double)plan.spacing), LEAST_AGREEMENTS);
    plan.first = (pace.now + plan.unit - 1) / plan.unit * plan.unit;
    double proof = (double)(plan.agreements * plan.spacing);
    double left = (double)pace.stop - (double)plan.first;
    double longest = smaller(PLANNED_FILL * rows, STRETCH_WORK / circuit_step_work(circuit)) * step;
    double shortest =
        larger(LEAST_STRETCH_STEPS * step, LEAST_PROOFS * proof) * (lanes > 1 ? LANE_COST : 1.0);
    double fewest = left / (double)lanes / longest;
    double legs = larger(ceil(fewest), smaller(floor(left / (double)lanes / shortest), (double)at_once));
    if (legs <= (double)at_once && legs - 1.0 >= fewest)
        legs = 2.0 * floor(0.5 * legs); /* cores come in pairs */
    if (legs < 2.0 || longest < shortest)
        return (RelayPlan){};
    double length = left / legs / (double)lanes;
    uint64_t beat = common_beat(run, plan.unit);
    plan.granule = beat > 0 && LEAST_BEATS * (double)beat <= length ? beat : plan.unit;
    plan.legs = (size_t)legs;
    plan.span = (uint64_t)left;
    plan.capacity = (size_t)((length + (double)plan.granule) / step / PLANNED_FILL);
    plan.checks = (size_t)smaller(SEAM_SHARE * length / (double)plan.spacing,
                                  (double)MOST_SNAPSHOT_VALUES / (double)circuit->variables.count);
    return plan.checks >= 2 * plan.agreements ? plan : (RelayPlan){};
}

RelayPlan relay_plan(const Stepper *run)
{
    Pace pace = stepper_pace(run);
    if (!stepper_can_leap(run) || pace.now >= pace.stop ||
        stepper_circuit(run)->memory / pace.tick > (double)(pace.stop - pace.now))
        return (RelayPlan){};
    double slowing = convoy_slowing(run);
    RelayPlan plan = isfinite(slowing) && only_repeats(stepper_circuit(run)) ? plan_for(run, LANE_COUNT, 1.0)
                                                                             : (RelayPlan){};
    if (plan.legs > 0 && plan.granule == common_beat(run, plan.unit))
        return plan; /* its lanes all do the same */
    plan = slowing <= MOST_SLOWING ? plan_for(run, LANE_COUNT, slowing) : (RelayPlan){};
    plan.lanes_differ = true;
    return plan.legs > 0 ? plan : plan_for(run, 1, 1.0);
}

uint64_t relay_plan_begin(const RelayPlan *plan, size_t leg)
{
    uint64_t unit = plan->lanes * plan->granule;
    /* The last lane goes on for a proof's length, and a little more costs less in order. */
    uint64_t spared = plan->lanes > 1 ? plan->agreements * plan->spacing + plan->granule / LANE_COUNT : 0;
    uint64_t units = (plan->span - spared + unit - 1) / unit;
    return plan->first + units * leg / plan->legs * unit;
}
