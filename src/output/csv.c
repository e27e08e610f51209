#include "output/csv.h"

#include "output/decimal.h"

typedef struct {
    OutputFile *file;
    const char *axis;
    const char *const *names; /* nullptr once the header is written */
    size_t count;
    bool fine_times;
    DecimalWriter writer;
    const char *separators; /* what follows each column, repeated for a batch more */
} Csv;

bool csv_write_text(OutputFile *file, const char *text)
{
    bool quoted = strpbrk(text, ",\"\r\n"), is_formula = *text && strchr("=+-@\t\r", *text);
    output_write(file, "\"", quoted);
    output_write(file, "'", is_formula);
    for (const char *c = text; *c; c++)
        output_write(file, *c == '"' ? "\"\"" : c, *c == '"' ? 2 : 1);
    return output_write(file, "\"", quoted);
}

static void write_header(Csv *csv)
{
    csv_write_text(csv->file, csv->axis);
    for (size_t k = 0; k < csv->count; k++) {
        output_write(csv->file, ",", 1);
        csv_write_text(csv->file, csv->names[k]);
    }
    output_write(csv->file, "\n", 1);
    csv->names = nullptr;
}

static bool write_rows(void *self, const double *rows, size_t row_count)
{
    Csv *csv = self;
    if (csv->names)
        write_header(csv);
    size_t width = csv->count + 1, count = row_count * width;
    bool ok = true;
    for (size_t done = 0; ok && done < count; done += DECIMAL_BATCH) {
        size_t batch = count - done < DECIMAL_BATCH ? count - done : DECIMAL_BATCH, column = done % width;
        FineValues fine = csv->fine_times ? (FineValues){(width - column) % width, width} : NONE_FINE;
        char *out = output_reserve(csv->file, DECIMAL_BATCH * DECIMAL_ROOM);
        ok = output_advance(
            csv->file, decimal_list(csv->writer, out, rows + done, csv->separators + column, batch, fine));
    }
    return ok;
}

WaveSink csv_sink(Arena *arena, OutputFile *file, const char *axis, const char *const *names, size_t count,
                  bool fine_times)
{
    static const char *const none[] = {nullptr};
    Csv *csv = NEW(arena, Csv);
    size_t length = count + DECIMAL_BATCH + DECIMAL_ROOM;
    char *separators = memset(NEW_ARRAY(arena, char, length), ',', length);
    for (size_t k = count; k < length; k += count + 1)
        separators[k] = '\n';
    *csv = (Csv){.file = file,
                 .axis = axis,
                 .names = count ? names : none,
                 .count = count,
                 .fine_times = fine_times,
                 .writer = decimal_writer(arena, kernels_best()),
                 .separators = separators};
    output_keep_rows(file, (RowLayout){});
    return (WaveSink){csv, write_rows, nullptr};
}
