/* A sweep's table, ranking and verdict, as answers. */
#pragma once

#include "library/answers.h"
#include "sweep/records.h"

/* False if a record cannot be read. */
bool answers_take_sweep(Answers *answers, const Records *records);
