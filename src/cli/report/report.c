#include "cli/report/report.h"

#include "cli/interrupt.h"
#include "cli/report/observer.h"
#include "cli/report/page.h"
#include "cli/report/runs.h"
#include "cli/report/sweep_answers.h"
#include "output/listing.h"
#include "sweep/record.h"

static ExitStatus refuse_total_failure(const Journal *journal)
{
    json_t *first = journal_record(journal, 0);
    if (first)
        report_error(&journal->context->diagnostics, NOWHERE, "no point could be run; the first says: %s",
                     record_error(first));
    json_decref(first);
    return EXIT_BAD_INPUT;
}

ExitStatus report_sweeps(Cli *cli, const SweepPlan *plans, size_t count, const ReportOptions *options,
                         const AnswerArguments *answers, Journal *journal)
{
    *journal = (Journal){};
    Review *review = review_create(cli);
    review->overview = options->overview;
    for (const SweepPlan *plan = plans; plan < plans + count; plan++)
        review_add_deck(review, plan, plan->where.file);
    JournalHeader header = {.points = review->points, .shard = 1, .shards = 1, .settings = "report"};
    if (!cli_begin_run(cli))
        return EXIT_BAD_INPUT;
    if (!journal_open(&cli->context, nullptr, header, "", journal))
        return EXIT_RUN_FAILED;
    if (!runs_make(review, options, journal)) {
        report_error(&cli->context.diagnostics, NOWHERE, "the report was %s after %zu of %zu points",
                     was_interrupted() ? "interrupted" : "stopped", journal->count, review->points);
        return EXIT_RUN_FAILED;
    }
    if (journal->failed == journal->count)
        return refuse_total_failure(journal);
    review_conclude(review);
    if (!page_write(review, options->path))
        return output_failure(cli, options->path);
    ExitStatus status = answers ? sweep_answers_give(review, journal, answers, options->path) : EXIT_DONE;
    return journal->failed > 0 ? EXIT_RUN_FAILED : status;
}

struct ReportWatch {
    const char *path;
    Observer observer;
    Review *review;
};

ReportWatch *report_watch(Cli *cli, const SweepPlan *plan, const SignalSource *source,
                          const ReportOptions *options, WaveSinks *sinks)
{
    ReportWatch *watch = NEW(&cli->context.arena, ReportWatch);
    watch->path = options->path;
    watch->review = review_create(cli);
    SourceFile waveforms = {.path = source->path, .text = ""};
    review_add_deck(watch->review, plan, source->netlist ? source->netlist->where.file : &waveforms);
    review_begin_point(watch->review, 1, source->netlist);
    return observer_start(&watch->observer, watch->review, 1, source, options, sinks) ? watch : nullptr;
}

static ExitStatus give_answers(const ReportWatch *watch, const Results *results, AnswerArguments answers)
{
    Cli *cli = watch->review->cli;
    Arena *arena = &cli->context.arena;
    const SignalEyes *eyes = &watch->observer.eyes;
    for (size_t k = 0; !answers.json && k < eyes->count; k++) {
        const Column *column = &eyes->items[k].signal.column;
        fprintf(answers_stream(&answers, watch->path), "eye of %s: %s\n",
                listing_printable(arena, column->name),
                eye_summary(arena, &eyes->items[k].figures, column->unit));
    }
    return answers_give(cli, &answers, watch->path, results, json_pack("{so}", "eyes", eyes_json(eyes)));
}

ExitStatus report_finish(ReportWatch *watch, Results *results, const AnswerArguments *answers)
{
    Review *review = watch->review;
    json_t *digest = observer_finish(&watch->observer, results);
    if (!digest)
        return EXIT_RUN_FAILED;
    review_take(review, 1, digest);
    json_decref(digest);
    review->verdict = results->verdict;
    if (!page_write(review, watch->path))
        return output_failure(review->cli, watch->path);
    return answers ? give_answers(watch, results, *answers) : EXIT_DONE;
}
