#include "analysis/study/ami/findings.h"

#include "analysis/study/ami/statistics.h"
#include "base/maths.h"
#include "base/quantity.h"

bool findings_add_statistics(Findings *findings, const SerialLink *link, bool with_bare)
{
    FOR_EACH (const Hop, hop, link->hops) {
        if (hop->is_redriven)
            continue;
        PUSH(link->arena, &findings->stages, (StageFindings){.hop = hop});
        StageFindings *stage = &LAST(findings->stages);
        for (int is_equalised = !with_bare; is_equalised <= 1; is_equalised++) {
            StatisticalLink statistical;
            if (!stage_statistics(link, hop, is_equalised, &statistical))
                return false;
            *(is_equalised ? &stage->equalised : &stage->bare) =
                statistical_eye_compute(link->arena, &statistical);
        }
    }
    return true;
}

/* The worst of N random symbols lies between the contours at 0.01 / N and 30 / N. A short pattern lacks the
 * worst cases, so it may well be more open. Beyond that, the flows may differ by a quarter, as their clocks
 * and adaptation do, and by a twentieth of the gap between levels. */
static void compare_flows(const SerialLink *link, const StageFindings *stage, BitShape pattern)
{
    const StatisticalEye *eye = &stage->equalised;
    const SampledEye *sampled = &stage->time_domain->sampled;
    double symbols = (double)sampled->symbols;
    double height = larger(0.0, sampled_eye_height(sampled) - 2.0 * stage->time_domain->sensitivity);
    if (!stage->hop->is_fully_equalised || symbols < 1000.0)
        return;
    double distinct = pattern.pattern ? 0.0 : smaller(symbols, ldexp(1.0, (int)pattern.width));
    double least = statistical_eye_height(eye, EYE_INSTANT, 0.01 / symbols);
    double most = distinct < 500.0 ? INFINITY
                                   : statistical_eye_height(eye, EYE_INSTANT, smaller(30.0 / distinct, 0.05));
    double slack = 0.05 * fabs(eye->cursor) / (double)eye->count;
    if (height >= 0.75 * least - slack && 0.75 * height <= most + slack)
        return;
    Diagnostics *diagnostics = &link->context->diagnostics;
    report_warning(
        diagnostics, stage->hop->receiver->where,
        "the statistical and time-domain eyes disagree: over %zu symbols the first would be about %s high, "
        "but the second is %s",
        sampled->symbols, si_text(link->arena, statistical_eye_height(eye, EYE_INSTANT, 1.0 / symbols), "V"),
        height > 0.0 ? si_text(link->arena, height, "V") : "closed");
    diagnostics_add_remedy(
        diagnostics,
        "a model's AMI_GetWave may filter, adapt or clock otherwise than its AMI_Init, or need more "
        "Ignore_Bits; set GetWave_Exists=False at one end at a time to see which");
}

bool findings_add_time_domain(Findings *findings, SerialLink *link, const TimeDomainOptions *options)
{
    TimeDomainResult *results = NEW_ARRAY(link->arena, TimeDomainResult, findings->stages.count);
    if (!serial_link_run(link, options, results))
        return false;
    bool is_data_right =
        true; /* after a retimer's error, the next stage is judged against the wrong symbols */
    FOR_EACH (StageFindings, stage, findings->stages) {
        stage->time_domain = results++;
        if (is_data_right)
            compare_flows(link, stage, options->pattern);
        is_data_right &= sampled_eye_errors(&stage->time_domain->sampled) == 0;
    }
    return true;
}

double findings_error_rate(const Findings *findings)
{
    double rate = 0.0;
    FOR_EACH (const StageFindings, stage, findings->stages)
        rate += stage->equalised.bit_errors[EYE_INSTANT] * (1.0 - 2.0 * smaller(rate, 0.5));
    return rate;
}

Score findings_score(const Findings *findings)
{
    Score score = {.passes = true, .height = INFINITY, .width = INFINITY};
    double counted = 0.0;
    FOR_EACH (const StageFindings, stage, findings->stages) {
        const TimeDomainResult *run = stage->time_domain;
        if (!run || stage->hop->is_fully_equalised) {
            score.height = smaller(
                score.height, statistical_eye_height(&stage->equalised, EYE_INSTANT, findings->error_rate));
            score.width =
                smaller(score.width, statistical_eye_width(&stage->equalised, findings->error_rate));
            score.error_rate += stage->equalised.bit_errors[EYE_INSTANT];
        }
        if (!run)
            continue;
        const SampledEye *sampled = &run->sampled;
        score.passes &= run->is_whole && sampled_eye_errors(sampled) == 0;
        score.height = smaller(score.height, run->eye.height);
        score.width = smaller(score.width, run->has_eye ? run->eye.width / run->eye.settings.bit_time : 0.0);
        double bits = (double)sampled->symbols * log2((double)sampled->count + 1.0);
        counted = larger(counted, (double)sampled->bit_errors / larger(bits, 1.0));
    }
    score.passes &= score.height > 0.0 && score.error_rate <= findings->error_rate;
    score.error_rate = larger(score.error_rate, counted);
    return score;
}
