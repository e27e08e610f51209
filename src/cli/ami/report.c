/* The results as an HTML report. */
#include "base/texts.h"
#include "cli/ami/results.h"
#include "output/report/html_report.h"

static void add_summary(HtmlReport *report, const AmiResults *results)
{
    bool passes = findings_score(&results->findings).passes;
    html_verdict(report, passes ? TONE_PASS : TONE_FAIL, passes ? "OPEN" : "CLOSED",
                 passes ? "The equalised link meets its error rate."
                        : "The equalised link misses its error rate.");
    html_section(report, "Summary");
    html_table(report, (const char *const[]){"Item", "Result", nullptr});
    Summary summary = ami_summary(results);
    FOR_EACH (const SummaryLine, line, summary)
        html_row(report, TONE_PLAIN, (const char *const[]){line->label, line->text});
}

static void add_sweep(HtmlReport *report, const AmiResults *results)
{
    html_section(report, "Sweep, best first");
    html_table(report, ami_sweep_row(results, nullptr));
    FOR_EACH (const ParameterPoint, point, results->sweep)
        html_row(report, point->score.passes ? TONE_PASS : TONE_FAIL, ami_sweep_row(results, point));
}

static void add_statistics(HtmlReport *report, const AmiResults *results, const StageFindings *stage)
{
    html_section(report, ami_stage_title(results, stage, "Statistical analysis"));
    const Chart charts[] = {
        ami_statistical_chart(results, &stage->equalised, "Statistical eye"),
        ami_bathtub_chart(results, stage), ami_pulse_chart(results, stage),
        ami_statistical_chart(results, &stage->bare, "Statistical eye without equalisation")};
    for (size_t k = 0; k < COUNT_OF(charts); k++)
        html_chart(report, &charts[k]);
}

static void add_time_domain(HtmlReport *report, const AmiResults *results, const StageFindings *stage,
                            Numbers excerpt)
{
    Arena *arena = &results->context->arena;
    html_section(report, ami_stage_title(results, stage, "Time domain"));
    if (stage->time_domain->has_eye) {
        Chart eye = ami_time_domain_chart(results, stage);
        html_chart(report, &eye);
    }
    if (stage != &LAST(results->findings.stages))
        return;
    Chart waves = {"The last bits of the run", nullptr, {"Time", "s"}, {"Voltage", "V"}};
    size_t width = 1 + TIME_DOMAIN_SIGNALS;
    for (size_t signal = SIGNAL_INPUT; signal < TIME_DOMAIN_SIGNALS; signal++)
        PUSH(arena, &waves.series,
             (Series){TIME_DOMAIN_NAMES[signal], excerpt.items, excerpt.items + 1 + signal,
                      excerpt.count / width, width});
    html_chart(report, &waves);
}

static void add_parameters(HtmlReport *report, const AmiResults *results, const AmiModel *model)
{
    Arena *arena = &results->context->arena;
    if (model->settings.settings.entries.count + model->settings.extras.entries.count == 0)
        return;
    html_section(report, arena_format(arena, "Parameters of the %s, %s", ami_model_role(results->link, model),
                                      endpoint_name(arena, model->end)));
    html_table(report, (const char *const[]){"Parameter", "Usage", "Type", "Value", "Description", nullptr});
    FOR_EACH (const TableEntry, entry, model->settings.settings.entries) {
        const AmiSetting *setting = entry->value;
        const AmiParameter *parameter = setting->parameter;
        html_row(report, TONE_PLAIN,
                 (const char *const[]){parameter->path, AMI_USAGE_NAMES[parameter->usage],
                                       AMI_TYPE_NAMES[ami_type_at(parameter, 0)],
                                       texts_joined(arena, setting->values, " "),
                                       parameter->description ? parameter->description : ""});
    }
    FOR_EACH (const TableEntry, entry, model->settings.extras.entries)
        html_row(report, TONE_PLAIN,
                 (const char *const[]){entry->key, model->equaliser ? "built in" : "returned", "",
                                       entry->value, ""});
}

bool ami_write_report(const AmiResults *results, Numbers excerpt, const char *path)
{
    HtmlReport *report =
        html_create(results->context, results->title,
                    arena_join(&results->context->arena, "IBIS-AMI link: ", ami_signal_text(results)));
    add_summary(report, results);
    if (results->sweep.count > 0)
        add_sweep(report, results);
    FOR_EACH (const StageFindings, stage, results->findings.stages) {
        add_statistics(report, results, stage);
        if (stage->time_domain)
            add_time_domain(report, results, stage, excerpt);
    }
    FOR_EACH (const Hop, hop, results->link->hops) {
        add_parameters(report, results, hop->transmitters);
        add_parameters(report, results, hop->receiver);
    }
    html_diagnostics(report);
    return html_write(report, path);
}
