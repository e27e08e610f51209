#include "cli/sweep/ranking_text.h"

#include "base/quantity.h"
#include "base/strings.h"
#include "output/json.h"
#include "output/listing.h"
#include "sweep/table.h"

enum { MOST_PRINTED = 60 };

enum { PARAMETERS, STATUS };

static const char *parameters_text(Arena *arena, const json_t *choice)
{
    const char *text = "", *name = nullptr;
    const json_t *value = nullptr;
    json_object_foreach (json_object_get(choice, "parameters"), name, value)
        text = arena_format(arena, "%s%s%s=%s", text, *text ? ", " : "", name,
                            json_is_real(value) ? arena_format(arena, "%.8g", json_real_value(value))
                                                : sweep_cell_text(arena, value));
    return listing_printable(arena, text);
}

static const char *figure_text(Arena *arena, const json_t *choice, const char *key, const char *unit)
{
    const json_t *value = json_object_get(choice, key);
    return json_is_number(value) ? si_text(arena, json_number_value(value), unit) : "";
}

static RankingRow row_of(Arena *arena, const json_t *choice)
{
    const char *check = json_member_text(choice, "worst_check", ""),
               *corner = json_member_text(choice, "worst_corner", "");
    return (RankingRow){
        {parameters_text(arena, choice), json_member_text(choice, "status", ""),
         figure_text(arena, choice, "eye_height", "V"), figure_text(arena, choice, "eye_width", "s"),
         figure_text(arena, choice, "eye_jitter", "s"),
         listing_printable(arena,
                           *check && *corner ? arena_format(arena, "%s at %s", check, corner) : check)}};
}

void ranking_print_rows(Arena *arena, const RankingRow *rows, size_t count, FILE *to)
{
    size_t widths[RANKING_COLUMNS] = {};
    for (const RankingRow *row = rows + 1; row < rows + count; row++)
        for (size_t k = 0; k < RANKING_COLUMNS && rows->cells[k]; k++)
            widths[k] = strlen(row->cells[k]) > widths[k] ? strlen(row->cells[k]) : widths[k];
    for (const RankingRow *row = rows; row < rows + count; row++) {
        const char *line = "";
        for (size_t k = 0; k < RANKING_COLUMNS && rows->cells[k]; k++) {
            size_t width = widths[k] > strlen(rows->cells[k]) ? widths[k] : strlen(rows->cells[k]);
            if (widths[k] > 0)
                line = arena_format(arena, "%s  %-*s", line, (int)width, row->cells[k]);
        }
        fprintf(to, "%.*s\n", (int)(trimmed_end(line, line + strlen(line)) - line), line);
    }
}

void ranking_print(Arena *arena, const json_t *choices, FILE *to)
{
    size_t count = json_array_size(choices), passing = 0, index = 0;
    if (count == 0)
        return;
    ARRAY(RankingRow) rows = {};
    PUSH(arena, &rows,
         (RankingRow){{"choice", "status", "eye height", "eye width", "jitter", "worst check"}});
    const json_t *choice = nullptr;
    json_array_foreach (choices, index, choice) {
        passing += same(json_member_text(choice, "status", ""), "pass");
        if (index < MOST_PRINTED)
            PUSH(arena, &rows, row_of(arena, choice));
    }
    ranking_print_rows(arena, rows.items, rows.count, to);
    if (count > MOST_PRINTED)
        fprintf(to, "  and %zu more, which --json lists\n", count - MOST_PRINTED);
    const RankingRow *best = &rows.items[1];
    if (passing > 0)
        fprintf(to, "best: %s (%zu of %zu choices pass)\n", best->cells[PARAMETERS], passing, count);
    else if (same(best->cells[STATUS], "done"))
        fprintf(to, "best: %s (by its eye alone: no limit was judged)\n", best->cells[PARAMETERS]);
    else
        fprintf(to, "no choice passes; the best of those that fail is %s\n", best->cells[PARAMETERS]);
}
