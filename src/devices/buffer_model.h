/* An IBIS model at one corner, made ready to simulate. */
#pragma once

#include "devices/iv_table.h"
#include "devices/switching.h"
#include "netlist/buffer.h"

/* The pull-up and the pull-down, numbered as their rails. */
enum { TRANSISTORS = 2 };

/* A buffer with its rails at their nominal voltages. */
typedef struct {
    IvTable tables[RAILS];
    double rail_volts[RAILS];
    double capacitance;
} BufferStatics;

typedef struct {
    BufferStatics statics;
    SwitchCurve curves[EDGES][TRANSISTORS]; /* of a driver */
    double swing;
} BufferModel;

BufferStatics buffer_statics(Arena *arena, const BufferSpec *spec, Speed speed);

/* The current into the pad through one structure. */
static inline double statics_current(const BufferStatics *statics, Rail rail, double pad)
{
    return iv_current(&statics->tables[rail], pad - statics->rail_volts[rail]);
}

/* The pad's voltage at rest, high or low, when a resistor joins it to a supply. */
double statics_load_point(const BufferStatics *statics, bool high, double ohms, double supply);

/* Made once per context for each model and choice of options. NULL after an error. */
const BufferModel *buffer_model(Context *context, const BufferSpec *spec);
