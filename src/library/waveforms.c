#include "library/waveforms.h"

#include "analysis/run/printing.h"

#include <assert.h>
#include <stdlib.h>

typedef struct {
    double *cells;
    size_t place; /* in an incoming row */
} Kept;

typedef struct {
    ARRAY(Kept) columns;
    size_t width, count, rows; /* of an incoming row; the rows so far, and in all */
} Keeper;

static bool keep_rows(void *self, const double *rows, size_t row_count)
{
    Keeper *keeper = self;
    assert(keeper->count + row_count <= keeper->rows);
    FOR_EACH (const Kept, column, keeper->columns)
        for (size_t k = 0; k < row_count; k++)
            column->cells[keeper->count + k] = rows[k * keeper->width + column->place];
    keeper->count += row_count;
    return true;
}

/* One block, asked to be of huge pages before anything touches it. An arena would first clear it, and those
 * page faults cost more than writing a CSV file. */
static double *untouched_cells(Answers *answers, size_t count)
{
    double *cells = malloc(count * sizeof *cells);
    memory_use_huge_pages(cells, count * sizeof *cells);
    arena_defer(&answers->results.arena, free, cells);
    return cells;
}

static WaveSink printed_sink(Answers *answers, Arena *arena, const Netlist *netlist)
{
    AnalysisKind kind = netlist_main_analysis(netlist)->kind;
    const char *table = kind == ANALYSIS_AC ? "ac" : kind == ANALYSIS_DC ? "dc" : "tran";
    Printing printing = printing_of(arena, netlist);
    Keeper *keeper = NEW(arena, Keeper);
    *keeper = (Keeper){.width = netlist->columns.count + 1, .rows = printing.rows};
    double *cells = untouched_cells(answers, keeper->width * keeper->rows);
    for (size_t k = 0; k < keeper->width; k++, cells += keeper->rows) {
        const char *name = k == 0 ? printing.axis : printing.names[k - 1];
        answers_add_column(answers, table, (ibisim_column){name, keeper->rows, cells});
        PUSH(arena, &keeper->columns, (Kept){cells, k});
    }
    return printing_sink(arena, netlist, (WaveSink){keeper, keep_rows});
}

static WaveSink scattering_sink(Answers *answers, Arena *arena, const Netlist *netlist)
{
    const ScatteringRequest *request = &netlist->scattering;
    size_t ports = request->ports.count, rows = analysis_rows(&netlist->ac);
    Keeper *keeper = NEW(arena, Keeper);
    *keeper = (Keeper){.width = netlist->signals.count + 1, .rows = rows};
    PUSH(arena, &keeper->columns, (Kept){answers_add_numbers(answers, "lin", "frequency", rows), 0});
    for (size_t port = 0; port < ports; port++) {
        double *ohms = answers_add_numbers(answers, "lin", arena_format(arena, "z0(%zu)", port + 1), rows);
        for (size_t k = 0; k < rows; k++)
            ohms[k] = request->ports.items[port].ohms;
    }
    for (size_t k = 0; k < 2 * ports * ports; k++) {
        const char *name =
            arena_format(arena, "s%c(%zu,%zu)", "ri"[k % 2], k / 2 / ports + 1, k / 2 % ports + 1);
        PUSH(arena, &keeper->columns,
             (Kept){answers_add_numbers(answers, "lin", name, rows), 1 + request->places[k]});
    }
    return (WaveSink){keeper, keep_rows};
}

static void add_sinks(Answers *answers, Arena *arena, const Netlist *netlist, WaveSinks *sinks)
{
    if (netlist_main_analysis(netlist)->kind != ANALYSIS_OPERATING_POINT)
        PUSH(arena, sinks, printed_sink(answers, arena, netlist));
    if (netlist->recorded == ANALYSIS_AC && netlist->scattering.ports.count > 0)
        PUSH(arena, sinks, scattering_sink(answers, arena, netlist));
}

bool waveforms_keep(Answers *answers, Study *study, WaveSinks *sinks)
{
    NamedValues values = {};
    if (study->netlist->operating_point.kind != ANALYSIS_NONE &&
        !operating_point_report(&study->arena, study->netlist, &values))
        return false;
    FOR_EACH (const NamedValue, value, values)
        *answers_add_numbers(answers, "op", value->name, 1) = value->value;
    add_sinks(answers, &study->arena, study->netlist, sinks);
    FOR_EACH (SideAnalysis, side, study->others)
        add_sinks(answers, &study->arena, side->netlist, &side->sinks);
    return true;
}
