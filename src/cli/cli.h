/* What all the commands share. */
#pragma once

#include "base/context.h"
#include "base/wave_sink.h"

#include <stdio.h>

typedef enum { EXIT_DONE, EXIT_CHECK_FAILED, EXIT_BAD_INPUT, EXIT_RUN_FAILED } ExitStatus;

typedef struct Cli Cli;

typedef struct {
    const char *name;
    const char *operands; /* for the usage line */
    const char *summary;  /* one line */
    const char *example;
    ExitStatus (*run)(Cli *cli);
} Command;

struct Cli {
    Context context;
    const Command *command;
    int argc; /* the command's name is argv[0] */
    char **argv;
    Texts operands;
    size_t printed; /* diagnostics so far */
};

/* An option has one of `flag`, `value`, and `list` for one that may repeat. */
typedef struct {
    const char *name;
    char letter;
    const char *value_name, *help;
    bool *flag;
    const char **value;
    Texts *list;
} Option;

/* Reads the options and cli->operands, of which there must be from `least` to `most`. Returns false after a
 * usage error. For --help it prints the help and exits. */
bool cli_parse(Cli *cli, const Option *options, size_t option_count, size_t least, size_t most);

/* Reads an option's value as a number with an optional scale factor, if it was given. */
bool cli_number(Cli *cli, const char *option, const char *text, double *value);

/* The same for a whole number from 1 to `most`. */
bool cli_count(Cli *cli, const char *option, const char *text, size_t most, size_t *count);

/* The value of --jobs, or without one the number of cores that this process may use. */
bool cli_jobs(Cli *cli, const char *text, size_t *jobs);

/* Prints the diagnostics that have come since the last call. main() does so at the end. */
void cli_print_diagnostics(Cli *cli);

/* After the first call, Ctrl-C and SIGTERM no longer end the process but make cli_interrupted() true. */
void cli_catch_interrupts(void);
bool cli_interrupted(void);

/* A sink that stops the run at an interrupt. */
WaveSink cli_interrupt_sink(Cli *cli);

/* `path` may be NULL, for an output that was not asked for. */
bool is_standard_output(const char *path);

/* The status for an output that could not be written. */
ExitStatus output_failure(const Cli *cli, const char *path);
