/* ibisim merge */
#include "base/strings.h"
#include "cli/sweep/journal.h"
#include "cli/sweep/record.h"
#include "cli/sweep/table.h"

#include <sys/stat.h>

/* Adds a shard to the first, if they are of one sweep. */
static bool absorb(Journal *all, const Journal *shard)
{
    Diagnostics *diagnostics = &all->context->diagnostics;
    if (shard->header.points != all->header.points || !same(shard->header.settings, all->header.settings))
        return report_error(diagnostics, NOWHERE, "'%s' and '%s' were run with different decks or options",
                            all->path, shard->path);
    const char *name = NULL;
    json_t *hash = NULL;
    json_object_foreach (shard->inputs, name, hash) {
        const json_t *known = json_object_get(all->inputs, name);
        if (known && !json_equal(known, hash))
            return report_error(diagnostics, NOWHERE,
                                "'%s' was run with another '%s' than the shards before it", shard->path,
                                name);
        json_object_set(all->inputs, name, hash);
    }
    return json_array_extend(all->records, shard->records) == 0;
}

/* Drops repeats, and reports points that are missing. */
static bool complete(Journal *all)
{
    size_t points = all->header.points, kept = 0, first_missing = 0;
    bool *is_present = NEW_ARRAY(&all->context->arena, bool, points);
    for (size_t k = 0; k < json_array_size(all->records); k++) {
        json_t *record = json_array_get(all->records, k);
        if (!is_present[record_index(record)])
            json_array_set(all->records, kept++, record);
        is_present[record_index(record)] = true;
    }
    while (json_array_size(all->records) > kept)
        json_array_remove(all->records, json_array_size(all->records) - 1);
    if (kept == points)
        return true;
    while (is_present[first_missing])
        first_missing++;
    report_error(&all->context->diagnostics, NOWHERE, "%zu of the %zu points are missing, from point %zu on",
                 points - kept, points, first_missing + 1);
    return report_remedy(&all->context->diagnostics, "run --shard %zu/%zu again; it resumes where it stopped",
                         first_missing % all->header.shards + 1, all->header.shards);
}

static bool check_apart(Cli *cli, const char *output, const char *shard)
{
    struct stat a, b;
    if (!output || stat(output, &a) != 0 || stat(shard, &b) != 0 || a.st_dev != b.st_dev ||
        a.st_ino != b.st_ino)
        return true;
    return report_error(&cli->context.diagnostics, NOWHERE, "'%s' is an input, and will not be overwritten",
                        output);
}

static ExitStatus merge(Cli *cli)
{
    AnswerArguments answers = {0};
    const char *output = "-";
    const Option options[] = {
        {"output", 'o', "FILE", "the table, as CSV (default: standard output)", .value = &output},
        {"check", 0, NULL, "exit 1 if a check fails, or a measure finds nothing, at any point",
         .flag = &answers.check},
        {"results", 0, "FILE", "also write the table to NAME.csv or NAME.json",
         .value = &answers.results_path},
        {"json", 0, NULL, "print the table as JSON", .flag = &answers.json},
    };
    if (!cli_parse(cli, options, COUNT_OF(options), 1, SIZE_MAX) ||
        !answers_read(cli, &answers, output, &(StudyOptions){0}))
        return EXIT_BAD_INPUT;
    Journal all = {0};
    bool ok = true;
    for (size_t k = 0; ok && k < cli->operands.count; k++) {
        Journal shard = {0};
        const char *path = cli->operands.items[k];
        ok = check_apart(cli, output, path) && check_apart(cli, answers.results_path, path) &&
             journal_read(&cli->context, path, k == 0 ? &all : &shard) && (k == 0 || absorb(&all, &shard));
        journal_close(&shard);
    }
    bool was_written = false;
    ExitStatus status = !ok              ? EXIT_BAD_INPUT
                        : complete(&all) ? sweep_table_give(cli, all.records, output, &answers, &was_written)
                                         : EXIT_RUN_FAILED;
    journal_close(&all);
    return status;
}

const Command merge_command = {"merge", "SHARD...", "Join the shards of a sweep into its table.",
                               "ibisim merge out.csv.shard-* -o out.csv", merge};
