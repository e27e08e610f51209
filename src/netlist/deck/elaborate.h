/* Turns a parsed deck into a flat netlist. */
#pragma once

#include "netlist/flat/buffer.h"
#include "parse/deck/deck.h"

/* A value for a top-level parameter, in place of the deck's. */
typedef struct {
    const char *name;
    const char *value; /* an expression, or nullptr for `number`, which needs no .param of that name */
    double number;
    const Token *text; /* if not nullptr, a string in place of `number` */
} Override;

/* A zeroed DeckOptions takes the deck as it is. */
typedef struct {
    ARRAY(Override) overrides;
    ARRAY(struct SweepAxis) axes; /* to sweep after the deck's own, each of one parameter */
    bool sets_speed;              /* of every buffer, whatever its typ= says */
    Speed speed;
    bool sweeps_corners;   /* typ, min and max in turn */
    uint64_t seed, trial;  /* of Monte Carlo; trial 0 takes the nominal values */
    bool is_library;       /* check every subcircuit and model, used or not */
    Texts probes;          /* if there are any, the columns, in place of the deck's */
    AnalysisKind analysis; /* .ac or .dc, to be the main one if the deck has it */
    const double *celsius; /* if not nullptr, the temperature, whatever the deck says */
} DeckOptions;

/* Returns a finished netlist, or nullptr after errors. `options` may be nullptr. */
Netlist *netlist_from_deck(Context *context, const Subcircuit *deck, Location where,
                           const DeckOptions *options);

/* Parses and elaborates a deck, or the first point of its sweep. `file` may be nullptr, if reading it failed.
 */
Netlist *netlist_from_source(Context *context, const SourceFile *file, const DeckOptions *options);
