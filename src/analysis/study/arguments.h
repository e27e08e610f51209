/* What a user asks of a study, as the texts of options. One that is not given is nullptr. */
#pragma once

#include "analysis/study/study.h"

typedef struct {
    const char *rate, *threshold, *mask;
} EyeArguments;

/* A mask's width is checked against `usual_bit_time`, unless that is 0 or a rate is given. */
bool eye_request_read(Context *context, const EyeArguments *arguments, double usual_bit_time,
                      EyeRequest *request);

/* Of --max-flight. */
bool longest_flight_read(Context *context, const char *text, StudyOptions *options);
