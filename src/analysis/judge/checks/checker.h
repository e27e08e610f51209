/* The checks at all the receivers and drivers of a netlist. */
#pragma once

#include "analysis/judge/checks/limits.h"
#include "analysis/judge/checks/options.h"
#include "analysis/judge/checks/turns.h"
#include "analysis/judge/eye/figures.h"
#include "base/wave_sink.h"

typedef struct Checker Checker;

/* Finds the receivers and their drivers, and adds the signals that they need to the netlist. nullptr after an
 * error in the deck's limits. */
Checker *checker_create(Arena *arena, Netlist *netlist, const CheckOptions *options);

/* Simulates each driver whose flights are wanted into its test load. */
void checker_time_flights(Checker *checker);

/* A signal as the input of a receiver, at its pin or its pad. */
typedef struct {
    const ReceiverLimits *limits; /* nullptr if it is none's */
    const char *pin_signal;       /* or nullptr */
    size_t signal;      /* the same, unless a supply moves the thresholds: then less their movement */
    const Turns *turns; /* which grow as the checker takes its rows; nullptr if no driver takes turns */
} ReceiverInput;

ReceiverInput checker_input_at(const Checker *checker, size_t index);

/* For each node, its net, as in nets.h. nullptr without a buffer or a transient. */
const uint32_t *checker_nets(const Checker *checker);

WaveSink checker_sink(Checker *checker);

/* Before the run, or after it. */
void checker_report(Checker *checker, Results *results);

/* After the report of a run. nullptr if that receiver has none. */
const EyeFigures *checker_eye(const Checker *checker, size_t receiver);
