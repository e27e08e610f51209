#include "cli/sweep/table.h"

#include "base/strings.h"
#include "cli/sweep/record.h"
#include "output/csv.h"
#include "output/decimal.h"
#include "output/json.h"

#include <math.h>

enum { PARAMETERS, MEASURES, CHECKS, GROUPS };
static const char *const GROUP_NAMES[] = {"parameters", "measures", "checks"};

typedef struct {
    Arena *arena;
    const json_t **rows;            /* in the order of the points */
    size_t count, failed, rejected; /* points that did not run, and that ran but failed a check */
    Table columns[GROUPS];          /* every name that any point has */
    const json_t *worst;            /* or NULL if nothing is judged */
} SweepTable;

static const json_t *member(const json_t *row, size_t group, const char *name)
{
    return json_object_get(json_object_get(row, GROUP_NAMES[group]), name);
}

static bool check_has(const json_t *check, const char *field, const char *text)
{
    const char *value = json_string_value(json_object_get(check, field));
    return value && same(value, text);
}

/* A check stands in the table as its margin, or as its value where the model sets no limit. */
static const json_t *cell(const json_t *row, size_t group, const char *name)
{
    const json_t *value = member(row, group, name);
    return group == CHECKS
               ? json_object_get(value, check_has(value, "status", "measured") ? "value" : "margin")
               : value;
}

