#include "cli/progress.h"

#include "base/clock.h"
#include "base/maths.h"
#include "cli/interrupt.h"

#include <unistd.h>

enum { BAR_WIDTH = 30, LINE_WIDTH = BAR_WIDTH + 26 };
constexpr double QUIET_SECONDS = 1.0;
constexpr double REDRAW_SECONDS = 0.1;

Progress progress_start(void)
{
    double now = clock_seconds();
    return (Progress){isatty(STDERR_FILENO), false, now, now + QUIET_SECONDS};
}

void progress_show(Progress *progress, double done)
{
    double now = progress->is_wanted ? clock_seconds() : 0.0;
    if (now < progress->next_drawing)
        return;
    done = clamp(done, 0.0, 1.0);
    char bar[BAR_WIDTH + 1] = {};
    memset(bar, ' ', BAR_WIDTH);
    memset(bar, '#', (size_t)(done * BAR_WIDTH));
    double left = smaller(9999999.0, (now - progress->started) * (1.0 - done) / larger(done, 1e-9));
    fprintf(stderr, "\r[%s] %3.0f%% %7.0f s left", bar, floor(100.0 * done), ceil(left));
    progress->is_shown = true;
    progress->next_drawing = now + REDRAW_SECONDS;
}

void progress_clear(Progress *progress)
{
    if (progress->is_shown)
        fprintf(stderr, "\r%*s\r", LINE_WIDTH, "");
    progress->is_shown = false;
}

void progress_show_with_messages(Progress *progress, Cli *cli, double done)
{
    if (cli->printed < cli->context.diagnostics.list.count)
        progress_clear(progress);
    cli_print_diagnostics(cli);
    progress_show(progress, done);
}

typedef struct {
    Progress progress;
    WaveSink interrupt;
    double stop;
    bool is_running;
} Watch;

static bool watch_rows(void *self, const double *rows, size_t row_count)
{
    Watch *watch = self;
    if (!watch->is_running)
        watch->progress = progress_start();
    watch->is_running = true;
    progress_show(&watch->progress, watch->stop > 0.0 ? rows[0] / watch->stop : 1.0);
    return watch->interrupt.write(watch->interrupt.self, rows, row_count);
}

static bool end_watch(void *self)
{
    Watch *watch = self;
    progress_clear(&watch->progress);
    watch->is_running = false;
    return true;
}

WaveSink progress_sink(Cli *cli, const Netlist *netlist)
{
    Watch *watch = NEW(&cli->context.arena, Watch);
    *watch = (Watch){.interrupt = interrupt_sink(&cli->context.diagnostics),
                     .stop = netlist->recorded == ANALYSIS_DC ? 0.0 : netlist_main_analysis(netlist)->stop};
    return (WaveSink){watch, watch_rows, end_watch};
}
