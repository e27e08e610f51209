#include "parse/ibis/algorithmic_model.h"

#include "base/path.h"
#include "base/strings.h"
#include "base/suggest.h"
#include "parse/ami/ami_file.h"

/* In the order of AmiDirection. */
static const char *const SUBPARAMETERS[] = {"Executable_Tx", "Executable_Rx", "Executable", nullptr};

const Section *algorithmic_model_section(const IbisModel *model)
{
    FOR_EACH (const Section, section, model->sections)
        if (same(section->keyword, "algorithmic model"))
            return section;
    return nullptr;
}

bool algorithmic_model_read(Context *context, const Section *section, AlgorithmicModel *algorithmic)
{
    Diagnostics *diagnostics = &context->diagnostics;
    *algorithmic = (AlgorithmicModel){.where = section->where};
    for (Rows rows = rows_begin(context, section); rows_next(&rows);) {
        int direction = word_index(rows_word(&rows, 0), SUBPARAMETERS);
        if (direction < 0) {
            Suggestion suggestion = {.wanted = rows_word(&rows, 0)};
            suggestion_offer_list(&suggestion, SUBPARAMETERS);
            return report_unknown(diagnostics, rows.where, "subparameter of [Algorithmic Model]",
                                  &suggestion);
        }
        if (rows.words.count != 4)
            return report_error(diagnostics, rows.where, "%s needs a platform, a library and an .ami file",
                                SUBPARAMETERS[direction]);
        PUSH(&context->arena, &algorithmic->executables,
             (Executable){(AmiDirection)direction, rows_keep(&rows, 1), rows_keep(&rows, 2),
                          rows_keep(&rows, 3), rows.where});
    }
    return algorithmic->executables.count > 0 ||
           report_error(diagnostics, section->where, "[Algorithmic Model] has no Executable");
}

bool executable_is_native(const Executable *executable)
{
    return starts_any_case(executable->platform, "linux") &&
           ends_any_case(executable->platform, sizeof(void *) == 8 ? "64" : "32");
}

void algorithmic_model_check(Context *context, const IbisModel *model, bool strict)
{
    const Section *section = algorithmic_model_section(model);
    AlgorithmicModel algorithmic;
    if (!section || !algorithmic_model_read(context, section, &algorithmic))
        return;
    Table seen = {};
    FOR_EACH (const Executable, executable, algorithmic.executables) {
        if (table_get(&seen, executable->parameter_file))
            continue;
        table_put(&context->arena, &seen, executable->parameter_file, executable);
        const char *path = path_find(context, executable->parameter_file, executable->where);
        const SourceFile *source = path ? source_read(context, path, executable->where) : nullptr;
        if (source)
            ami_file_read(context, source, strict);
        else if (!path)
            report_warning(&context->diagnostics, executable->where,
                           "cannot find '%s', which ibisim ami will need", executable->parameter_file);
    }
}
