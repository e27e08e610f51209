#include "analysis/study/arguments.h"

#include "base/option_value.h"
#include "base/strings.h"

#include <math.h>

static bool read_mask(Context *context, const char *text, double bit_time, EyeRequest *request)
{
    double values[3] = {};
    bool in_bits[3] = {};
    size_t count = 0;
    const char *at = text;
    for (; count < COUNT_OF(values) && (count == 0 || *at == ','); count++) {
        const char *start = at + (count > 0);
        at = start + strcspn(start, ",");
        TypedValue typed;
        if (!typed_value_read(&context->diagnostics, NOWHERE, "--mask",
                              arena_text(&context->arena, start, (size_t)(at - start)),
                              count == 1 ? VALUE_LEVEL : VALUE_TIME_OR_BITS, &typed))
            return false;
        values[count] = typed.value;
        in_bits[count] = same(typed.unit, "UI");
    }
    size_t top = count == 3 ? 2 : 0;
    request->mask = (EyeMask){values[0], values[1], values[top]};
    request->mask_width_in_bits = in_bits[0];
    request->mask_flat_in_bits = in_bits[top];
    /* What cannot be compared until the rate is known is NaN. */
    double bit = bit_time > 0.0 ? bit_time : NAN;
    double width = in_bits[0] ? values[0] : values[0] / bit,
           flat = in_bits[top] ? values[top] : values[top] / bit;
    bool is_top_wider = in_bits[0] == in_bits[top] ? values[top] > values[0] : flat > width;
    if (!*at && values[0] > 0.0 && !(width > 1.0) && values[1] > 0.0 && values[top] >= 0.0 && !is_top_wider)
        return true;
    report_error(&context->diagnostics, NOWHERE,
                 "--mask needs a width of at most one bit, a height, and perhaps a top no wider, not '%s'",
                 text);
    return report_remedy(&context->diagnostics, "for example 0.4UI,200m or 250p,200m,100p");
}

bool eye_request_read(Context *context, const EyeArguments *arguments, double usual_bit_time,
                      EyeRequest *request)
{
    double rate = 0.0;
    *request = (EyeRequest){.has_threshold = arguments->threshold != nullptr};
    if (!option_rate(context, arguments->rate, false, &rate))
        return false;
    request->bit_time = arguments->rate ? 1.0 / rate : 0.0;
    return option_value(context, "threshold", arguments->threshold, VALUE_LEVEL, &request->threshold) &&
           (!arguments->mask || read_mask(context, arguments->mask,
                                          arguments->rate ? request->bit_time : usual_bit_time, request));
}

bool longest_flight_read(Context *context, const char *text, StudyOptions *options)
{
    return option_positive(context, "max-flight", text, VALUE_TIME, &options->longest_flight);
}
