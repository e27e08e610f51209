#include "sweep/table.h"

#include "base/strings.h"
#include "output/decimal.h"
#include "output/json.h"
#include "sweep/record.h"

#include <math.h>

static const char *const GROUP_NAMES[] = {"parameters", "measures", "checks"};

static bool stands_as_margin(const json_t *member, ColumnGroup group)
{
    return group == GROUP_CHECKS && !same(json_member_text(member, "status", ""), "measured");
}

static const json_t *cell_of(const json_t *member, ColumnGroup group)
{
    return group == GROUP_CHECKS
               ? json_object_get(member, stands_as_margin(member, group) ? "margin" : "value")
               : member;
}

const json_t *sweep_cell(const json_t *record, ColumnGroup group, const char *name)
{
    return cell_of(json_object_get(json_object_get(record, GROUP_NAMES[group]), name), group);
}

const char *sweep_number_text(Arena *arena, double number)
{
    char text[DECIMAL_ROOM];
    return fabs(number) >= 1.0 && fabs(number) < 1e8
               ? arena_format(arena, "%.8g", number)
               : arena_text(arena, text, (size_t)(decimal_8(text, number) - text));
}

const char *sweep_cell_text(Arena *arena, const json_t *cell)
{
    if (json_is_integer(cell))
        return arena_format(arena, "%" JSON_INTEGER_FORMAT, json_integer_value(cell));
    if (json_is_real(cell))
        return sweep_number_text(arena, json_real_value(cell));
    return json_is_string(cell) ? json_string_value(cell) : "";
}

const char *sweep_status(const json_t *record)
{
    Standing standing = record_standing(record);
    return record_error(record) ? "error" : standing.failed ? "fail" : standing.judged ? "pass" : "done";
}

static SweepColumn *column_named(SweepTable *table, ColumnGroup group, const char *name)
{
    Arena *arena = &table->records.context->arena;
    SweepColumn *column = table_get(&table->columns[group], name);
    if (!column) {
        column = NEW(arena, SweepColumn);
        table_put(arena, &table->columns[group], arena_join(arena, name, ""), column);
    }
    return column;
}

static void survey_group(SweepTable *table, const json_t *record, ColumnGroup group)
{
    const char *name = nullptr;
    const json_t *member = nullptr;
    json_object_foreach (json_object_get(record, GROUP_NAMES[group]), name, member) {
        SweepColumn *column = column_named(table, group, name);
        const json_t *cell = cell_of(member, group);
        if (!json_is_number(cell))
            continue;
        Extreme here = {record_index(record) + 1, json_number_value(cell)};
        if (!column->least.point || here.value < column->least.value) {
            column->least = here;
            column->is_margin = stands_as_margin(member, group);
        }
        if (!column->greatest.point || here.value > column->greatest.value)
            column->greatest = here;
    }
}

static void gather_omissions(SweepTable *table, const json_t *record, Table *seen)
{
    Arena *arena = &table->records.context->arena;
    size_t index = 0;
    const json_t *entry = nullptr;
    json_array_foreach (json_object_get(json_object_get(record, "verdict"), "not_judged"), index, entry) {
        if (!json_is_string(entry) || table_get(seen, json_string_value(entry)))
            continue;
        char *text = arena_join(arena, json_string_value(entry), "");
        table_put(arena, seen, text, text);
        PUSH(arena, &table->verdict.unjudged, text);
    }
}

/* A point that could not be run has not passed. */
static void conclude(SweepTable *table)
{
    const Records *records = &table->records;
    Verdict *verdict = &table->verdict;
    verdict->judged += records->failed;
    verdict->failed = table->rejected + records->failed;
    verdict->outcome = verdict->failed ? VERDICT_FAIL : verdict->judged ? VERDICT_PASS : VERDICT_NONE;
    verdict->summary = verdict->judged == 0
                           ? "no limit applied at any point"
                           : arena_format(&records->context->arena, "%zu of %zu points %s",
                                          verdict->failed ? verdict->failed : verdict->judged, records->count,
                                          verdict->failed ? "did not pass" : "passed");
}

bool sweep_table_gather(const Records *records, SweepTable *table)
{
    *table = (SweepTable){.records = *records, .verdict.headroom = NAN};
    Table omissions = {};
    Standing worst = {};
    for (size_t k = 0; k < records->count; k++) {
        json_t *record = records_whole(records, k);
        if (!record)
            return false;
        for (ColumnGroup group = 0; group < GROUP_COUNT; group++)
            survey_group(table, record, group);
        Standing standing = record_standing(record);
        gather_omissions(table, record, &omissions);
        table->verdict.judged += standing.judged > 0;
        table->judged_as_before += record_is_judged_as_before(record);
        json_decref(record);
        table->rejected += standing.failed > 0;
        if (standing.judged > 0 && (!table->worst || standing_is_worse(standing, worst))) {
            worst = standing;
            table->worst = k + 1;
        }
    }
    conclude(table);
    return true;
}

void sweep_table_warn_if_empty(const SweepTable *table)
{
    if (table->columns[GROUP_MEASURES].entries.count + table->columns[GROUP_CHECKS].entries.count == 0)
        report_warning(&table->records.context->diagnostics, NOWHERE,
                       "the table has no results: the deck has no .measure and no IBIS receiver");
}

bool sweep_check_any_ran(const Records *records)
{
    if (records->failed < records->count)
        return true;
    json_t *first = records_whole(records, 0);
    if (first)
        report_error(&records->context->diagnostics, NOWHERE,
                     "no point of the sweep could be run; the first says: %s", record_error(first));
    json_decref(first);
    return false;
}
