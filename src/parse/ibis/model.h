/* One [Model] of an IBIS file. */
#pragma once

#include "parse/ibis/corners.h"

/* The four I-V structures, and the rails they hang from. */
typedef enum { RAIL_PULLUP, RAIL_PULLDOWN, RAIL_POWER_CLAMP, RAIL_GROUND_CLAMP, RAILS } Rail;

typedef enum { EDGE_RISING, EDGE_FALLING, EDGES } Edge;

/* What a Model_type can do. */
enum {
    MODEL_RECEIVES = 1 << 0,
    MODEL_PULLS_UP = 1 << 1,
    MODEL_PULLS_DOWN = 1 << 2,
    MODEL_HAS_ENABLE = 1 << 3,
    MODEL_ECL = 1 << 4,
    MODEL_SERIES = 1 << 5,
    MODEL_DIFFERENTIAL = 1 << 6,
    MODEL_DRIVES = MODEL_PULLS_UP | MODEL_PULLS_DOWN,
};

typedef struct {
    const char *name;        /* as Model_type spells it */
    const char *buffer_name; /* as buffer= spells it, or NULL */
    int buffer_number;
    unsigned traits;
} ModelType;

/* The type with that name in either spelling, or that buffer= number; else NULL. */
const ModelType *model_type_find(const char *word);

/* Die, l_dut, r_dut, the measured node with c_dut, l_fixture, a node with c_fixture, r_fixture, v_fixture. */
typedef struct {
    double r_fixture, l_fixture, c_fixture, r_dut, l_dut, c_dut;
    Range v_fixture;
} Fixture;

typedef struct {
    Fixture fixture;
    CornerTable voltage; /* against the time since the first row */
} IbisWaveform;

typedef struct {
    Range swing[EDGES], duration[EDGES]; /* from 20% to 80% */
    double load;
    Location where;
} IbisRamp;

typedef struct {
    const char *name;
    Location where;
    SectionSpan sections; /* for the readers of keywords that do not change a waveform */
    const ModelType *type;
    bool inverting, enable_active_low;
    Range vinl, vinh;
    Range c_comp, c_comp_split[RAILS];
    Range voltage_range, reference[RAILS];
    CornerTable iv[RAILS];
    Range r_ground, r_power, r_ac, c_ac;
    IbisRamp ramp;
    ARRAY(IbisWaveform) waveforms[EDGES];
} IbisModel;

/* Reads a [Model] section and those that belong to it. Returns NULL after an error. */
const IbisModel *ibis_model_parse(Context *context, SectionSpan sections);

/* The voltage of a rail, from its own keyword or else from [Voltage Range]. */
double ibis_rail_voltage(const IbisModel *model, Rail rail, Corner corner);
