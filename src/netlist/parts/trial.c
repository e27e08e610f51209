#include "netlist/parts/trial.h"

#include "base/path.h"

Trial trial_begin(Context *context, ForeignBuilder add_foreign, Location where)
{
    Trial trial = {.origin = {"trial", where, 1.0}, .outer = context->diagnostics};
    context->diagnostics = (Diagnostics){};
    trial.netlist = netlist_create(context, where, add_foreign);
    return trial;
}

const char *trial_end(Trial *trial)
{
    Context *context = trial->netlist->context;
    netlist_free(trial->netlist);
    Diagnostics held = context->diagnostics;
    context->diagnostics = trial->outer;
    const char *obstacle = "";
    FOR_EACH (const Diagnostic, message, held.list)
        if (held.errors == 0 && message->path)
            diagnostics_adopt(&context->diagnostics, message);
        else if (!*obstacle && message->severity == SEVERITY_ERROR)
            obstacle =
                arena_format(&context->arena, "%s:%d: %s", message->path ? path_last_part(message->path) : "",
                             message->line, message->cause);
    diagnostics_free(&held);
    return obstacle;
}
