/* The bare matrix files of W-elements. */
#include "base/number.h"
#include "base/source.h"
#include "base/strings.h"
#include "cli/format.h"
#include "netlist/flat/line.h"
#include "output/json.h"

#include <math.h>

/* After any comments comes the number of conductors. */
static Likeness recognise(const SourceFile *file)
{
    bool is_named = ends_any_case(file->path, ".rlc") || ends_any_case(file->path, ".rlgc");
    for (LineReader lines = {.where.file = file}; next_line(&lines);) {
        const char *start = lines.start + strspn(lines.start, " \t,;([{");
        double count = 0.0;
        if (strchr("*$\n", *start))
            continue;
        const char *end = number_scan(start, NUMBER_PLAIN, &count);
        if (!end || !strchr(" \t\n,;*$)]}", *end) || count != floor(count))
            break;
        return is_named ? LOOKS_LIKELY : LOOKS_POSSIBLE;
    }
    return LOOKS_UNLIKE;
}

static void check(Context *context, const SourceFile *file, [[maybe_unused]] bool strict)
{
    line_spec_from_file(context, &context->arena, file);
}

static json_t *describe(Context *context, const SourceFile *file)
{
    const LineSpec *spec = line_spec_from_file(context, &context->arena, file);
    if (!spec)
        return nullptr;
    size_t n = spec->conductors;
    json_t *conductors = json_array();
    for (size_t k = 0; k < n; k++) {
        double inductance = spec->matrix[RLGC_LO][k * n + k], capacitance = spec->matrix[RLGC_CO][k * n + k];
        json_array_append_new(conductors,
                              json_pack("{sI so so}", "conductor", (json_int_t)k + 1, "impedance",
                                        json_finite(sqrt(inductance / capacitance)), "delay_per_metre",
                                        json_finite(sqrt(inductance * capacitance))));
    }
    json_t *description = json_pack("{so}", "conductors", conductors);
    for (size_t k = 0; k < RLGC_MATRICES; k++)
        json_object_set_new(description, RLGC_NAMES[k], json_matrix(spec->matrix[k], n));
    return description;
}

const Format rlgc_format = {"RLGC matrices", recognise, check, describe};
