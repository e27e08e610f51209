/* The operators of a program: those with a memory of their input, and those of events. */
#pragma once

#include "devices/hdl/state.h"

/* operators.c */
void operator_run(Machine *machine, size_t place);

/* The error of a step, before it is solved and after. */
double operator_look_ahead(const Machine *machine, size_t place, const Step *step);
double operator_review(const Machine *machine, size_t place, const Step *step);

/* Gives signals the values that are due. Returns whether any changed. */
bool signals_update(Machine *machine);

/* dynamic.c */
void dynamic_run(Machine *machine, const HdlOperator *operator, Memory * memory);
double dynamic_look_ahead(const HdlOperator *operator, const Memory * memory, const Step *step);
double dynamic_review(const Machine *machine, const HdlOperator *operator, const Memory * memory,
                      const Step *step);

/* Whether it needs an unknown for its output. */
bool dynamic_needs_unknown(const HdlOperator *operator, AnalysisKind analysis);

/* Adds what its equation has at s beyond what it has at rest. terminals: [width]. */
void dynamic_respond(const Machine *machine, size_t place, const Variable *terminals, double complex s,
                     ComplexStamps *stamps);

void track_add(Arena *arena, Track *track, Point point);

/* derivative.c */
void derivative_rest(Memory *memory, Point input);
void derivative_step(Machine *machine, const HdlOperator *operator, Memory * memory);
