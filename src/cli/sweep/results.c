#include "cli/sweep/results.h"

#include "base/strings.h"
#include "cli/sweep/net_results.h"
#include "cli/sweep/ranking_text.h"
#include "jobs/sweep/table_files.h"
#include "sweep/ranking.h"

#include <string.h>

/* "point 3 (corner=min, length=0.2)" */
static const char *point_name(Arena *arena, const Records *records, size_t point)
{
    enum { MOST_NAMED = 8 };
    json_t *record = records_brief(records, point - 1);
    const char *text = arena_format(arena, "point %zu", point), *name = nullptr;
    const json_t *value = nullptr;
    size_t count = 0;
    json_object_foreach (json_object_get(record, "parameters"), name, value)
        if (count++ < MOST_NAMED)
            text = arena_format(arena, "%s%s%s=%s", text, count == 1 ? " (" : ", ", name,
                                sweep_cell_text(arena, value));
    json_decref(record);
    return arena_join(arena, text, count > MOST_NAMED ? ", ...)" : count ? ")" : "");
}

/* "0.5 at point 1 (r=1000)" */
static const char *extreme_text(Arena *arena, const Records *records, Extreme extreme)
{
    return arena_format(arena, "%s at %s", sweep_number_text(arena, extreme.value),
                        point_name(arena, records, extreme.point));
}

static void print_extremes(const Records *records, ColumnGroup group, const TableEntry *entry, FILE *to)
{
    Arena scratch = {};
    const SweepColumn *column = entry->value;
    if (column->is_margin)
        fprintf(to, "%s: least margin %s\n", entry->key, extreme_text(&scratch, records, column->least));
    else if (column->least.point)
        fprintf(to, "%s: least %s; greatest %s\n", entry->key, extreme_text(&scratch, records, column->least),
                extreme_text(&scratch, records, column->greatest));
    else if (group == GROUP_MEASURES)
        fprintf(to, "%s: found nothing at any point\n", entry->key);
    arena_free(&scratch);
}

/* For each kind of check that has a limit, the column with the least margin. */
static Table worst_of_each_check(Arena *arena, const Table *columns)
{
    Table worst = {};
    FOR_EACH (const TableEntry, entry, columns->entries) {
        const SweepColumn *column = entry->value;
        const char *colon = strrchr(entry->key, ':'), *check = colon ? colon + 1 : entry->key;
        const TableEntry *known = table_get(&worst, check);
        const SweepColumn *other = known ? known->value : nullptr;
        if (column->is_margin && (!other || column->least.value < other->least.value))
            table_put(arena, &worst, check, entry);
    }
    return worst;
}

/* A bus has hundreds of columns, which would bury its measures. */
static void print_columns(Arena *arena, const SweepTable *table, FILE *to)
{
    enum { MOST_LISTED = 48 }; /* the checks of two receivers */
    const Table *checks = &table->columns[GROUP_CHECKS];
    FOR_EACH (const TableEntry, column, table->columns[GROUP_MEASURES].entries)
        print_extremes(&table->records, GROUP_MEASURES, column, to);
    if (checks->entries.count <= MOST_LISTED) {
        FOR_EACH (const TableEntry, column, checks->entries)
            print_extremes(&table->records, GROUP_CHECKS, column, to);
        return;
    }
    Table worst = worst_of_each_check(arena, checks);
    fprintf(to, "the worst of each check that has a limit; the table has all %zu:\n", checks->entries.count);
    FOR_EACH (const TableEntry, check, worst.entries)
        print_extremes(&table->records, GROUP_CHECKS, check->value, to);
}

static void print_summary(Arena *arena, const SweepTable *table, bool with_extremes, bool in_full, FILE *to)
{
    const Records *records = &table->records;
    if (with_extremes)
        print_columns(arena, table, to);
    fprintf(to, "%zu points: %zu could not be run", records->count, records->failed);
    if (table->worst)
        fprintf(to, ", %zu failed a check\nworst case: %s", table->rejected,
                point_name(arena, records, table->worst));
    fputc('\n', to);
    if (table->worst)
        fputs(verdict_text(arena, &table->verdict, in_full), to);
}

static bool write_files(const SweepTable *table, const json_t *choices, const char *path,
                        const AnswerArguments *answers)
{
    const char *copy = answers->results_path;
    return (!path || sweep_table_write_csv(table, path)) &&
           (!copy || (ends_any_case(copy, ".json") ? sweep_table_write_json(table, choices, copy)
                                                   : sweep_table_write_csv(table, copy))) &&
           (!answers->json || sweep_table_write_json(table, choices, "-"));
}

ExitStatus sweep_results_give(Cli *cli, const Journal *journal, const char *path,
                              const AnswerArguments *answers, bool *was_written)
{
    SweepTable table;
    const Records records = journal_records(journal);
    if (!sweep_check_any_ran(&records))
        return EXIT_BAD_INPUT;
    if (journal_is_of_nets(journal))
        return net_results_give(cli, journal, path, answers, was_written);
    Ranking ranking;
    json_t *choices = sweep_table_gather(&records, &table) && ranking_gather(&records, &ranking)
                          ? ranking_json(&records, &ranking)
                          : nullptr;
    if (!choices)
        return EXIT_RUN_FAILED;
    sweep_table_warn_if_empty(&table);
    if (table.judged_as_before > 0)
        report_warning(
            &cli->context.diagnostics, NOWHERE,
            "%zu points are from the journal of an earlier release, which had fewer checks; run the "
            "sweep again to judge them all alike",
            table.judged_as_before);
    *was_written = write_files(&table, choices, path, answers);
    cli_print_diagnostics(cli);
    /* A link's many columns would bury its ranking. */
    print_summary(&cli->context.arena, &table, !answers->in_full || ranking.count == 0,
                  answers->check || answers->in_full, answers_stream(answers, path));
    ranking_print(&cli->context.arena, choices, answers_stream(answers, path));
    json_decref(choices);
    if (!*was_written || journal->failed > 0)
        return EXIT_RUN_FAILED;
    return answers->check && table.rejected > 0 ? EXIT_CHECK_FAILED : EXIT_DONE;
}
