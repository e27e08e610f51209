#include "cli/deck_options.h"

bool deck_options_read(Cli *cli, const DeckArguments *arguments, DeckOptions *options)
{
    Arena *arena = &cli->context.arena;
    Diagnostics *diagnostics = &cli->context.diagnostics;
    *options = (DeckOptions){0};
    FOR_EACH (const char *, text, arguments->parameters) {
        const char *equals = strchr(*text, '=');
        if (!equals || equals == *text || !equals[1])
            return report_error(diagnostics, NOWHERE, "--param needs NAME=VALUE, not '%s'", *text);
        PUSH(arena, &options->overrides,
             (Override){arena_text(arena, *text, (size_t)(equals - *text)), equals + 1});
    }
    options->sweeps_corners = arguments->corner && same_any_case(arguments->corner, "all");
    if (options->sweeps_corners)
        return true;
    int speed = arguments->corner ? word_index(arguments->corner, SPEED_NAMES) : SPEED_TYP;
    if (speed < 0)
        return report_error(diagnostics, NOWHERE, "--corner is typ, min, max, fast, slow or all, not '%s'",
                            arguments->corner);
    options->sets_speed = arguments->corner != NULL;
    options->speed = (Speed)speed;
    return true;
}
