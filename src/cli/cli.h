/* What all the commands share. */
#pragma once

#include "base/option_value.h"
#include "cli/exit_status.h"
#include "output/destination.h"

#include <stdio.h>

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
    Table value_names;  /* option -> what its help calls the value */
    size_t printed;     /* diagnostics so far */
    Texts outputs;      /* the files that it is going to write */
    ExitStatus refusal; /* once one of those is refused, the program's status, whatever the command returns */
};

/* An option has one of `flag`, `value`, and `list` for one that may repeat. */
typedef struct {
    const char *name;
    char letter;
    const char *value_name, *help;
    bool *flag;
    const char **value;
    Texts *list;
    bool is_output;    /* the value names a file to write */
    bool makes_folder; /* the value names a folder to make, in which outputs may lie */
} Option;

/* Reads the options and cli->operands, of which there must be from `least` to `most`. Returns false after a
 * usage error, or if an output cannot be written. For --help it prints the help and exits. */
bool cli_parse(Cli *cli, const Option *options, size_t option_count, size_t least, size_t most);

/* As option_value(), of the kind that the option's help names: TIME, OHMS, VOLTS, LEVEL and so on. */
bool cli_number(Cli *cli, const char *option, const char *text, double *value);
/* Likewise, as option_positive(). */
bool cli_positive(Cli *cli, const char *option, const char *text, double *value);

/* The value of --jobs, or without one the number of cores that this process may use. */
bool cli_jobs(Cli *cli, const char *text, size_t *jobs);

/* Its row in a table of options. */
#define JOBS_OPTION(text)                                                                               \
    {"jobs", 'j', "N", "threads of one run, or points of a sweep at once (default: one for each core)", \
     .value = &(text)}

/* Prints the diagnostics that have come since the last call. main() does so at the end. */
void cli_print_diagnostics(Cli *cli);

/* If no option has set `path`, names it after the first operand, in the current folder, and checks it. */
bool cli_default_output(Cli *cli, const char *extension, const char **path);

/* Refuses an output that cannot be written or is among the files read so far, before any work is lost. */
bool cli_check_outputs(Cli *cli);

/* Refuses a path that is given twice, and standard output for any but the first. Any may be nullptr. */
bool cli_check_apart(Cli *cli, const char *const *paths, size_t count);

/* Just before a long run, whose inputs have all been read: checks the outputs against those, prints what
 * there is to say, and gives interrupts their grace. */
bool cli_begin_run(Cli *cli);

/* The status for an output that could not be written. */
ExitStatus output_failure(const Cli *cli, const char *path);
