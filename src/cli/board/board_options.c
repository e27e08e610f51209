#include "cli/board/board_options.h"

#include "analysis/study/link/arguments.h"
#include "base/strings.h"
#include "netlist/deck/arguments.h"

/* Four times every history of four bits; and a neighbour on each side, with one on the next layer. */
enum { USUAL_BITS = 64, USUAL_AGGRESSORS = 3 };
enum { FEWEST_BITS = 32, MOST_BITS = 4096, MOST_AGGRESSORS = 64 };

static bool read_rates(Cli *cli, const Texts *given, BoardSpec *spec)
{
    Arena *arena = &cli->context.arena;
    size_t plain = 0;
    FOR_EACH (const char *const, text, *given) {
        const char *sign = strrchr(*text, '=');
        NetRate rate = {sign ? arena_text(arena, *text, (size_t)(sign - *text)) : nullptr};
        if (!option_rate(&cli->context, sign ? sign + 1 : *text, false, &rate.rate))
            return false;
        plain += !sign;
        PUSH(arena, &spec->rates, rate);
    }
    return plain <= 1 ||
           report_error(&cli->context.diagnostics, NOWHERE,
                        "only one --rate may have no pattern; the others are such as 'A*=400M'");
}

static bool read_supplies(Cli *cli, const Texts *given, BoardSpec *spec)
{
    Arena *arena = &cli->context.arena;
    FOR_EACH (const char *const, list, *given)
        for (const char *start = *list; start;) {
            const char *text = arena_text(arena, start, strcspn(start, ",")), *sign = strrchr(text, '=');
            if (!sign)
                return report_error(&cli->context.diagnostics, NOWHERE,
                                    "--supply needs NET=VOLTS, such as VTT=0.75, not '%s'", text);
            NetSupply supply = {arena_text(arena, text, (size_t)(sign - text))};
            if (!option_value(&cli->context, "supply", sign + 1, VALUE_VOLTS, &supply.volts))
                return false;
            PUSH(arena, &spec->supplies, supply);
            start = start[strlen(text)] ? start + strlen(text) + 1 : nullptr;
        }
    return true;
}

static bool read_limits(Cli *cli, const Texts *given, BoardSpec *spec)
{
    Arena *arena = &cli->context.arena;
    Diagnostics *diagnostics = &cli->context.diagnostics;
    Texts of_receivers = {};
    FOR_EACH (const char *const, text, *given) {
        size_t length = strcspn(*text, "=");
        int doubt = word_index(arena_text(arena, *text, length), DOUBT_NAMES);
        if (doubt >= DOUBT_DRIVER)
            return report_error(diagnostics, NOWHERE,
                                "a net with no %s cannot be judged: leave it out of --nets",
                                DOUBT_NAMES[doubt]);
        if (doubt >= 0 && !same_any_case(*text + length, "=off"))
            return report_error(diagnostics, NOWHERE, "the check '%s' can only be off", DOUBT_NAMES[doubt]);
        if (doubt < 0 && spec->rates.count > 1 && ends_any_case(*text, "UI"))
            return report_error(diagnostics, NOWHERE, "with several rates, --limit %s must be in seconds",
                                *text);
        if (doubt >= 0)
            spec->accepted |= 1U << doubt;
        else
            PUSH(arena, &of_receivers, *text);
    }
    LinkSpec link = {.rate = spec->rates.items->rate};
    bool ok = link_limits_read(&cli->context, &of_receivers, &link);
    spec->limits = link.limits;
    return ok;
}

bool board_options_read(Cli *cli, const BoardArguments *arguments, BoardSpec *spec)
{
    Diagnostics *diagnostics = &cli->context.diagnostics;
    if (spec->parts.count == 0 || arguments->rates.count == 0) {
        report_error(diagnostics, NOWHERE, "a board needs --%s", spec->parts.count ? "rate" : "part");
        return report_remedy(diagnostics, "for example: %s", cli->command->example);
    }
    bool is_alone = arguments->aggressors && same(arguments->aggressors, "0");
    spec->bits = USUAL_BITS;
    spec->aggressors = is_alone ? 0 : USUAL_AGGRESSORS;
    DeckOptions options;
    if (!read_rates(cli, &arguments->rates, spec) || !read_supplies(cli, &arguments->supplies, spec) ||
        !read_limits(cli, &arguments->limits, spec) ||
        !option_count(&cli->context, "bits", arguments->bits, MOST_BITS, &spec->bits) ||
        !(is_alone || option_count(&cli->context, "aggressors", arguments->aggressors, MOST_AGGRESSORS,
                                   &spec->aggressors)) ||
        !deck_options_read(&cli->context, &(DeckArguments){.corner = arguments->corner}, &options))
        return false;
    spec->speed = options.speed;
    spec->sweeps_corners = options.sweeps_corners;
    return spec->bits >= FEWEST_BITS ||
           report_error(diagnostics, NOWHERE, "--bits must be at least %d, or there is no eye", FEWEST_BITS);
}
