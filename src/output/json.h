/* JSON, on Jansson. */
#pragma once

#include "base/context.h"

#include <jansson.h>

/* A string of any bytes; null for nullptr. Unless they are UTF-8, it has '?' for each that is not ASCII. */
json_t *json_text(const char *text);

/* An array of such strings. */
json_t *json_texts(const Texts *texts);

/* A number; null for one that is not finite. */
json_t *json_finite(double value);

/* An array of the rows of a square matrix. values: [size][size]. */
json_t *json_matrix(const double *values, size_t size);

/* A member of an object, or `otherwise` if it has none of that type. The text lasts as long as the object. */
const char *json_member_text(const json_t *object, const char *key, const char *otherwise);
double json_member_number(const json_t *object, const char *key, double otherwise);

/* Writes the value to a file, or to standard output for "-", and releases it. */
bool json_output(Context *context, const char *path, json_t *value);
