#include "output/chart/decimate.h"

#include "base/maths.h"

/* Far enough outside the picture not to show, and near enough for fixed-point renderers. */
static const double FARTHEST = 500.0;

typedef struct {
    size_t count;
    double column;
    Point first, lowest, highest, last;
    bool lowest_is_later;
} Run;

static void end_run(Arena *arena, Run *run, Points *out)
{
    const Point kept[] = {run->first, run->lowest_is_later ? run->highest : run->lowest,
                          run->lowest_is_later ? run->lowest : run->highest, run->last};
    for (size_t k = 0; run->count > 0 && k < COUNT_OF(kept); k++)
        if (k == 0 || kept[k].x != kept[k - 1].x || kept[k].y != kept[k - 1].y)
            PUSH(arena, out, kept[k]);
    run->count = 0;
}

static void extend_run(Run *run, Point point)
{
    if (point.y < run->lowest.y) {
        run->lowest = point;
        run->lowest_is_later = true;
    } else if (point.y > run->highest.y) {
        run->highest = point;
        run->lowest_is_later = false;
    }
    run->last = point;
    run->count++;
}

Points series_decimated(Arena *arena, const Series *series, const Scale *x, const Scale *y, double columns)
{
    Points out = {0};
    Run run = {0};
    size_t stride = series->stride ? series->stride : 1;
    for (size_t k = 0; k < series->count; k++) {
        Point point = {scale_share(x, series->x[k * stride]), scale_share(y, series->y[k * stride])};
        if (isnan(point.x) || isnan(point.y)) {
            end_run(arena, &run, &out);
            if (out.count > 0 && !isnan(LAST(out).x))
                PUSH(arena, &out, (Point){NAN, NAN});
            continue;
        }
        point = (Point){clamp(point.x, -FARTHEST, FARTHEST), clamp(point.y, -FARTHEST, FARTHEST)};
        double column = floor(clamp(point.x * columns, -1.0, columns + 1.0));
        if (run.count == 0 || column != run.column) {
            end_run(arena, &run, &out);
            run = (Run){0, column, point, point, point};
        }
        extend_run(&run, point);
    }
    end_run(arena, &run, &out);
    return out;
}
