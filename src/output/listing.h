/* A JSON object as text for people. */
#pragma once

#include "base/context.h"

#include <jansson.h>

/* Writes the object to a file, or to standard output for "-", and releases it. Scalars and lists of them
 * are lines; arrays of flat objects, and of arrays, are tables; the rest are indented blocks. Members that
 * are null or empty are left out. */
bool listing_output(Context *context, const char *path, json_t *object);

/* A copy that is safe on one line of a terminal. */
const char *listing_printable(Arena *arena, const char *text);