static const char *cell_text(Arena *arena, const json_t *value)
{
    char text[DECIMAL_ROOM];
    if (json_is_integer(value))
        return arena_format(arena, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    if (!json_is_real(value))
        return json_is_string(value) ? json_string_value(value) : "";
    double number = json_real_value(value);
    return fabs(number) >= 1.0 && fabs(number) < 1e8
               ? arena_format(arena, "%.8g", number)
               : arena_text(arena, text, (size_t)(decimal_8(text, number) - text));
}

/* How badly a point does: by its failed checks, and among equals by its least voltage margin. */
typedef struct {
    size_t judged, failed;
    double margin;
} Standing;

static Standing standing_of(const json_t *row)
{
    Standing standing = {0, 0, INFINITY};
    const char *name = NULL;
    const json_t *check = NULL;
    json_object_foreach (json_object_get(row, "checks"), name, check) {
        standing.failed += check_has(check, "status", "fail");
        standing.judged += check_has(check, "status", "fail") || check_has(check, "status", "pass");
        if (check_has(check, "unit", "V") && json_is_real(json_object_get(check, "margin")))
            standing.margin = fmin(standing.margin, json_real_value(json_object_get(check, "margin")));
    }
    return standing;
}

static SweepTable gather(Arena *arena, const json_t *records)
{
    SweepTable table = {arena, NEW_ARRAY(arena, const json_t *, json_array_size(records)),
                        .count = json_array_size(records)};
    for (size_t k = 0; k < table.count; k++)
        table.rows[record_index(json_array_get(records, k))] = json_array_get(records, k);
    Standing worst = {0};
    for (size_t k = 0; k < table.count; k++) {
        const char *name = NULL;
        const json_t *row = table.rows[k], *value = NULL;
        for (size_t group = 0; group < GROUPS; group++)
            json_object_foreach (json_object_get(row, GROUP_NAMES[group]), name, value)
                table_put(arena, &table.columns[group], name, value);
        Standing standing = standing_of(row);
        table.failed += record_error(row) != NULL;
        table.rejected += standing.failed > 0;
        if (standing.judged > 0 && (!table.worst || standing.failed > worst.failed ||
                                    (standing.failed == worst.failed && standing.margin < worst.margin))) {
            worst = standing;
            table.worst = row;
        }
    }
    return table;
}

static void write_field(OutputFile *file, const char *text, bool is_number)
{
    output_write(file, ",", 1);
    if (is_number)
        output_write(file, text, strlen(text));
    else
        csv_write_text(file, text);
}

static void write_row(const SweepTable *table, OutputFile *file, const json_t *row)
{
    Arena scratch = {0};
    Standing standing = standing_of(row);
    output_printf(file, "%zu", record_index(row) + 1);
    for (size_t group = 0; group < GROUPS; group++)
        FOR_EACH (const TableEntry, column, table->columns[group].entries) {
            const json_t *value = cell(row, group, column->key);
            write_field(file, cell_text(&scratch, value), json_is_number(value));
        }
    write_field(file,
                record_error(row) ? "error"
                : standing.failed ? "fail"
                : standing.judged ? "pass"
                                  : "done",
                false);
    write_field(file, row == table->worst ? "yes" : "", false);
    write_field(file, record_error(row) ? record_error(row) : "", false);
    output_write(file, "\n", 1);
    arena_free(&scratch);
}

static bool write_csv(Context *context, const SweepTable *table, const char *path)
{
    OutputFile *file = output_open(context, path);
    if (!file)
        return false;
    output_printf(file, "point");
    for (size_t group = 0; group < GROUPS; group++)
        FOR_EACH (const TableEntry, column, table->columns[group].entries)
            write_field(file, column->key, false);
    output_printf(file, ",status,worst,error\n");
    for (size_t k = 0; k < table->count; k++)
        write_row(table, file, table->rows[k]);
    return output_commit(file);
}

/* "point 3 (corner=min, length=0.2)" */
static const char *point_name(Arena *arena, const json_t *row)
{
    enum { MOST_NAMED = 8 };
    const char *text = arena_format(arena, "point %zu", record_index(row) + 1), *name = NULL;
    const json_t *value = NULL;
    size_t count = 0;
    json_object_foreach (json_object_get(row, "parameters"), name, value)
        if (count++ < MOST_NAMED)
            text = arena_format(arena, "%s%s%s=%s", text, count == 1 ? " (" : ", ", name,
                                cell_text(arena, value));
    return arena_join(arena, text, count > MOST_NAMED ? ", ...)" : count ? ")" : "");
}

/* The row in which a column is least, or with a negative sign greatest. NULL if it has no numbers. */
static const json_t *extreme_row(const SweepTable *table, size_t group, const char *name, double sign)
{
    const json_t *best = NULL;
    for (size_t k = 0; k < table->count; k++) {
        const json_t *value = cell(table->rows[k], group, name);
        if (json_is_number(value) &&
            (!best || sign * json_number_value(value) < sign * json_number_value(cell(best, group, name))))
            best = table->rows[k];
    }
    return best;
}

static void print_extremes(const SweepTable *table, size_t group, const char *name, FILE *to)
{
    Arena *arena = table->arena;
    const json_t *least = extreme_row(table, group, name, 1.0), *most = extreme_row(table, group, name, -1.0);
    if (!least) {
        if (group == MEASURES)
            fprintf(to, "%s: found nothing at any point\n", name);
        return;
    }
    const char *low = cell_text(arena, cell(least, group, name));
    if (group == CHECKS && !check_has(member(least, group, name), "status", "measured"))
        fprintf(to, "%s: least margin %s at %s\n", name, low, point_name(arena, least));
    else
        fprintf(to, "%s: least %s at %s; greatest %s at %s\n", name, low, point_name(arena, least),
                cell_text(arena, cell(most, group, name)), point_name(arena, most));
}

static void print_summary(const SweepTable *table, FILE *to)
{
    for (size_t group = MEASURES; group < GROUPS; group++)
        FOR_EACH (const TableEntry, column, table->columns[group].entries)
            print_extremes(table, group, column->key, to);
    fprintf(to, "%zu points: %zu could not be run", table->count, table->failed);
    if (table->worst)
        fprintf(to, ", %zu failed a check\nworst case: %s", table->rejected,
                point_name(table->arena, table->worst));
    fputc('\n', to);
}

static bool write_json(Context *context, const SweepTable *table, const char *path)
{
    json_t *points = json_array();
    for (size_t k = 0; k < table->count; k++)
        json_array_append(points, (json_t *)table->rows[k]);
    return json_output(
        context, path,
        json_pack("{s:O?, s:o}", "worst_point", json_object_get(table->worst, "point"), "points", points));
}

static bool all_measures_found(const SweepTable *table)
{
    const char *name = NULL;
    const json_t *value = NULL;
    for (size_t k = 0; k < table->count; k++)
        json_object_foreach (json_object_get(table->rows[k], "measures"), name, value)
            if (json_is_null(value))
                return false;
    return true;
}

ExitStatus sweep_table_give(Cli *cli, const json_t *records, const char *path, const AnswerArguments *answers,
                            bool *was_written)
{
    Context *context = &cli->context;
    SweepTable table = gather(&context->arena, records);
    if (table.failed == table.count) {
        report_error(&context->diagnostics, NOWHERE, "no point of the sweep could be run; the first says: %s",
                     record_error(table.rows[0]));
        return EXIT_BAD_INPUT;
    }
    if (table.columns[MEASURES].entries.count + table.columns[CHECKS].entries.count == 0)
        report_warning(&context->diagnostics, NOWHERE,
                       "the table has no results: the deck has no .measure and no IBIS receiver");
    const char *copy = answers->results_path;
    bool ok = *was_written =
        write_csv(context, &table, path) &&
        (!copy || (ends_any_case(copy, ".json") ? write_json : write_csv)(context, &table, copy)) &&
        (!answers->json || write_json(context, &table, "-"));
    cli_print_diagnostics(cli);
    print_summary(&table, answers_stream(answers, path));
    if (!ok || table.failed > 0)
        return EXIT_RUN_FAILED;
    return answers->check && (table.rejected > 0 || !all_measures_found(&table)) ? EXIT_CHECK_FAILED
                                                                                 : EXIT_DONE;
}
