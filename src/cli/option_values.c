/* The numbers that options are given. */
#include "cli/cli.h"

#include "base/strings.h"
#include "jobs/cores.h"

static ValueKind kind_of(const Cli *cli, const char *option)
{
    static const char *const names[VALUE_KINDS] = {
        [VALUE_COUNT] = "COUNT",   [VALUE_OHMS] = "OHMS",      [VALUE_VOLTS] = "VOLTS",
        [VALUE_LEVEL] = "LEVEL",   [VALUE_TIME] = "TIME",      [VALUE_WAIT] = "SECONDS",
        [VALUE_LENGTH] = "LENGTH", [VALUE_RATE] = "RATE",      [VALUE_FREQUENCY] = "FREQUENCY",
        [VALUE_SHARE] = "SHARE",   [VALUE_PERCENT] = "PERCENT"};
    const char *name = table_get(&cli->value_names, option);
    for (ValueKind kind = 0; name && kind < VALUE_KINDS; kind++)
        if (names[kind] && same(name, names[kind]))
            return kind;
    return VALUE_NUMBER;
}

bool cli_number(Cli *cli, const char *option, const char *text, double *value)
{
    return option_value(&cli->context, option, text, kind_of(cli, option), value);
}

bool cli_positive(Cli *cli, const char *option, const char *text, double *value)
{
    return option_positive(&cli->context, option, text, kind_of(cli, option), value);
}

bool cli_jobs(Cli *cli, const char *text, size_t *jobs)
{
    *jobs = cores_available();
    return option_jobs(&cli->context, text, jobs);
}
