#include "cli/sweep/net_results.h"

#include "base/quantity.h"
#include "base/strings.h"
#include "base/texts.h"
#include "output/csv.h"
#include "output/json.h"
#include "output/listing.h"

#include <math.h>

const RankingRow NET_HEADINGS = {
    {"net", "driver", "worst check", "margin", "eye height", "eye width", "status"}};

static const char *figure_text(Arena *arena, double value, const char *unit)
{
    return isfinite(value) ? si_text(arena, value + 0.0, unit) : "";
}

RankingRow net_row(Arena *arena, const RankedNet *net)
{
    const char *check =
        arena_format(arena, "%s%s%s", net->worst.name, *net->corner && *net->worst.name ? " at " : "",
                     *net->worst.name ? net->corner : "");
    return (RankingRow){
        {listing_printable(arena, net->name), listing_printable(arena, net->driver),
         listing_printable(arena, check), figure_text(arena, net->worst.margin, net->worst.unit),
         figure_text(arena, net->eye_height, "V"), figure_text(arena, net->eye_width, "s"), net->status}};
}

static void print_ranking(Arena *arena, const NetRanking *ranking, FILE *to)
{
    ARRAY(RankingRow) rows = {};
    PUSH(arena, &rows, NET_HEADINGS);
    FOR_EACH (const RankedNet, net, ranking->nets)
        PUSH(arena, &rows, net_row(arena, net));
    ranking_print_rows(arena, rows.items, rows.count, to);
    FOR_EACH (const RankedNet, net, ranking->nets)
        FOR_EACH (const char *const, reason, net->reasons)
            fprintf(to, "%s: %s\n", listing_printable(arena, net->name), listing_printable(arena, *reason));
    fputs(verdict_text(arena, &ranking->verdict, true), to);
}

static json_t *net_json(const RankedNet *net)
{
    return json_pack("{so ss so so so so so so so so so}", "net", json_text(net->name), "status", net->status,
                     "driver", json_text(net->driver), "corner",
                     json_text(*net->corner ? net->corner : nullptr), "worst_check",
                     json_text(net->worst.name), "margin", json_finite(net->worst.margin), "unit",
                     json_text(net->worst.unit), "headroom", json_finite(net->worst.headroom), "eye_height",
                     json_finite(net->eye_height), "eye_width", json_finite(net->eye_width), "reasons",
                     json_texts(&net->reasons));
}

static bool write_json(const Journal *journal, const NetRanking *ranking, const char *path)
{
    json_t *nets = json_array();
    bool ok = true;
    FOR_EACH (const RankedNet, net, ranking->nets) {
        json_t *entry = net_json(net), *runs = json_array();
        for (size_t k = 0; ok && k < net->points; k++)
            ok = json_array_append_new(runs, journal_record(journal, net->first_point + k)) == 0;
        json_object_set_new(entry, "runs", runs);
        json_array_append_new(nets, entry);
    }
    json_t *all = json_pack("{sb so so}", "passed", ranking->verdict.outcome == VERDICT_PASS, "verdict",
                            verdict_json(&ranking->verdict), "nets", nets);
    if (ok)
        return json_output(journal->context, path, all);
    json_decref(all);
    return false;
}

static bool write_csv(Context *context, const NetRanking *ranking, const char *path)
{
    OutputFile *file = output_open(context, path);
    if (!file)
        return false;
    output_printf(file,
                  "net,status,driver,corner,worst_check,unit,margin,headroom,eye_height,eye_width,reasons\n");
    FOR_EACH (const RankedNet, net, ranking->nets) {
        const char *const texts[] = {net->name,   net->status,     net->driver,
                                     net->corner, net->worst.name, net->worst.unit};
        const double numbers[] = {net->worst.margin, net->worst.headroom, net->eye_height, net->eye_width};
        for (size_t k = 0; k < COUNT_OF(texts); k++) {
            csv_write_text(file, texts[k]);
            output_write(file, ",", 1);
        }
        for (size_t k = 0; k < COUNT_OF(numbers); k++)
            output_printf(file, isfinite(numbers[k]) ? "%.8g," : ",", numbers[k]);
        csv_write_text(file, texts_joined(&context->arena, net->reasons, ". "));
        output_write(file, "\n", 1);
    }
    return output_commit(file);
}

ExitStatus net_results_give(Cli *cli, const Journal *journal, const char *path,
                            const AnswerArguments *answers, bool *was_written)
{
    NetRanking ranking;
    if (!net_ranking_gather(journal, &ranking))
        return EXIT_RUN_FAILED;
    const char *copy = answers->results_path;
    *was_written = (!path || write_csv(&cli->context, &ranking, path)) &&
                   (!copy || (ends_any_case(copy, ".json") ? write_json(journal, &ranking, copy)
                                                           : write_csv(&cli->context, &ranking, copy))) &&
                   (!answers->json || write_json(journal, &ranking, "-"));
    cli_print_diagnostics(cli);
    print_ranking(&cli->context.arena, &ranking, answers_stream(answers, path));
    if (!*was_written || journal->failed > 0)
        return EXIT_RUN_FAILED;
    return answers->check && ranking.verdict.outcome != VERDICT_PASS ? EXIT_CHECK_FAILED : EXIT_DONE;
}
