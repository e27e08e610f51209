/* The readers of statements, but for those whose file has a header of its own. elaborate.c has the table that
 * calls them. */
#pragma once

#include "netlist/deck/fields.h"

/* lumped.c */
bool read_passive(Fields *fields); /* R, L and C */
bool read_mutual(Fields *fields);
bool read_connect(Fields *fields);

/* controlled.c */
bool read_voltage_controlled(Fields *fields);    /* E and G */
bool read_current_controlled(Fields *fields);    /* F and H */
bool read_behavioural_or_buffer(Fields *fields); /* B */

/* sources.c */
bool read_source(Fields *fields);       /* V and I */
bool read_port_or_line(Fields *fields); /* P: a port, or in other dialects a coupled line */

/* diode.c */
bool read_diode(Fields *fields);

/* lines.c */
bool read_ideal_line(Fields *fields);
bool read_coupled_line(Fields *fields);

/* spice_lines.c */
bool read_spice_line(Fields *fields); /* O, Y and P */

/* s_element.c */
bool read_network(Fields *fields);

/* b_element.c */
bool read_buffer(Fields *fields);

/* instances.c */
bool read_instance(Fields *fields);

/* Refuses, before anything is built, a hierarchy that calls itself or would expand beyond the limits. */
bool check_hierarchy(Elaboration *job, const Subcircuit *deck);

/* The same for a scope of a library that no X element made. */
bool check_expansion(Scope *scope);

/* part_statements.c and board_statement.c: they only list their parts, for parts_expand(). */
bool read_component(Fields *fields); /* .ibis */
bool read_package(Fields *fields);   /* .pkg */
bool read_board(Fields *fields);     /* .ebd */
bool read_layout(Fields *fields);    /* .board */

/* icm_statement.c: belongs in PASS_LINK, since what it builds depends on how the deck uses the pins. */
bool read_connector(Fields *fields);

/* pairs.c */
bool read_differential_pair(Fields *fields);

/* measures.c */
bool read_measure(Fields *fields);

/* timing.c */
bool read_timing(Fields *fields);

/* rules.c */
bool read_limits(Fields *fields);
bool read_check(Fields *fields);
bool read_judge(Fields *fields);
bool read_fail(Fields *fields);

/* controls.c */
bool read_transient(Fields *fields);
bool read_operating_point(Fields *fields);
bool read_options(Fields *fields);
bool read_globals(Fields *fields);
bool read_temperature(Fields *fields);
bool read_ignored_command(Fields *fields);

/* probes.c */
bool read_probes(Fields *fields);
bool read_initial_conditions(Fields *fields);

/* Turns to the analysis that job->options asks for. Makes the columns from its probes, if there are any:
 * signals, labels of probes, or bare nodes. */
bool replace_probes(Elaboration *job);

/* elaborate.c: reads the statements of a scope whose parameters and ports are set. */
bool elaborate_scope(Scope *scope);

/* elaborate.c: reads the statements that elaborate_scope() left for a later pass. */
bool read_pending(Elaboration *job, Pass pass);

/* elaborate.c: gives the top scope the values in job->options. */
bool apply_overrides(Elaboration *job);
