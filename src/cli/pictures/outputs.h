/* The files that the commands for pictures write. */
#pragma once

#include "base/source.h"
#include "base/strings.h"
#include "cli/cli.h"
#include "output/chart.h"

/* `path` may be NULL, for no picture. */
static inline bool check_picture_path(Cli *cli, const char *path, bool prints_json)
{
    Diagnostics *diagnostics = &cli->context.diagnostics;
    if (path && prints_json && same(path, "-"))
        return report_error(diagnostics, NOWHERE, "--json and the picture cannot both go to standard output");
    return !path || chart_check_path(diagnostics, path);
}

/* The status for an output that could not be written. */
static inline ExitStatus output_failure(const Cli *cli, const char *path)
{
    return source_was_read(&cli->context, path) ? EXIT_BAD_INPUT : EXIT_RUN_FAILED;
}
