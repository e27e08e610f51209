/* One use of an IBIS model: the model of a PRIMITIVE_BUFFER. */
#pragma once

#include "netlist/flat/netlist.h"
#include "parse/ibis/model.h"

/* The nodes of a PRIMITIVE_BUFFER. The first four are in the order of Rail. One that is not used is GROUND.
 */
typedef enum {
    BUFFER_PULLUP,
    BUFFER_PULLDOWN,
    BUFFER_POWER_CLAMP,
    BUFFER_GROUND_CLAMP,
    BUFFER_PAD,
    BUFFER_IN,
    BUFFER_ENABLE,
    BUFFER_KU, /* driven to show the switching coefficients */
    BUFFER_KD,
    BUFFER_TERMINALS
} BufferTerminal;

typedef enum { SPEED_TYP, SPEED_MIN, SPEED_MAX, SPEED_FAST, SPEED_SLOW } Speed;

/* "typ", "min", "max", "fast", "slow", nullptr */
extern const char *const SPEED_NAMES[];

/* How one edge is made. */
typedef struct {
    int most_waveforms;   /* 0 for [Ramp], 1 or 2 */
    double turn_off_time; /* with fewer than two waveforms: the share of the edge in which the other
                             transistor turns off; 0 to keep Ku + Kd = 1 */
    double removed_delay;
} EdgeOptions;

typedef struct {
    const IbisModel *model;
    unsigned traits; /* the model's, or fewer if this use is restricted */
    Speed speed;
    EdgeOptions edges[EDGES];
    double current_scale[RAILS];
    double capacitance_share[RAILS]; /* of C_comp, to each rail; all zero to leave it as the model has it */
    bool smooth_tables;
    bool quiet;
    bool input_is_open, enable_is_open;
    bool input_is_inverted; /* as for the inverting pin of a pair */
    double launch_delay;    /* of all that the inputs cause; not negative */
    bool omits_triggered;   /* leaves out the submodels that the pad triggers */
    bool is_external;       /* set when it is lowered, if an [External Model] takes the tables' place */
} BufferSpec;

BufferSpec buffer_spec_default(const IbisModel *model, Speed speed);

/* The column of the tables that a speed uses. */
Corner speed_corner(Speed speed);

/* The value for a speed, where the columns are ordered by size: fast is the smallest, and slow the largest.
 */
double sized_value(const double values[CORNERS], Speed speed);

/* All the die capacitance of a model at that speed. */
double buffer_capacitance(const IbisModel *model, Speed speed);

/* The part of it that a split C_comp puts on one rail. */
double buffer_rail_capacitance(const IbisModel *model, Rail rail, Speed speed);

/* And on all of them; 0 if it is not split. */
double buffer_split_capacitance(const IbisModel *model, Speed speed);

/* Vinl and Vinh of a model that gives none, by the standard. */
Thresholds default_thresholds(bool is_ecl);

/* Of the 0 to 1 V inputs of buffers. The state at rest is decided midway. */
#define LOGIC_LEVELS ((Thresholds){0.2, 0.8})

static inline const BufferSpec *site_spec(const BufferSite *site)
{
    return site->buffer->model;
}

/* The level that an enabled driver asks of its pad, for that state of its input. */
static inline Edge site_level(const BufferSite *site, bool input_is_high)
{
    const BufferSpec *spec = site_spec(site);
    bool is_second_pad = site->is_inverting && (spec->traits & MODEL_DIFFERENTIAL);
    bool inverts = (spec->model->inverting != spec->input_is_inverted) != is_second_pad;
    return input_is_high != inverts ? EDGE_RISING : EDGE_FALLING;
}

/* Whether it pulls to that level, where an open drain or an emitter follower would only let go. */
static inline bool site_pulls(const BufferSite *site, Edge level)
{
    unsigned traits = site_spec(site)->traits;
    return level == EDGE_RISING ? traits & MODEL_PULLS_UP
                                : (traits & MODEL_PULLS_DOWN) && !(traits & MODEL_ECL);
}
