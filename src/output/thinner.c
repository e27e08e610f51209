#include "output/thinner.h"

#include "base/maths.h"

void thinner_flush(Thinner *thinner)
{
    const Point run[] = {thinner->first, thinner->lowest_is_later ? thinner->highest : thinner->lowest,
                         thinner->lowest_is_later ? thinner->lowest : thinner->highest, thinner->last};
    for (size_t k = 0; thinner->count > 0 && k < COUNT_OF(run); k++)
        if (k == 0 || run[k].x != run[k - 1].x || run[k].y != run[k - 1].y)
            PUSH(thinner->arena, &thinner->kept, run[k]);
    thinner->count = 0;
}

void thinner_add(Thinner *thinner, double share, Point point)
{
    double column = floor(clamp(share * thinner->columns, -1.0, thinner->columns + 1.0));
    if (thinner->count == 0 || column != thinner->column) {
        thinner_flush(thinner);
        thinner->column = column;
        thinner->first = thinner->lowest = thinner->highest = point;
    } else if (point.y < thinner->lowest.y) {
        thinner->lowest = point;
        thinner->lowest_is_later = true;
    } else if (point.y > thinner->highest.y) {
        thinner->highest = point;
        thinner->lowest_is_later = false;
    }
    thinner->last = point;
    thinner->count++;
}
