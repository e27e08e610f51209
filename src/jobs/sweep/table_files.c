#include "jobs/sweep/table_files.h"

#include "output/csv.h"
#include "output/results.h"
#include "sweep/record.h"

typedef void RowWriter(const SweepTable *table, OutputFile *file, const json_t *record);

/* Writes every row and then `ending`, and commits the file. */
static bool write_rows(const SweepTable *table, OutputFile *file, RowWriter *write_row, const char *ending)
{
    for (size_t k = 0; k < table->records.count; k++) {
        json_t *record = records_whole(&table->records, k);
        if (!record) {
            output_abandon(file, false);
            return false;
        }
        write_row(table, file, record);
        json_decref(record);
    }
    output_write(file, ending, strlen(ending));
    return output_commit(file);
}

static void write_field(OutputFile *file, const char *text, bool is_number)
{
    output_write(file, ",", 1);
    if (is_number)
        output_write(file, text, strlen(text));
    else
        csv_write_text(file, text);
}

static void write_csv_row(const SweepTable *table, OutputFile *file, const json_t *record)
{
    Arena scratch = {};
    size_t point = record_index(record) + 1;
    output_printf(file, "%zu", point);
    for (ColumnGroup group = 0; group < GROUP_COUNT; group++)
        FOR_EACH (const TableEntry, column, table->columns[group].entries) {
            const json_t *cell = sweep_cell(record, group, column->key);
            write_field(file, sweep_cell_text(&scratch, cell), json_is_number(cell));
        }
    write_field(file, sweep_status(record), false);
    write_field(file, point == table->worst ? "yes" : "", false);
    write_field(file, record_error(record) ? record_error(record) : "", false);
    output_write(file, "\n", 1);
    arena_free(&scratch);
}

bool sweep_table_write_csv(const SweepTable *table, const char *path)
{
    OutputFile *file = output_open(table->records.context, path);
    if (!file)
        return false;
    output_printf(file, "point");
    for (ColumnGroup group = 0; group < GROUP_COUNT; group++)
        FOR_EACH (const TableEntry, column, table->columns[group].entries)
            write_field(file, column->key, false);
    output_printf(file, ",status,worst,error\n");
    return write_rows(table, file, write_csv_row, "");
}

/* Each record is dumped on its own, and so lacks the indentation of the two levels around it. */
static int write_indented(const char *bytes, size_t length, void *file)
{
    for (const char *end; (end = memchr(bytes, '\n', length)); bytes = end + 1) {
        output_write(file, bytes, (size_t)(end - bytes));
        output_write(file, "\n    ", 5);
        length -= (size_t)(end - bytes) + 1;
    }
    return output_write(file, bytes, length) ? 0 : -1;
}

static void write_json_row([[maybe_unused]] const SweepTable *table, OutputFile *file, const json_t *record)
{
    output_printf(file, "%s\n    ", record_index(record) > 0 ? "," : "");
    json_dump_callback(record, write_indented, file, JSON_INDENT(2) | JSON_REAL_PRECISION(10));
}

bool sweep_table_write_json(const SweepTable *table, const json_t *choices, const char *path)
{
    Context *context = table->records.context;
    OutputFile *file = output_open(context, path);
    if (!file)
        return false;
    output_printf(file, "{\n  \"worst_point\": %s,\n",
                  table->worst ? arena_format(&context->arena, "%zu", table->worst) : "null");
    json_t *verdict = verdict_json(&table->verdict);
    output_printf(file, "  \"verdict\": ");
    json_dump_callback(verdict, write_indented, file, 0);
    output_printf(file, ",\n");
    json_decref(verdict);
    size_t count = json_array_size(choices);
    for (size_t k = 0; k < count; k++) {
        output_printf(file, "%s\n    ", k == 0 ? "  \"choices\": [" : ",");
        json_dump_callback(json_array_get(choices, k), write_indented, file,
                           JSON_INDENT(2) | JSON_REAL_PRECISION(10));
    }
    output_printf(file, "%s  \"points\": [", count > 0 ? "\n  ],\n" : "");
    return write_rows(table, file, write_json_row, "\n  ]\n}\n");
}
