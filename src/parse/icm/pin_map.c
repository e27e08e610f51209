#include "parse/icm/pin_map.h"

bool icm_map_add_placed_pin(const Rows *rows, IcmMap *map)
{
    if (rows->words.count < 3 || rows->words.count > 4)
        return report_error(&rows->context->diagnostics, rows->where,
                            "expected a pin's name, row and column under %s", map->name);
    IcmPin pin = {rows_keep(rows, 0), .where = rows->where};
    if (!icm_count(rows, 1, 1, &pin.row) || !icm_count(rows, 2, 1, &pin.column))
        return false;
    if (rows->words.count == 4)
        pin.node = rows_keep(rows, 3);
    map->rows = pin.row > map->rows ? pin.row : map->rows;
    map->columns = pin.column > map->columns ? pin.column : map->columns;
    PUSH(&rows->context->arena, &map->pins, pin);
    return true;
}

static bool check_pin(Diagnostics *diagnostics, Arena *scratch, Table *names, Table *places,
                      const IcmPin *pin)
{
    size_t *place = arena_copy(scratch, (size_t[]){pin->row, pin->column}, 2, sizeof(size_t));
    const IcmPin *namesake = table_get(names, pin->name);
    const IcmPin *occupant = pin->row ? table_get_bytes(places, place, 2 * sizeof *place) : nullptr;
    if (namesake && !icm_word_is(pin->name, ICM_RETURN_WORDS "|" ICM_OPEN_WORDS))
        return report_error(diagnostics, pin->where, "pin '%s' is already listed, on line %d", pin->name,
                            namesake->where.line);
    if (occupant)
        return report_error(diagnostics, pin->where, "row %zu, column %zu is already taken by '%s'", pin->row,
                            pin->column, occupant->name);
    table_put(scratch, names, pin->name, pin);
    table_put_bytes(scratch, places, place, 2 * sizeof *place, pin);
    return true;
}

bool icm_map_check(Context *context, const IcmMap *map)
{
    if (map->pins.count == 0)
        return report_error(&context->diagnostics, map->where, "%s lists no pins", map->name);
    Arena scratch = {};
    Table names = {}, places = {};
    bool ok = true;
    FOR_EACH (const IcmPin, pin, map->pins)
        ok = ok && check_pin(&context->diagnostics, &scratch, &names, &places, pin);
    arena_free(&scratch);
    return ok;
}

static bool read_row(const Rows *rows, IcmMap *map, bool *has_order)
{
    static const char *const orders[] = {"Row_ordered", "Column_ordered", "Un_ordered", nullptr};
    Context *context = rows->context;
    const char *first = rows_word(rows, 0);
    if (icm_word_is(first, "num_of_rows|num_or_rows"))
        return icm_count(rows, 1, 1, &map->rows);
    if (icm_word_is(first, "num_of_columns"))
        return icm_count(rows, 1, 1, &map->columns);
    if (icm_word_is(first, "pin_order")) {
        int order = icm_choice(context, rows->where, "pin_order", rows_word(rows, 1), orders);
        map->order = order < 0 ? ICM_UNORDERED : (IcmPinOrder)order;
        *has_order = true;
        return order >= 0;
    }
    if (rows->words.count > 1)
        return report_error(&context->diagnostics, rows->where,
                            "expected pin_order, num_of_rows, num_of_columns, or one pin's name on a line");
    PUSH(&context->arena, &map->pins, (IcmPin){rows_keep(rows, 0), .where = rows->where});
    return true;
}

static bool place_pins(Diagnostics *diagnostics, IcmMap *map)
{
    if (map->order == ICM_UNORDERED) {
        map->rows = map->columns = 0;
        return true;
    }
    if (map->rows == 0 || map->columns == 0)
        return report_error(diagnostics, map->where,
                            "pin map '%s' is ordered, so it needs num_of_rows and num_of_columns", map->name);
    if (map->rows * map->columns != map->pins.count) {
        report_error(diagnostics, map->where, "pin map '%s' has %zu rows of %zu columns, but lists %zu pins",
                     map->name, map->rows, map->columns, map->pins.count);
        return report_remedy(diagnostics,
                             "a connector that is not a full rectangle has pin_order Un_ordered");
    }
    for (size_t k = 0; k < map->pins.count; k++) {
        map->pins.items[k].row = 1 + (map->order == ICM_BY_ROWS ? k / map->columns : k % map->rows);
        map->pins.items[k].column = 1 + (map->order == ICM_BY_ROWS ? k % map->columns : k / map->rows);
    }
    return true;
}

static const IcmMap *parse_pin_map(Context *context, const Section *section)
{
    IcmMap *map = NEW(&context->arena, IcmMap);
    *map = (IcmMap){section->argument, ICM_UNORDERED, .where = section->where};
    bool has_order = false;
    for (Rows rows = rows_begin(context, section); rows_next(&rows);)
        if (!read_row(&rows, map, &has_order))
            return nullptr;
    if (!has_order)
        report_warning(&context->diagnostics, map->where,
                       "pin map '%s' has no pin_order, and is taken as Un_ordered", map->name);
    return place_pins(&context->diagnostics, map) && icm_map_check(context, map) ? map : nullptr;
}

const IcmMap *icm_file_pin_map(Context *context, const IcmFile *file, const char *name, Location where)
{
    IbisPart *part = ibis_find_part(context, &file->pin_maps, "pin map", name, where);
    if (part && !part->parsed)
        part->parsed = parse_pin_map(context, part->sections.items);
    return part ? part->parsed : nullptr;
}
