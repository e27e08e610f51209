#include "devices/behaviour/chatter.h"

#include "base/maths.h"

/* A cycle this short, in resolutions of events, is a picosecond in all but very long runs. */
constexpr double QUICK_CYCLE = 10.0;
enum { MOST_QUICK_CHANGES = 1000 };

void chatter_note(Chatter *chatter, const Step *step, double period)
{
    bool is_quick = step->time - chatter->before_last < larger(period, QUICK_CYCLE * step->resolution);
    *chatter = (Chatter){step->time, chatter->last, is_quick ? chatter->count + 1 : 0};
}

bool chatter_is_endless(const Chatter *chatter)
{
    return chatter->count > MOST_QUICK_CHANGES;
}
