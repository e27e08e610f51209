#include "library/sweep_tables.h"

#include "sweep/ranking.h"
#include "sweep/record.h"
#include "sweep/table.h"

#include <math.h>

/* A column as it is filled. It is one of texts if any cell is a text. */
typedef struct {
    const char *name;
    ColumnGroup group;
    double *numbers;
    const char **texts; /* nullptr until there is one */
} Draft;

typedef struct {
    Answers *answers;
    Arena scratch;
    size_t rows;
    ARRAY(Draft) drafts;
} Sheet;

static void add_draft(Sheet *sheet, const char *name, ColumnGroup group, bool is_of_texts)
{
    Arena *scratch = &sheet->scratch;
    PUSH(scratch, &sheet->drafts,
         (Draft){name, group, NEW_ARRAY(scratch, double, sheet->rows),
                 is_of_texts ? NEW_ARRAY(scratch, const char *, sheet->rows) : nullptr});
}

/* `text` may be nullptr. */
static void put_text(Sheet *sheet, Draft *draft, size_t row, const char *text)
{
    draft->numbers[row] = NAN;
    if (text && !draft->texts)
        draft->texts = NEW_ARRAY(&sheet->scratch, const char *, sheet->rows);
    if (text)
        draft->texts[row] = arena_join(&sheet->answers->results.arena, text, "");
}

static void put_cell(Sheet *sheet, Draft *draft, size_t row, const json_t *cell)
{
    if (json_is_number(cell))
        draft->numbers[row] = json_number_value(cell);
    else
        put_text(sheet, draft, row, json_string_value(cell));
}

static void publish(Sheet *sheet, const char *table)
{
    Answers *answers = sheet->answers;
    FOR_EACH (const Draft, draft, sheet->drafts) {
        if (!draft->texts) {
            memcpy(answers_add_numbers(answers, table, draft->name, sheet->rows), draft->numbers,
                   sheet->rows * sizeof(double));
            continue;
        }
        const char **texts = answers_add_texts(answers, table, draft->name, sheet->rows);
        for (size_t k = 0; k < sheet->rows; k++)
            texts[k] = draft->texts[k] ? draft->texts[k]
                       : isnan(draft->numbers[k])
                           ? ""
                           : sweep_number_text(&answers->results.arena, draft->numbers[k]);
    }
    arena_free(&sheet->scratch);
}

static void put_point(Sheet *sheet, const SweepTable *table, size_t row, const json_t *record)
{
    Draft *draft = sheet->drafts.items;
    (draft++)->numbers[row] = (double)row + 1.0;
    for (; draft->group < GROUP_COUNT; draft++)
        put_cell(sheet, draft, row, sweep_cell(record, draft->group, draft->name));
    put_text(sheet, draft++, row, sweep_status(record));
    put_text(sheet, draft++, row, row + 1 == table->worst ? "yes" : nullptr);
    put_text(sheet, draft, row, record_error(record));
}

static bool add_points(Answers *answers, const SweepTable *table)
{
    static const char *const last_names[] = {"status", "worst", "error"};
    Sheet sheet = {answers, .rows = table->records.count};
    add_draft(&sheet, "point", GROUP_COUNT, false);
    for (ColumnGroup group = 0; group < GROUP_COUNT; group++)
        FOR_EACH (const TableEntry, column, table->columns[group].entries)
            add_draft(&sheet, column->key, group, false);
    for (size_t k = 0; k < COUNT_OF(last_names); k++)
        add_draft(&sheet, last_names[k], GROUP_COUNT, true);
    bool ok = true;
    for (size_t row = 0; ok && row < sheet.rows; row++) {
        json_t *record = records_whole(&table->records, row);
        ok = record;
        if (ok)
            put_point(&sheet, table, row, record);
        json_decref(record);
    }
    publish(&sheet, "points");
    return ok;
}

/* The parameters that tell the choices apart, and then the other members of each. */
static void add_choices(Answers *answers, const SweepTable *table, const json_t *choices)
{
    Sheet sheet = {answers, .rows = json_array_size(choices)};
    FOR_EACH (const TableEntry, column, table->columns[GROUP_PARAMETERS].entries)
        if (strcmp(column->key, "corner") != 0)
            add_draft(&sheet, column->key, GROUP_PARAMETERS, false);
    const char *name = nullptr;
    const json_t *member = nullptr;
    json_object_foreach (json_array_get(choices, 0), name, member)
        if (!json_is_object(member))
            add_draft(&sheet, name, GROUP_COUNT, false);
    for (size_t row = 0; row < sheet.rows; row++) {
        const json_t *choice = json_array_get(choices, row);
        FOR_EACH (Draft, draft, sheet.drafts)
            put_cell(&sheet, draft, row,
                     draft->group == GROUP_PARAMETERS ? sweep_cell(choice, draft->group, draft->name)
                                                      : json_object_get(choice, draft->name));
    }
    publish(&sheet, "choices");
}

bool answers_take_sweep(Answers *answers, const Records *records)
{
    SweepTable table;
    Ranking ranking;
    if (!sweep_table_gather(records, &table) || !add_points(answers, &table) ||
        !ranking_gather(records, &ranking))
        return false;
    json_t *choices = ranking_json(records, &ranking);
    if (!choices)
        return false;
    if (ranking.count > 0)
        add_choices(answers, &table, choices);
    json_decref(choices);
    sweep_table_warn_if_empty(&table);
    answers_take_verdict(answers, &table.verdict);
    return true;
}
