/* The records of all a sweep's points, wherever they are stored. They are read one at a time. */
#pragma once

#include "base/context.h"

#include <jansson.h>

typedef struct {
    Context *context;
    size_t count, failed; /* points, and those of them that could not be run */
    const void *store;
    /* The caller releases the record. One that `is_brief` may lack its checks. nullptr after an error. */
    json_t *(*read)(const void *store, size_t index, bool is_brief);
} Records;

static inline json_t *records_whole(const Records *records, size_t index)
{
    return records->read(records->store, index, false);
}

static inline json_t *records_brief(const Records *records, size_t index)
{
    return records->read(records->store, index, true);
}
