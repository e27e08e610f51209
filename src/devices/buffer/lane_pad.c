#include "devices/buffer/lane_pad.h"

#include "base/kernels/lanes.h"
#include "solver/lane_device.h"

#include <float.h>

/* Walking from the last segment would mispredict a branch in each lane, so segments are found from even
 * cells. With several to a segment, the first guess is mostly right. */
enum { CELLS = 1024 };

typedef struct {
    Lanes last[LANE_COUNT]; /* as gather() left them. A clamp stays long in one segment */
    Variable rail;
    const IvSegment *tables[2]; /* as in Branch */
    double lowest, per_volt;
    uint16_t cells[2][CELLS]; /* the segment at the start of each */
    const Branch *of_lane[LANE_COUNT];
} LaneBranch;

typedef struct {
    Variable pad;
    size_t branch_count;
    LaneBranch *branches;
} LanePad;

static void index_tables(LaneBranch *branch, const Branch *model)
{
    for (size_t k = 0; k < 2; k++)
        branch->tables[k] = iv_seek(model->segment[k], -DBL_MAX);
    double lowest = branch->tables[0][1].start, highest = iv_seek(branch->tables[0], DBL_MAX)->start;
    double width = highest > lowest ? (highest - lowest) / (CELLS - 2) : 1.0;
    branch->lowest = (isfinite(lowest) ? lowest : 0.0) - width;
    branch->per_volt = 1.0 / width;
    for (size_t k = 0; k < 2; k++) {
        const IvSegment *segment = branch->tables[k];
        for (size_t cell = 0; cell < CELLS; cell++) {
            segment = iv_seek(segment, branch->lowest + (double)cell * width);
            branch->cells[k][cell] = (uint16_t)smaller((double)(segment - branch->tables[k]), UINT16_MAX);
        }
    }
}

/* Turns each lane's segment into vectors of its start, offset, slope and end, which is the next one's start.
 */
SPECIALISED void gather(const IvSegment *const segments[LANE_COUNT], Lanes columns[LANE_COUNT])
{
    static_assert(sizeof(IvSegment) == 3 * sizeof(double));
    EACH_LANE(lane)
    columns[lane] = *(const LooseLanes *)segments[lane];
    lanes_transpose(columns);
}

/* The usual case is that no gain is negative. */
SPECIALISED void look_up(const LaneBranch *branch, Lanes volts, LaneMask is_negative,
                         Lanes columns[LANE_COUNT])
{
    LaneIndex cells = lanes_index((volts - branch->lowest) * branch->per_volt, lanes_splat(CELLS - 1));
    const IvSegment *segments[LANE_COUNT];
    EACH_LANE(lane)
    {
        size_t table = is_negative[lane] & 1;
        segments[lane] = branch->tables[table] + branch->cells[table][(uint32_t)cells[lane]];
        segments[lane] += volts[lane] > segments[lane][1].start;
    }
    gather(segments, columns);
    if (!lanes_any((volts < columns[0]) | (volts > columns[3])))
        return;
    EACH_LANE(lane)
    segments[lane] = iv_seek(segments[lane], volts[lane]);
    gather(segments, columns);
}

static void add_tangent(void *self, const Step *step, LaneTangent *tangent)
{
    const LanePad *pad = self;
    const Lanes *x = (const Lanes *)step->x;
    Lanes current = *(Lanes *)tangent->current, slope = *(Lanes *)tangent->slope,
          reach = *(Lanes *)tangent->reach, at_pad = x[pad->pad];
    for (LaneBranch *branch = pad->branches; branch < pad->branches + pad->branch_count; branch++) {
        const Branch *const *own = branch->of_lane;
        Lanes gain = {own[0]->gain, own[1]->gain, own[2]->gain, own[3]->gain},
              volts = at_pad - x[branch->rail], columns[LANE_COUNT];
        if (lanes_any(gain < 0.0)) {
            look_up(branch, volts, gain < 0.0, columns);
        } else {
            if (lanes_any((volts <= branch->last[0]) | (volts > branch->last[3])))
                look_up(branch, volts, (LaneMask){}, branch->last);
            EACH_LANE(k)
            columns[k] = branch->last[k];
        }
        current += gain * (columns[1] + columns[2] * volts);
        slope += gain * columns[2];
        /* A table with no gain has no corners: a mask of all ones is a NaN, which is not taken as smaller. */
        Lanes room = lanes_smaller(volts - columns[0], columns[3] - volts);
        reach = lanes_smaller((Lanes)((LaneMask)room | (gain == 0.0)), reach);
    }
    *(Lanes *)tangent->current = current;
    *(Lanes *)tangent->slope = slope;
    *(Lanes *)tangent->reach = reach;
}

static void board(void *self, const Passengers *passengers)
{
    LanePad *pad = self;
    for (size_t k = 0; k < pad->branch_count; k++)
        for (size_t lane = 0; lane < LANE_COUNT; lane++)
            pad->branches[k].of_lane[lane] = &((const Structures *)passengers->devices[lane])->branches[k];
}

LaneDevice lane_pad_create(Arena *arena, const Structures *model)
{
    static const LaneHooks hooks = {.board = board, .add_tangent = add_tangent};
    LanePad *pad = NEW(arena, LanePad);
    *pad = (LanePad){
        model->terminals[0], model->branch_count,
        (LaneBranch *)lanes_create(arena, model->branch_count * sizeof(LaneBranch) / sizeof(Lanes))};
    for (size_t k = 0; k < pad->branch_count; k++) {
        pad->branches[k].rail = model->branches[k].rail;
        index_tables(&pad->branches[k], &model->branches[k]);
    }
    return (LaneDevice){&hooks, pad};
}
