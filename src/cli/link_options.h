/* The options of every command that takes a link in place of a deck. */
#pragma once

#include "analysis/study/link/arguments.h"
#include "analysis/study/link/plan.h"
#include "cli/cli.h"

/* Rows for a table of options: the circuit, without its stimulus. */
#define LINK_OPTIONS(arguments)                                                                           \
    {"tx", 0, "FILE:NAME", "the driver: a pin or a model of an IBIS file; in link, * sweeps models",      \
     .value = &(arguments).transmitter},                                                                  \
        {"rx", 0, "FILE:NAME", "the receiver, likewise", .value = &(arguments).receiver},                 \
        {"channel", 0, "PART",                                                                            \
         "z0=50,length=10cm,loss=1dB or FILE.sNp[:PORTS] or FILE:SUBCKT[:PORTS] or FILE.icm:MODEL:PINS; " \
         "may repeat",                                                                                    \
         .list = &(arguments).channels},                                                                  \
        {"rate", 0, "RATE", "bits a second, such as 800M or 1.6G; or a clock's Hz",                       \
         .value = &(arguments).rate},                                                                     \
        {"differential", 0, nullptr, "use two of each model; a pin of a pair implies this",               \
         .flag = &(arguments).is_differential},                                                           \
        {"series", 0, "OHMS[,...]", "a resistor in series at the driver; link sweeps several",            \
         .value = &(arguments).series},                                                                   \
        {"termination", 0, "OHMS[,...][@VOLTS]",                                                          \
         "a resistor at the receiver: to that voltage, or else to ground or across the pair",             \
         .value = &(arguments).termination},                                                              \
    {                                                                                                     \
        "write-deck", 0, "FILE", "save the equivalent deck", .value = &(arguments).deck_path,             \
            .is_output = true                                                                             \
    }

/* Saves a link's deck at `path`, unless that is nullptr. After an error, `failure` is the command's status.
 */
DeckKeeper link_deck_keeper(Cli *cli, const char *path, ExitStatus *failure);

/* Makes the link's deck, saves it likewise, and elaborates it. A sweep is an error. */
Netlist *link_netlist(Cli *cli, const LinkSpec *spec, const char *deck_path, ExitStatus *failure);
