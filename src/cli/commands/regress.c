/* ibisim regress */
#include "base/strings.h"
#include "cli/regress/suite.h"

/* The cases read their inputs in other processes, so the name is what keeps those from being overwritten. */
static bool check_junit_path(Cli *cli, const char *path)
{
    return !path || ends_any_case(path, ".xml") ||
           report_error(&cli->context.diagnostics, NOWHERE, "--junit needs a name that ends in .xml");
}

static ExitStatus regress(Cli *cli)
{
    const char *jobs_text = NULL, *timeout_text = NULL, *junit = NULL;
    bool wants_json = false;
    const Option options[] = {
        {"jobs", 'j', "N", "how many cases run at once (default: one for each core)", .value = &jobs_text},
        {"timeout", 0, "SECONDS", "after which a case fails (default: 120)", .value = &timeout_text},
        {"junit", 0, "FILE", "also write the results as JUnit XML", .value = &junit},
        {"json", 0, NULL, "print the results as JSON", .flag = &wants_json},
    };
    Context *context = &cli->context;
    size_t jobs = 1, timeout = 120;
    Cases cases = {0};
    if (!cli_parse(cli, options, COUNT_OF(options), 1, SIZE_MAX) || !cli_jobs(cli, jobs_text, &jobs) ||
        !cli_count(cli, "timeout", timeout_text, 1000000, &timeout) || !check_junit_path(cli, junit) ||
        !cases_find(context, &cli->operands, &cases))
        return EXIT_BAD_INPUT;
    if (!cases_run(context, &cases, jobs, (unsigned)timeout, wants_json ? NULL : case_print))
        return EXIT_RUN_FAILED;
    size_t failed = cases_count(&cases, CASE_FAILED);
    if (!wants_json)
        printf("%zu passed, %zu failed, %zu stretch\n", cases_count(&cases, CASE_PASSED), failed,
               cases_count(&cases, CASE_STRETCH));
    if ((wants_json && !cases_write_json(context, "-", &cases)) ||
        (junit && !cases_write_junit(context, junit, &cases)))
        return EXIT_RUN_FAILED;
    return failed > 0 ? EXIT_CHECK_FAILED : EXIT_DONE;
}

const Command regress_command = {"regress", "FOLDER...",
                                 "Run folders of decks, and hold each to its reference waveforms.",
                                 "ibisim regress bench/accuracy --junit accuracy.xml", regress};
