#include "analysis/study/link/choices.h"

#include "base/strings.h"
#include "base/texts.h"

static bool add_column(Writer *writer, Choices *choices, const char *name, Texts cells, bool always)
{
    bool is_needed = always;
    FOR_EACH (const char *, cell, cells)
        is_needed |= !same(*cell, cells.items[0]);
    if (is_needed) {
        PUSH(writer->arena, &choices->names, name);
        PUSH(writer->arena, &choices->columns, cells);
    }
    return is_needed;
}

const char *choices_add_texts(Writer *writer, Choices *choices, const char *name, Texts texts, bool always)
{
    Texts cells = {};
    FOR_EACH (const char *, text, texts)
        PUSH(writer->arena, &cells, writer_quote(writer, *text));
    return add_column(writer, choices, name, cells, always) ? arena_format(writer->arena, "str(%s)", name)
                                                            : cells.items[0];
}

const char *choices_add_numbers(Writer *writer, Choices *choices, const char *name, Numbers numbers,
                                bool always)
{
    Texts cells = {};
    FOR_EACH (const double, number, numbers)
        PUSH(writer->arena, &cells, arena_format(writer->arena, "%.9g", *number));
    return add_column(writer, choices, name, cells, always) ? name : cells.items[0];
}

void choices_write(Writer *writer, const Choices *choices, const char *name)
{
    if (choices->names.count == 0)
        return;
    writer_line(writer, ".data %s %s", name, texts_joined(writer->arena, choices->names, " "));
    for (size_t row = 0; row < choices->columns.items->count; row++) {
        const char *line = "+";
        FOR_EACH (const Texts, column, choices->columns)
            line = arena_format(writer->arena, "%s %s", line, column->items[row]);
        writer_line(writer, "%s", line);
    }
    writer_line(writer, ".enddata");
    writer->sweeps = arena_format(writer->arena, "%s SWEEP DATA=%s", writer->sweeps, name);
}
