#include "output/csv.h"

#include "output/decimal.h"

typedef struct {
    OutputFile *file;
    const char *const *names; /* NULL once the header is written */
    size_t count;
    bool fine_times;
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
    output_write(csv->file, "time", 4);
    for (size_t k = 0; k < csv->count; k++) {
        output_write(csv->file, ",", 1);
        csv_write_text(csv->file, csv->names[k]);
    }
    output_write(csv->file, "\n", 1);
    csv->names = NULL;
}

static bool write_rows(void *self, const double *rows, size_t row_count)
{
    Csv *csv = self;
    if (csv->names)
        write_header(csv);
    size_t width = csv->count + 1;
    char *out = output_reserve(csv->file, OUTPUT_RESERVE);
    const char *full = out + OUTPUT_RESERVE - DECIMAL_ROOM;
    for (const double *row = rows; row < rows + row_count * width; row += width)
        for (size_t k = 0; k < width; k++) {
            if (out >= full) {
                output_advance(csv->file, out);
                out = output_reserve(csv->file, OUTPUT_RESERVE);
                full = out + OUTPUT_RESERVE - DECIMAL_ROOM;
            }
            out = k == 0 && csv->fine_times ? decimal_14(out, row[k]) : decimal_8(out, row[k]);
            *out++ = k + 1 < width ? ',' : '\n';
        }
    return output_advance(csv->file, out);
}

WaveSink csv_sink(Arena *arena, OutputFile *file, const char *const *names, size_t count, bool fine_times)
{
    static const char *const none[] = {NULL};
    Csv *csv = NEW(arena, Csv);
    *csv = (Csv){file, count ? names : none, count, fine_times};
    return (WaveSink){csv, write_rows, NULL};
}
