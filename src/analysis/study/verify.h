/* Replays a file's models against their own V-T tables, [Ramp] and golden waveforms. */
#pragma once

#include "parse/ibis/test_data.h"

/* One column of one table. Errors are over its rows, as shares of its swing. */
typedef struct {
    const char *model, *table; /* the table is named by its keyword and its fixture or test data */
    Corner corner;
    Location where;
    bool used_for_extraction, is_golden;
    bool is_external; /* the [External Model] was run, and not the tables */
    bool is_static;   /* of I-V tables: the swing is in amperes, and `worst_time` is a voltage */
    double swing, max_error, rms_error;
    double excursion; /* how far the pad leaves the range of the rows, at any time */
    double worst_time;
    const char *cause;            /* of an error above the limit; else nullptr */
    const IbisWaveform *waveform; /* nullptr unless the table is a V-T table of the model */
    Curve rows, simulated;        /* empty unless the job keeps them */
} Replay;

typedef ARRAY(Replay) Replays;

typedef struct {
    Context *context;
    double limit;      /* an error above this gets a warning with its cause */
    const char *model; /* the only one to replay, or nullptr */
    Replays replays;   /* in the context's arena */
    Replays ramps;     /* of the edges that have no V-T table */
    Replays statics;   /* of external models against the I-V tables, by verify_file() alone */
    size_t untried;    /* drivers of which nothing could be replayed */
    bool keeps_curves;
} Verification;

typedef ARRAY(const TestData *) GoldenTests;

/* One model's V-T tables or [Ramp]; and its submodels', its stages', and those of the tests that it drives.
 * Returns false after an error. */
bool verify_in_full(Verification *job, const IbisModel *model, const GoldenTests *tests);

/* Goes on past a model that has an error. Returns whether there was none. */
bool verify_file(Verification *job, const IbisFile *file);
