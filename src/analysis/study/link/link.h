/* A driver, a channel and a receiver, described in a few words, as a deck. */
#pragma once

#include "netlist/flat/buffer.h"

/* The texts are as `ibisim link` takes them. What is left zero has its default. */
typedef struct {
    const char *transmitter, *receiver; /* FILE:PIN or FILE:MODEL. A model's name may hold * */
    Texts channels;                     /* from the driver to the receiver */
    double rate;                        /* bits a second */
    const char *pattern;                /* prbs7 and the like, clock, step, or the bits themselves */
    double bits;
    bool is_differential; /* even if no end is a pin of a pair */
    double vdiff;         /* of a pair of receivers that are given as a model */
    Numbers series;       /* ohms at the driver. Several are swept */
    Numbers termination;  /* ohms at the receiver: to ground, or across a pair, unless they have voltages */
    Numbers termination_volts; /* none, or one for each */
    Speed speed;
    bool sweeps_corners;
    bool is_single;   /* the caller cannot run a sweep, so asking for one is an error */
    Texts limits;     /* of the receivers, each CHECK=value as a deck has it */
    bool is_balanced; /* the deck has .option balance */
} LinkSpec;

/* Reads the files, and writes the deck for a file at `path`, from which its own paths will start. It is not
 * decoded, so that the names of files in it keep their bytes. nullptr after an error.
 *
 * The ends are the nodes tx and rx, or txp, txn, rxp and rxn. An end that is given as a model is the element
 * btx or brx, or btxp and so on; one given as a pin belongs to the component utx or urx. */
const SourceFile *link_deck(Context *context, const LinkSpec *spec, const char *path);

/* Of such a deck's netlist: whether it should start balanced, since its pattern goes on and no direct current
 * passes from the driver to the receiver. */
bool link_needs_balance(const LinkSpec *spec, const Netlist *netlist);

/* Whether the pattern, which may be nullptr, changes at every bit. */
bool link_is_clock(const char *pattern);

/* Whether the pattern has both levels. */
bool link_sends_edges(const LinkSpec *spec);
