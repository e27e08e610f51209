/* ibisim trace */
#include "cli/pictures/outputs.h"
#include "cli/trace/trace_board.h"
#include "cli/trace/trace_picture.h"

#include <math.h>

constexpr double USUAL_HERTZ = 1e9;

typedef struct {
    const char *values[TRACK_KEYS];
    const char *impedance, *pair_impedance, *crosstalk, *length, *rise, *frequency;
    const char *layer, *planes, *picture;
    bool has_no_plane, wants_json;
} TraceArguments;

static bool read_arguments(Cli *cli, TraceArguments *arguments)
{
    const Option others[] = {
        {"no-plane", 0, nullptr, "a coplanar line with no plane under it", .flag = &arguments->has_no_plane},
        {"layer", 0, "NAME", "of the board, which then gives the stack-up, such as F.Cu",
         .value = &arguments->layer},
        {"planes", 0, "NAME[,NAME]", "the layers of its return (default: the nearest that zones cover)",
         .value = &arguments->planes},
        {"z0", 0, "OHMS", "find the width for this impedance", .value = &arguments->impedance},
        {"zdiff", 0, "OHMS", "find the width, or else the gap, for this differential impedance",
         .value = &arguments->pair_impedance},
        {"crosstalk", 0, "SHARE", "find the gap, or else the pairs' spacing, for this budget, such as 3%",
         .value = &arguments->crosstalk},
        {"length", 0, "LENGTH", "of the trace, for its whole delay, loss and crosstalk",
         .value = &arguments->length},
        {"rise", 0, "TIME", "of the edge that makes the crosstalk, from 0 to 100%",
         .value = &arguments->rise},
        {"frequency", 0, "FREQUENCY", "of the loss (default: 1GHz)", .value = &arguments->frequency},
        {"output", 'o', "FILE", "a picture of the cross-section: NAME.png or NAME.svg",
         .value = &arguments->picture, .is_output = true},
        {"json", 0, nullptr, "print the figures and the matrices as JSON", .flag = &arguments->wants_json},
    };
    Option options[TRACK_KEYS + COUNT_OF(others)];
    for (TrackKey key = 0; key < TRACK_KEYS; key++) {
        const TrackProperty *property = &TRACK_PROPERTIES[key];
        options[key] = (Option){property->name, 0, property->kind == VALUE_LENGTH ? "LENGTH" : "NUMBER",
                                property->help, .value = &arguments->values[key]};
    }
    memcpy(options + TRACK_KEYS, others, sizeof others);
    return cli_parse(cli, options, COUNT_OF(options), 0, 1) &&
           check_picture_path(cli, arguments->picture, arguments->wants_json);
}

static bool read_goals(Cli *cli, const TraceArguments *arguments, TraceAnswer *answer)
{
    Diagnostics *diagnostics = &cli->context.diagnostics;
    TrackGoals *goals = &answer->goals;
    *goals = (TrackGoals){NAN, NAN, NAN, NAN, NAN};
    answer->frequency = USUAL_HERTZ;
    if (!cli_positive(cli, "z0", arguments->impedance, &goals->impedance) ||
        !cli_positive(cli, "zdiff", arguments->pair_impedance, &goals->pair_impedance) ||
        !cli_positive(cli, "crosstalk", arguments->crosstalk, &goals->crosstalk) ||
        !cli_positive(cli, "length", arguments->length, &goals->length) ||
        !cli_positive(cli, "rise", arguments->rise, &goals->rise) ||
        !cli_positive(cli, "frequency", arguments->frequency, &answer->frequency))
        return false;
    if (goals->crosstalk >= 0.5)
        return report_error(diagnostics, NOWHERE,
                            "--crosstalk is a share of the edge, under 50%%, such as 3%%");
    if ((arguments->crosstalk || arguments->rise) && !(arguments->length && arguments->rise))
        return report_error(diagnostics, NOWHERE, "crosstalk needs both --length and --rise");
    bool has_second = arguments->values[TRACK_GAP] || arguments->pair_impedance;
    if (arguments->values[TRACK_PAIR_SPACING] && !has_second)
        return report_error(diagnostics, NOWHERE, "--pair-spacing needs a pair: give --gap or --zdiff");
    return !arguments->rise || has_second || arguments->crosstalk ||
           report_error(diagnostics, NOWHERE, "--rise is for crosstalk, which needs --gap or --crosstalk");
}

static bool read_track(Cli *cli, const TraceArguments *arguments, TraceAnswer *answer)
{
    Context *context = &cli->context;
    answer->track = track_create("--%s");
    for (TrackKey key = 0; key < TRACK_KEYS; key++)
        if (arguments->values[key] && !track_read_value(context, &answer->track, key, arguments->values[key]))
            return false;
    if (cli->operands.count > 0)
        return arguments->has_no_plane ? report_error(&context->diagnostics, NOWHERE,
                                                      "the board's stack-up takes the place of --no-plane")
                                       : trace_on_board(context, cli->operands.items[0], arguments->layer,
                                                        arguments->planes, answer);
    if (arguments->layer || arguments->planes)
        return report_error(&context->diagnostics, NOWHERE, "--layer and --planes need a board's file");
    if (arguments->has_no_plane && (!arguments->values[TRACK_GROUND_GAP] || arguments->values[TRACK_ABOVE]))
        return report_error(&context->diagnostics, NOWHERE,
                            "--no-plane needs --ground-gap, and takes no --above");
    return track_build_stack(context, &answer->track, !arguments->has_no_plane);
}

static bool solve(Context *context, TraceAnswer *answer)
{
    const Track *track = &answer->track;
    if (!track_design(context, &answer->track, &answer->goals))
        return false;
    answer->tracks = isnan(track->values[TRACK_GAP]) ? 1 : isnan(track->values[TRACK_PAIR_SPACING]) ? 2 : 4;
    answer->whole = track_solve(context, track, answer->tracks);
    answer->alone = answer->whole ? track_solve(context, track, 1) : nullptr;
    answer->pair = answer->alone && answer->tracks > 1 ? track_solve(context, track, 2) : nullptr;
    return answer->alone && (answer->pair || answer->tracks == 1);
}

static ExitStatus trace(Cli *cli)
{
    Context *context = &cli->context;
    TraceArguments arguments = {};
    TraceAnswer answer = {};
    if (!read_arguments(cli, &arguments) || !read_goals(cli, &arguments, &answer) ||
        !read_track(cli, &arguments, &answer))
        return EXIT_BAD_INPUT;
    if (!cli_check_outputs(cli))
        return cli->refusal;
    if (!solve(context, &answer))
        return EXIT_BAD_INPUT;
    if (arguments.picture && !trace_draw(context, &answer, arguments.picture))
        return output_failure(cli, arguments.picture);
    cli_print_diagnostics(cli);
    if (arguments.wants_json)
        return json_output(context, "-", trace_json(&context->arena, &answer)) ? EXIT_DONE : EXIT_RUN_FAILED;
    trace_print(&context->arena, &answer, is_standard_output(arguments.picture) ? stderr : stdout);
    return EXIT_DONE;
}

const Command trace_command = {
    "trace", "[BOARD]",
    "Impedance, delay, loss and crosstalk of a trace; or the width or gap that gives them.",
    "ibisim trace --z0 50 --height 0.1mm --er 4.2 --mask 20um", trace};
