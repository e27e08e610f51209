/* The options of every command that takes a link in place of a deck. */
#pragma once

#include "analysis/study/link/link.h"
#include "cli/cli.h"

typedef struct {
    const char *transmitter, *receiver, *rate, *series, *termination, *deck_path;
    Texts channels;
    bool is_differential;
    const char *pattern, *bits, *vdiff, *corner; /* for a command to give options of its own, or not */
} LinkArguments;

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

bool link_options_read(Cli *cli, const LinkArguments *arguments, LinkSpec *spec);

/* Makes the link's deck, and saves it if `deck_path` is not nullptr. After an error, returns nullptr with the
 * command's status in `failure`. */
const SourceFile *link_source(Cli *cli, const LinkSpec *spec, const char *deck_path, ExitStatus *failure);

/* The same, and elaborates it. A sweep is an error. */
Netlist *link_netlist(Cli *cli, const LinkSpec *spec, const char *deck_path, ExitStatus *failure);
