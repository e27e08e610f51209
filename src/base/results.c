#include "base/results.h"

#include <math.h>

void results_free(Results *results)
{
    arena_free(&results->arena);
    *results = (Results){};
}

const char *check_status_name(CheckStatus status)
{
    static const char *const names[] = {"untested", "measured", "pass", "fail"};
    return names[status];
}

CheckResult check_judged(CheckResult check, Bound bound, double scale)
{
    check.margin = bound * (check.limit - check.value) + 0.0;
    check.status = isnan(check.value)   ? CHECK_UNTESTED
                   : isnan(check.limit) ? CHECK_MEASURED
                   : check.margin < 0.0 ? CHECK_FAILED
                                        : CHECK_PASSED;
    check.headroom = scale > 0.0 ? check.margin / scale : check.status == CHECK_FAILED ? -1.0 : NAN;
    return check;
}

CheckResult check_not_tried(Arena *arena, CheckResult check, const char *why)
{
    check.status = CHECK_FAILED;
    check.value = check.margin = check.time = NAN;
    check.headroom = -1.0;
    check.note = arena_join(arena, "not tried: ", why);
    return check;
}

const char *check_subject(const char *receiver, const CheckResult *check)
{
    return receiver ? receiver : check->subject ? check->subject : "check";
}

const char *check_label(Arena *arena, const char *subject, const CheckResult *check)
{
    return arena_format(arena, "%s:%s", check_subject(subject, check), check->name);
}

const char *receiver_title(Arena *arena, const ReceiverResult *receiver)
{
    return receiver->pin_signal ? arena_format(arena, "%s (%s)", receiver->name, receiver->pin_signal)
                                : receiver->name;
}

size_t checks_count(const CheckResults *checks, CheckStatus status)
{
    size_t count = 0;
    FOR_EACH (const CheckResult, check, *checks)
        count += check->status == status;
    return count;
}

size_t results_count_checks(const Results *results, CheckStatus status)
{
    size_t count = checks_count(&results->checks, status);
    FOR_EACH (const ReceiverResult, receiver, results->receivers)
        count += checks_count(&receiver->checks, status);
    return count;
}
