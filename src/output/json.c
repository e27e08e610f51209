#include "output/json.h"

#include "output/output_file.h"

#include <math.h>

json_t *json_text(const char *text)
{
    json_t *value = text ? json_string(text) : json_null();
    if (value)
        return value;
    Arena scratch = {};
    char *plain = arena_join(&scratch, text, "");
    for (char *c = plain; *c; c++)
        if ((unsigned char)*c >= 0x80)
            *c = '?';
    value = json_string(plain);
    arena_free(&scratch);
    return value;
}

json_t *json_texts(const Texts *texts)
{
    json_t *list = json_array();
    FOR_EACH (const char *, text, *texts)
        json_array_append_new(list, json_text(*text));
    return list;
}

json_t *json_finite(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *json_matrix(const double *values, size_t size)
{
    json_t *rows = json_array();
    for (size_t i = 0; i < size; i++) {
        json_t *row = json_array();
        for (size_t j = 0; j < size; j++)
            json_array_append_new(row, json_finite(values[i * size + j]));
        json_array_append_new(rows, row);
    }
    return rows;
}

const char *json_member_text(const json_t *object, const char *key, const char *otherwise)
{
    const json_t *member = json_object_get(object, key);
    return json_is_string(member) ? json_string_value(member) : otherwise;
}

double json_member_number(const json_t *object, const char *key, double otherwise)
{
    const json_t *member = json_object_get(object, key);
    return json_is_number(member) ? json_number_value(member) : otherwise;
}

static int write_piece(const char *bytes, size_t length, void *file)
{
    return output_write(file, bytes, length) ? 0 : -1;
}

bool json_output(Context *context, const char *path, json_t *value)
{
    OutputFile *file = output_open(context, path);
    if (file) {
        json_dump_callback(value, write_piece, file,
                           JSON_INDENT(2) | JSON_ENCODE_ANY | JSON_REAL_PRECISION(10));
        output_write(file, "\n", 1);
    }
    json_decref(value);
    return file && output_commit(file);
}
