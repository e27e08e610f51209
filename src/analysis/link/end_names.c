/* Finds the pin or the model that names an end of a link. */
#include "analysis/link/ends.h"

#include "parse/ibis/ibis_file.h"

bool end_find(Writer *writer, const char *text, End *end)
{
    const char *name = NULL;
    end->file = writer_open(writer, text, &name);
    const IbisFile *file = end->file ? ibis_file_open(writer->context, end->file) : NULL;
    end->model = file ? ibis_file_model(writer->context, file, name, NOWHERE) : NULL;
    if (!end->model)
        return false;
    return (end->model->type->traits & (end->drives ? MODEL_DRIVES : MODEL_RECEIVES)) ||
           writer_error(writer, "model '%s' is of type %s, which cannot %s", end->model->name,
                        end->model->type->name, end->drives ? "drive" : "receive");
}
