/* ibisim verify */
#include "analysis/study/verify.h"
#include "cli/cli.h"
#include "cli/finding_json.h"
#include "output/json.h"
#include "output/listing.h"

constexpr double USUAL_LIMIT_PERCENT = 2.0;

static bool print_json(const Verification *job)
{
    return json_output(job->context, "-",
                       json_pack("{so so so sI}", "waveforms", replays_json(&job->replays), "ramps",
                                 replays_json(&job->ramps), "iv_curves", replays_json(&job->statics),
                                 "untried", (json_int_t)job->untried));
}

static size_t count_outside(const Replays *replays)
{
    size_t outside = 0;
    FOR_EACH (const Replay, replay, *replays)
        outside += replay->cause != nullptr;
    return outside;
}

static int widest(int width, const char *text)
{
    size_t length = strlen(text);
    return length > (size_t)width && length < 80 ? (int)length : width;
}

static void print_table(const Verification *job, const Replays *replays, const char *noun)
{
    Arena *arena = &job->context->arena;
    int model_width = widest(0, "model"), table_width = widest(0, "table");
    FOR_EACH (const Replay, replay, *replays) {
        model_width = widest(model_width, replay->model);
        table_width = widest(table_width, replay->table);
    }
    if (replays->count == 0)
        return;
    printf("%-*s  corner  %-*s  role        max error  rms error\n", model_width, "model", table_width,
           "table");
    FOR_EACH (const Replay, replay, *replays)
        printf("%-*s  %-6s  %-*s  %-10s  %8.2f%%  %8.2f%%%s\n", model_width,
               listing_printable(arena, replay->model), corner_name(replay->corner), table_width,
               listing_printable(arena, replay->table),
               replay->used_for_extraction ? "extraction"
               : replay->is_external       ? "external"
               : replay->is_golden         ? "golden"
                                           : "check",
               100.0 * replay->max_error, 100.0 * replay->rms_error, replay->cause ? "  outside" : "");
    printf("%zu of %zu %s are within %g%% of their swing at every row\n",
           replays->count - count_outside(replays), replays->count, noun, 100.0 * job->limit);
}

static bool is_empty(const Verification *job)
{
    return job->replays.count + job->ramps.count + job->statics.count == 0;
}

/* A limit holds only if it was tried, and on every driver. */
static ExitStatus judge_limit(const Verification *job)
{
    if (is_empty(job) || job->untried > 0) {
        report_error(&job->context->diagnostics, NOWHERE,
                     "--limit has not held, since it could not be tried on %s",
                     is_empty(job) ? "any waveform" : "every driver");
        return EXIT_CHECK_FAILED;
    }
    return count_outside(&job->replays) + count_outside(&job->ramps) + count_outside(&job->statics) > 0
               ? EXIT_CHECK_FAILED
               : EXIT_DONE;
}

static ExitStatus verify(Cli *cli)
{
    Context *context = &cli->context;
    Verification job = {context};
    const char *limit = nullptr;
    double percent = USUAL_LIMIT_PERCENT;
    bool wants_json = false;
    const Option options[] = {
        {"model", 0, "NAME", "replay only this model", .value = &job.model},
        {"limit", 0, "PERCENT", "fail if an error is above this share of the swing (default: warn above 2)",
         .value = &limit},
        {"json", 0, nullptr, "print the errors as JSON", .flag = &wants_json},
    };
    if (!cli_parse(cli, options, COUNT_OF(options), 1, 1) || !cli_positive(cli, "limit", limit, &percent))
        return EXIT_BAD_INPUT;
    job.limit = percent / 100.0;
    const SourceFile *source = source_read(context, cli->operands.items[0], NOWHERE);
    const IbisFile *file = source ? ibis_file_open(context, source) : nullptr;
    if (!file)
        return EXIT_BAD_INPUT;
    bool ok = verify_file(&job, file);
    cli_print_diagnostics(cli);
    if (wants_json && !print_json(&job))
        return EXIT_RUN_FAILED;
    if (!wants_json) {
        print_table(&job, &job.replays, "waveforms");
        print_table(&job, &job.ramps, "ramps");
        print_table(&job, &job.statics, "I-V curves");
    }
    if (!wants_json && ok && is_empty(&job))
        printf("there are no waveforms to replay\n");
    return !ok ? EXIT_BAD_INPUT : limit ? judge_limit(&job) : EXIT_DONE;
}

const Command verify_command = {"verify", "FILE.ibs",
                                "Replay each model against its own V-T tables, [Ramp] and golden waveforms.",
                                "ibisim verify examples/models/demo.ibs", verify};
