#include "cli/report/sweep_answers.h"

#include "cli/report/overview.h"
#include "jobs/sweep/table_files.h"
#include "output/listing.h"

static int write_bytes(const char *bytes, size_t length, void *file)
{
    return output_write(file, bytes, length) ? 0 : -1;
}

/* The members that one run has are those of the worst point, but for the verdict. The points are written one
 * at a time, each on a line. */
static bool write_json(const Review *review, const Journal *journal, const char *path)
{
    OutputFile *file = output_open(&review->cli->context, path);
    if (!file)
        return false;
    const Topic *worst = review_topics(review, 1U << TOPIC_RUN, true).items[0];
    json_t *head = json_copy(json_object_get(worst->content, "answers"));
    json_object_set_new(head, "passed", json_boolean(review->verdict.outcome != VERDICT_FAIL));
    json_object_set_new(head, "verdict", verdict_json(&review->verdict));
    json_object_set_new(head, "worst_point", json_integer((json_int_t)worst->worst.point));
    constexpr size_t format = JSON_INDENT(2) | JSON_REAL_PRECISION(10) | JSON_EMBED;
    size_t length = json_dumpb(head, nullptr, 0, format);
    char *members = NEW_ARRAY(review->arena, char, length + 1);
    json_dumpb(head, members, length, format);
    json_decref(head);
    output_write(file, "{", 1);
    output_write(file, members, length - 1); /* without the last line's end */
    output_printf(file, ",\n  \"points\": [");
    for (size_t k = 0; k < journal->count; k++) {
        json_t *record = journal_record(journal, k);
        if (!record) {
            output_abandon(file, false);
            return false;
        }
        output_printf(file, "%s\n    ", k > 0 ? "," : "");
        json_dump_callback(record, write_bytes, file, JSON_REAL_PRECISION(10));
        json_decref(record);
    }
    output_printf(file, "\n  ]\n}\n");
    return output_commit(file);
}

static bool write_results(const Review *review, const Journal *journal, const char *path)
{
    SweepTable table;
    if (ends_any_case(path, ".json"))
        return write_json(review, journal, path);
    const Records records = journal_records(journal);
    return sweep_table_gather(&records, &table) && sweep_table_write_csv(&table, path);
}

static void print_summary(const Review *review, bool in_full, FILE *to)
{
    static const char *const grades[] = {[GRADE_FAIL] = "FAIL", "", "pass", ""};
    static const char *const outcomes[] = {[VERDICT_NONE] = "none", "PASS", "FAIL"};
    Arena *arena = review->arena;
    Topics topics = overview_topics(review);
    FOR_EACH (const Topic *, topic, topics) {
        const Mark *mark = &(*topic)->worst;
        if (mark->grade != GRADE_FAIL && !(in_full && mark->grade == GRADE_PASS))
            continue;
        const char *line =
            arena_format(arena, "%s%s%s%s%s, at %s", topic_name(review, *topic), mark->check ? ": " : "",
                         mark->check ? mark->check : "", *mark->margin ? ", margin " : "", mark->margin,
                         review_point_name(review, mark->point));
        fprintf(to, "%s  %s\n", grades[mark->grade], listing_printable(arena, line));
    }
    FOR_EACH (const char *const, text, review->verdict.unjudged)
        fprintf(to, "not judged: %s\n", listing_printable(arena, *text));
    fprintf(to, "verdict: %s, %s\n", outcomes[review->verdict.outcome], review->verdict.summary);
}

ExitStatus sweep_answers_give(const Review *review, const Journal *journal, const AnswerArguments *answers,
                              const char *page_path)
{
    Cli *cli = review->cli;
    if (answers->check && review->verdict.judged == 0)
        report_warning(&cli->context.diagnostics, NOWHERE,
                       "--check has nothing to judge: no limit applied at any point");
    cli_print_diagnostics(cli);
    if (!answers->json)
        print_summary(review, answers->check, answers_stream(answers, page_path));
    else if (!write_json(review, journal, "-"))
        return EXIT_RUN_FAILED;
    if (answers->results_path && !write_results(review, journal, answers->results_path))
        return output_failure(cli, answers->results_path);
    return answers->check && review->verdict.outcome == VERDICT_FAIL ? EXIT_CHECK_FAILED : EXIT_DONE;
}
