/* This process elaborates each point and fits its models, so that what points share is done once. A child,
 * which inherits all that, then runs the point. So a crash costs one point, and the results do not depend on
 * how many run at once. */
#include "cli/sweep/points.h"

#include "cli/progress.h"
#include "cli/sweep/record.h"
#include "cli/waveform_file.h"

#include <errno.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    pid_t process;  /* 0 when free */
    FILE *channel;  /* where the child leaves its record */
    json_t *record; /* as it was before the run */
} Slot;

typedef struct {
    Cli *cli;
    const PointSettings *settings;
    Journal *journal;
    Slot *slots;
    size_t running, wanted;
    Progress progress;
} Runner;

static bool report_system_failure(Runner *runner)
{
    return report_error(&runner->cli->context.diagnostics, NOWHERE, "cannot start a point of the sweep: %s",
                        strerror(errno));
}

static _Noreturn void run_in_child(Runner *runner, Study *study, Slot *slot)
{
    Context *context = &runner->cli->context;
    const char *folder = runner->settings->waveform_folder;
    OutputFile *file = NULL;
    WaveSink sink = {0};
    if (folder) {
        const char *path =
            arena_format(&study->arena, "%s/point-%zu.csv", folder, record_index(slot->record) + 1);
        file = output_open(context, path);
        sink = waveform_file_sink(&study->arena, study->netlist, file, path);
    }
    Results results = {0};
    if ((!folder || file) && study_run(study, &sink, file != NULL, &results) &&
        (!file || output_commit(file)))
        record_add_results(slot->record, &results);
    else
        output_abandon(file, !cli_interrupted());
    record_add_messages(slot->record, &context->diagnostics);
    bool sent = !cli_interrupted() && json_dumpf(slot->record, slot->channel, JSON_COMPACT) == 0 &&
                fflush(slot->channel) == 0;
    _exit(sent ? EXIT_DONE : EXIT_RUN_FAILED);
}

static bool finish_point(Runner *runner, json_t *record)
{
    Cli *cli = runner->cli;
    record_pass_messages(record, &cli->context.diagnostics);
    if (cli->printed < cli->context.diagnostics.list.count)
        progress_clear(&runner->progress);
    cli_print_diagnostics(cli);
    bool ok = journal_add(runner->journal, record);
    progress_show(&runner->progress,
                  (double)json_array_size(runner->journal->records) / (double)runner->wanted);
    return ok;
}

/* The point has the context's diagnostics to itself, so that its record says the same wherever it runs. */
static bool start_point(Runner *runner, size_t index, Slot *slot)
{
    const SweepPlan *plan = runner->settings->plan;
    Diagnostics *diagnostics = &plan->context->diagnostics, others = *diagnostics;
    *diagnostics = (Diagnostics){0};
    Arena scratch = {0};
    SweepPoint point = sweep_point(&scratch, plan, index);
    slot->record = record_create(plan, &point, index);
    Netlist *netlist = sweep_elaborate(plan, &point);
    if (netlist && point.options.trial > 0)
        record_add_parameters(slot->record, &netlist->drawn);
    Study *study =
        netlist && check_has_analysis(netlist) ? study_create(netlist, &runner->settings->study) : NULL;
    pid_t process = study ? fork() : 0;
    if (study && process == 0)
        run_in_child(runner, study, slot);
    bool ok = process >= 0 || report_system_failure(runner);
    record_add_messages(slot->record, diagnostics);
    study_free(study);
    netlist_free(netlist);
    arena_free(&scratch);
    diagnostics_free(diagnostics);
    *diagnostics = others;
    if (!ok) {
        record_pass_messages(slot->record, diagnostics);
        json_decref(slot->record);
        return false;
    }
    slot->process = process;
    runner->running += process > 0;
    return process > 0 || finish_point(runner, slot->record);
}

static json_t *take_record(Slot *slot, int status)
{
    rewind(slot->channel);
    json_t *record =
        WIFEXITED(status) && WEXITSTATUS(status) == EXIT_DONE ? json_loadf(slot->channel, 0, NULL) : NULL;
    rewind(slot->channel);
    if (!record && !cli_interrupted()) {
        record = json_incref(slot->record);
        json_object_set_new(
            record, "error",
            json_sprintf("its process ended: %s", WIFSIGNALED(status)
                                                      ? strsignal(WTERMSIG(status))
                                                      : "it was interrupted, or out of memory or disk"));
    }
    json_decref(slot->record);
    slot->process = 0;
    return record;
}

static void stop_children(const Runner *runner)
{
    for (size_t k = 0; k < runner->settings->jobs; k++)
        if (runner->slots[k].process > 0)
            kill(runner->slots[k].process, SIGTERM);
}

/* Waits for one child. An interrupt is passed on to them all. */
static bool collect_point(Runner *runner)
{
    if (cli_interrupted())
        stop_children(runner);
    int status = 0;
    pid_t process = wait(&status);
    if (process < 0 && errno != EINTR) {
        runner->running = 0;
        return report_system_failure(runner);
    }
    for (Slot *slot = runner->slots; slot < runner->slots + runner->settings->jobs; slot++) {
        if (slot->process != process)
            continue;
        json_t *record = take_record(slot, status);
        runner->running--;
        return (!record || finish_point(runner, record)) &&
               (ftruncate(fileno(slot->channel), 0) == 0 || report_system_failure(runner));
    }
    return true;
}

static Slot *free_slot(Runner *runner)
{
    Slot *slot = runner->slots;
    while (slot->process > 0)
        slot++;
    slot->channel = slot->channel ? slot->channel : tmpfile();
    return slot->channel || report_system_failure(runner) ? slot : NULL;
}

bool points_run(Cli *cli, const PointSettings *settings, Journal *journal)
{
    const JournalHeader *header = &journal->header;
    Arena *arena = &cli->context.arena;
    Runner runner = {cli,
                     settings,
                     journal,
                     NEW_ARRAY(arena, Slot, settings->jobs),
                     .wanted = (header->points + header->shards - header->shard) / header->shards,
                     .progress = progress_start()};
    bool *is_done = NEW_ARRAY(arena, bool, header->points), ok = true;
    for (size_t k = 0; k < json_array_size(journal->records); k++)
        is_done[record_index(json_array_get(journal->records, k))] = true;
    cli_print_diagnostics(cli);
    cli_catch_interrupts();
    for (size_t index = header->shard - 1; ok && index < header->points; index += header->shards) {
        while (ok && !is_done[index] && runner.running == settings->jobs)
            ok = collect_point(&runner);
        ok &= !cli_interrupted();
        Slot *slot = ok && !is_done[index] ? free_slot(&runner) : NULL;
        ok = ok && (is_done[index] || (slot && start_point(&runner, index, slot)));
    }
    while (runner.running > 0)
        ok &= collect_point(&runner);
    for (size_t k = 0; k < settings->jobs && runner.slots[k].channel; k++)
        fclose(runner.slots[k].channel);
    progress_clear(&runner.progress);
    return ok && !cli_interrupted();
}
