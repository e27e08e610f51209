/* One thread's job in a relay: a stretch, or one for each lane, each run from a guess. */
#pragma once

#include "base/crew.h"
#include "solver/convoy.h"
#include "solver/outlet.h"
#include "solver/relay_plan.h"
#include "solver/seam.h"

/* One build of the circuit. */
typedef struct {
    Arena arena;
    Stepper *stepper;
    Batch batch;
    SolverStatistics counts;
    Diagnostics messages;
    Trail tail; /* as far as it has gone on into the next stretch */
} Runner;

typedef struct {
    Runner *runner;
    uint64_t begin;
    Reel reel;
    Trail head;
    size_t *rows_by; /* [check]: how many rows were made by then */
} Stretch;

/* What all the legs share. */
typedef struct {
    RelayPlan plan;
    Gauge gauge;
    Swings swings; /* the run's, when the relay began */
    Crew *crew;
    atomic_bool is_called_off;
} Course;

typedef struct {
    Job job;
    const Course *course;
    Arena arena;
    Convoy *convoy; /* or nullptr */
    Batch batch;    /* the convoy's */
    Stretch stretches[LANE_COUNT];
    uint64_t length; /* of each */
    bool failed;
} Leg;

/* It stays where it is, and lives in its own arena. */
void leg_init(Leg *leg, const Course *course);

/* Hands it out as the leg of that number. runners: [lane]. */
void leg_launch(Leg *leg, size_t number, Runner *const *runners);
