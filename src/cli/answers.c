#include "cli/answers.h"

#include "analysis/study/arguments.h"
#include "base/source.h"
#include "base/strings.h"
#include "output/json.h"

bool answers_read(Cli *cli, const AnswerArguments *arguments, const char *waveform_path,
                  StudyOptions *options)
{
    Diagnostics *diagnostics = &cli->context.diagnostics;
    const char *path = arguments->results_path;
    *options = (StudyOptions){.times_flights = arguments->check || arguments->json || arguments->in_full ||
                                               path || arguments->longest_flight};
    if (arguments->json && is_standard_output(waveform_path)) {
        report_error(diagnostics, NOWHERE, "--json and the waveforms cannot both go to standard output");
        return report_remedy(diagnostics, "use --results NAME.json");
    }
    if (path && !ends_any_case(path, ".csv") && !ends_any_case(path, ".json"))
        return report_error(diagnostics, NOWHERE, "--results needs a name that ends in .csv or .json");
    if (path && waveform_path && same(path, waveform_path))
        return report_error(diagnostics, NOWHERE, "the waveforms and the results cannot both go to '%s'",
                            path);
    return longest_flight_read(&cli->context, arguments->longest_flight, options);
}

FILE *answers_stream(const AnswerArguments *arguments, const char *waveform_path)
{
    return arguments->json || is_standard_output(waveform_path) ? stderr : stdout;
}

static bool write_results(Context *context, const char *path, const Results *results, json_t *json)
{
    if (ends_any_case(path, ".json"))
        return json_output(context, path, json_incref(json));
    OutputFile *file = output_open(context, path);
    if (file)
        results_write_csv(results, file);
    return file && output_commit(file);
}

ExitStatus answers_give(Cli *cli, const AnswerArguments *arguments, const char *waveform_path,
                        const Results *results, json_t *extra)
{
    Context *context = &cli->context;
    if (arguments->check && results->verdict.judged + results->measures.count == 0)
        report_warning(&context->diagnostics, NOWHERE,
                       "--check has nothing to judge: no measure, and no receiver's limit");
    cli_print_diagnostics(cli);
    json_t *json = results_json(results);
    if (extra)
        json_object_update_new(json, extra);
    bool ok = !arguments->json || json_output(context, "-", json_incref(json));
    if (!arguments->json) {
        FILE *to = answers_stream(arguments, waveform_path);
        fputs(results_measures_text(&context->arena, results), to);
        fputs(results_checks_text(&context->arena, results, arguments->check || arguments->in_full), to);
    }
    const char *path = arguments->results_path;
    ok &= !path || write_results(context, path, results, json);
    json_decref(json);
    if (!ok)
        return path ? output_failure(cli, path) : EXIT_RUN_FAILED;
    return arguments->check && !results_hold(results) ? EXIT_CHECK_FAILED : EXIT_DONE;
}
