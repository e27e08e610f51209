/* `ibisim run`, `link` and `board` for more than one point. */
#pragma once

#include "cli/answers.h"
#include "netlist/deck/sweep.h"

typedef struct {
    const char *jobs, *waveforms, *shard, *tasks;
    bool slurm;
    bool is_fleeting; /* the deck is no file, so a journal could not tell whether it has changed */
    bool is_of_nets;  /* its points are the runs of a board: see jobs/sweep/net_ranking.h */
} SweepArguments;

/* clang-format off */
/* Two rows for a table of options. */
#define POINT_OPTIONS(arguments)                                                                        \
    JOBS_OPTION((arguments).jobs),                                                                      \
    {"waveforms", 0, "FOLDER", "sweeps: also write each point's waveforms there",                       \
     .value = &(arguments).waveforms, .makes_folder = true}

/* Those, and three more for clusters. */
#define SWEEP_OPTIONS(arguments)                                                                        \
    POINT_OPTIONS(arguments),                                                                           \
    {"shard", 0, "I/N", "sweeps: run only the I-th of N shares, for `ibisim merge`",                    \
     .value = &(arguments).shard},                                                                      \
    {"slurm", 0, nullptr, "sweeps: submit a Slurm job array, and a merge after it",                     \
     .flag = &(arguments).slurm},                                                                       \
    {"tasks", 0, "N", "sweeps: the size of that array (default: 32)", .value = &(arguments).tasks}
/* clang-format on */

static inline bool sweep_is_asked_for(const SweepArguments *arguments)
{
    return arguments->waveforms || arguments->shard || arguments->slurm || arguments->tasks;
}

/* Refuses a name that promises waveforms. `output` may be nullptr. */
bool sweep_check_table_path(Cli *cli, const char *output);

/* `output` is where the table goes. A fleeting sweep may have none. */
ExitStatus sweep_run(Cli *cli, const SweepPlan *plan, const SweepArguments *arguments,
                     const AnswerArguments *answers, StudyOptions study, const char *output);
