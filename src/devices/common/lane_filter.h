/* The form for a convoy of any linear device whose memory is convolvers and a delay. What the device does
 * with them is not written again here: it is measured, by giving its own hooks one unit input at a time. */
#pragma once

#include "devices/common/convolver.h"
#include "devices/common/delay.h"
#include "solver/lane_device.h"

enum { MOST_CONVOLVERS = 3 };

typedef struct {
    Convolver *convolvers[MOST_CONVOLVERS]; /* until a nullptr */
    Delay *delay;                           /* or nullptr */
    const Variable *variables;              /* all that it reads, which may repeat */
    size_t variable_count;
    bool checks_delay_input; /* by delay_input_stray() */

    /* The linear part of a step. From the convolvers' `history` and the delay's `known` it adds to step->rhs;
     * and from those and step->x it sets the `next_input` of the former and the `input` of the latter. */
    void (*respond)(void *device, const Step *step);

    /* The last part of that alone, which sets the delay's `input` from the convolvers' `history` and
     * `next_input`. It may be nullptr, and pays where the two parts are sparser than their product. */
    void (*send)(void *device);
} FilterParts;

typedef struct LaneFilter LaneFilter;

LaneFilter *lane_filter_create(const Circuit *wide, void *device, FilterParts (*parts_of)(void *device));

/* The hooks that take a LaneFilter. */
extern const LaneHooks LANE_FILTER_HOOKS;

/* [input][lane] of the first convolver, for the step that was reviewed. */
const double *lane_filter_next_input(const LaneFilter *filter);

/* The reveal() hook, by convolver_reveal() on the first convolver. */
void lane_filter_reveal(const LaneFilter *filter, Arena *arena, Numbers *terms);
