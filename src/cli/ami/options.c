#include "cli/ami/options.h"

#include "analysis/study/ami/bit_source.h"
#include "base/number.h"
#include "base/strings.h"
#include "output/chart/chart.h"

#include <math.h>

typedef struct {
    LinkArguments link;
    DeckArguments deck;
    const char *pattern, *bits, *samples, *length, *error_rate, *timeout;
    const char *modulation, *ffe, *ctle, *dfe;
    Texts transmitter_assignments, receiver_assignments;
} Arguments;

static bool parse(Cli *cli, Arguments *given, AmiOptions *options)
{
    SerialLinkOptions *serial = &options->serial;
    const Option table[] = {
        LINK_OPTIONS(given->link),
        DECK_OPTIONS(given->deck),
        {"aggressor", 0, "BUFFER", "a driver of the deck that makes crosstalk; may repeat",
         .list = &serial->names.aggressors},
        {"tx-set", 0, "NAME=VALUE", "set a parameter of the transmitter's .ami file; may repeat",
         .list = &given->transmitter_assignments},
        {"rx-set", 0, "NAME=VALUE", "the same for the receiver", .list = &given->receiver_assignments},
        {"set", 0, "END:NAME=VALUE", "the same for tx, rx, or any buffer, such as a repeater's",
         .list = &options->assignments},
        {"sweep", 0, "END:NAME[=LIST]", "try A,B,C, or FROM:TO:STEP, or all, and rank the eyes; may repeat",
         .list = &options->sweeps},
        {"modulation", 0, "NAME", "nrz or pam4, for which --rate is in symbols (default: the models')",
         .value = &given->modulation},
        {"ffe", 0, "WEIGHTS", "for a transmitter with no AMI model: -0.1,0.7,-0.2, auto, or auto:PRE,POST",
         .value = &given->ffe},
        {"ctle", 0, "DB", "for a receiver with no AMI model: a boost of 0 to 20, or auto",
         .value = &given->ctle},
        {"dfe", 0, "COUNT", "for the same: the taps of a DFE", .value = &given->dfe},
        {"bits", 0, "COUNT", "symbols to judge in the time domain (default: 10000); 0 for statistics alone",
         .value = &given->bits},
        {"pattern", 0, "PATTERN", "prbs7, 9, 11, 15 (default), 23 or 31, clock, or bits such as 00111",
         .value = &given->pattern},
        {"ber", 0, "RATIO", "the error rate at which to measure statistical eyes (default: 1e-12)",
         .value = &given->error_rate},
        {"samples-per-bit", 0, "COUNT", "default: 32", .value = &given->samples},
        {"impulse-length", 0, "TIME", "default: until the response has died away", .value = &given->length},
        {"timeout", 0, "SECONDS", "the longest that one call of a model may take (default: 60)",
         .value = &given->timeout},
        {"output", 'o', "FILE", "the waveforms: NAME.csv, NAME.raw, or - for standard output",
         .value = &options->waveforms, .is_output = true},
        {"impulse", 0, "FILE", "the impulse responses, as CSV", .value = &options->impulses,
         .is_output = true},
        {"picture", 0, "FILE", "the eyes and the bathtub curve: NAME.png or NAME.svg",
         .value = &options->picture, .is_output = true},
        {"report", 0, "FILE", "an HTML report", .value = &options->report, .is_output = true},
        {"json", 0, nullptr, "print the results as JSON", .flag = &options->json},
        {"check", 0, nullptr, "exit 1 if the eye is closed or a bit is in error", .flag = &options->check},
    };
    return cli_parse(cli, table, COUNT_OF(table), 0, 1);
}

/* Leaves `value` as it is if the option was not given. */
static bool read_within(Cli *cli, const char *option, const char *text, double least, double most,
                        double *value)
{
    if (!cli_number(cli, option, text, value))
        return false;
    return !text || (*value >= least && *value <= most) ||
           report_error(&cli->context.diagnostics, NOWHERE, "--%s must be from %g to %g, not %s", option,
                        least, most, text);
}

static bool read_count(Cli *cli, const char *option, const char *text, double least, double most,
                       size_t *count)
{
    double value = 0.0;
    if (!text)
        return true;
    if (!option_value(&cli->context, option, text, VALUE_COUNT, &value))
        return false;
    if (value < least || value > most || fabs(value - round(value)) > 1e-6)
        return report_error(&cli->context.diagnostics, NOWHERE,
                            "--%s needs a whole number from %g to %g, not '%s'", option, least, most, text);
    *count = (size_t)round(value);
    return true;
}

static bool read_numbers(Cli *cli, const Arguments *given, AmiOptions *options)
{
    Diagnostics *diagnostics = &cli->context.diagnostics;
    Timebase *timebase = &options->serial.timebase;
    double rate = 0.0, length = 0.0;
    if (!option_rate(&cli->context, given->link.rate, link_is_clock(given->pattern), &rate))
        return false;
    if (rate < 1.0 || rate > 1e13)
        return report_error(diagnostics, NOWHERE, "ami needs --rate, in bits a second, such as 10G");
    timebase->bit_time = 1.0 / rate;
    options->rate = given->link.rate;
    if (!read_count(cli, "bits", given->bits, 0.0, 1e10, &options->bits) ||
        !read_count(cli, "samples-per-bit", given->samples, 4.0, 256.0, &timebase->samples_per_bit) ||
        !read_within(cli, "ber", given->error_rate, 1e-18, 0.1, &options->error_rate) ||
        !read_within(cli, "timeout", given->timeout, 1e-3, 1e6, &options->serial.timeout) ||
        !read_within(cli, "impulse-length", given->length, 1.0 / rate, LONGEST_RESPONSE_BITS / rate, &length))
        return false;
    options->serial.response_bits = (size_t)round(length * rate);
    if (bit_shape_named(given->pattern, &options->pattern))
        return true;
    report_error(diagnostics, NOWHERE, "unknown pattern '%s'", given->pattern);
    return report_remedy(diagnostics,
                         "use prbs7, prbs9, prbs11, prbs15, prbs23, prbs31, clock, or bits such as 0011101");
}

/* At most MOST_FFE_TAPS numbers with commas between. Returns how many, or 0 if the text is not that. */
static size_t read_list(const char *text, double *values)
{
    for (size_t count = 0; count < MOST_FFE_TAPS; text++) {
        text = number_scan(skip_blanks(text), NUMBER_PLAIN, &values[count++]);
        if (!text || *text != ',')
            return text && !*text ? count : 0;
    }
    return 0;
}

/* The largest weight is the main tap. */
static bool read_ffe(Cli *cli, const char *text, Equaliser *equaliser)
{
    double counts[MOST_FFE_TAPS] = {1.0, 1.0};
    equaliser->seeks_weights = starts_any_case(text, "auto");
    if (!equaliser->seeks_weights) {
        equaliser->ffe_taps = read_list(text, equaliser->weights);
        for (size_t tap = 0; tap < equaliser->ffe_taps; tap++)
            if (fabs(equaliser->weights[tap]) > fabs(equaliser->weights[equaliser->main_tap]))
                equaliser->main_tap = tap;
    } else if ((!text[4] || (text[4] == ':' && read_list(text + 5, counts) == 2)) &&
               counts[0] == floor(fabs(counts[0])) && counts[1] == floor(fabs(counts[1])) &&
               counts[0] + counts[1] < MOST_FFE_TAPS) {
        equaliser->main_tap = (size_t)counts[0];
        equaliser->ffe_taps = 1 + (size_t)(counts[0] + counts[1]);
        equaliser->weights[equaliser->main_tap] = 1.0;
    }
    if (equaliser->ffe_taps > 0 && equaliser->weights[equaliser->main_tap] != 0.0)
        return true;
    report_error(&cli->context.diagnostics, NOWHERE, "--ffe needs up to %d weights, or auto, not '%s'",
                 MOST_FFE_TAPS, text);
    return report_remedy(&cli->context.diagnostics,
                         "write -0.1,0.7,-0.2, or auto:1,2 to seek one precursor and two postcursors");
}

static bool read_equaliser(Cli *cli, const Arguments *given, Equaliser *equaliser)
{
    equaliser->has_ctle = given->ctle;
    equaliser->seeks_boost = given->ctle && same_any_case(given->ctle, "auto");
    if (given->ctle && !equaliser->seeks_boost) {
        const char *unit = number_scan(given->ctle, NUMBER_PLAIN, &equaliser->boost);
        if (!unit || (*unit && !same_any_case(unit, "dB")) || equaliser->boost < 0.0 ||
            equaliser->boost > MOST_BOOST)
            return report_error(&cli->context.diagnostics, NOWHERE,
                                "--ctle needs a boost of 0 to %g dB, or auto, not '%s'", MOST_BOOST,
                                given->ctle);
    }
    return (!given->ffe || read_ffe(cli, given->ffe, equaliser)) &&
           read_count(cli, "dfe", given->dfe, 0.0, MOST_DFE_TAPS, &equaliser->dfe_taps);
}

static bool read_models(Cli *cli, const Arguments *given, AmiOptions *options)
{
    static const char *const modulations[] = {"nrz", "pam4", nullptr};
    Arena *arena = &cli->context.arena;
    FOR_EACH (const char *, assignment, given->transmitter_assignments)
        PUSH(arena, &options->assignments, arena_join(arena, "tx:", *assignment));
    FOR_EACH (const char *, assignment, given->receiver_assignments)
        PUSH(arena, &options->assignments, arena_join(arena, "rx:", *assignment));
    int choice = given->modulation ? word_index(given->modulation, modulations) : -1;
    if (given->modulation && choice < 0)
        return report_error(&cli->context.diagnostics, NOWHERE, "--modulation is nrz or pam4, not '%s'",
                            given->modulation);
    options->serial.levels = 2 * (size_t)(choice + 1);
    return read_equaliser(cli, given, &options->serial.equaliser);
}

static bool read_circuit(Cli *cli, Arguments *given, AmiOptions *options)
{
    Diagnostics *diagnostics = &cli->context.diagnostics;
    LinkArguments *link = &given->link;
    LaneNames *names = &options->serial.names;
    if (cli->operands.count == 0) {
        link->corner = given->deck.corner;
        link->pattern = link_is_clock(given->pattern) ? given->pattern : nullptr; /* for a rate in Hz */
        options->written_deck = link->deck_path;
        if (given->deck.parameters.count > 0 || names->aggressors.count > 0)
            return report_error(diagnostics, NOWHERE, "--param and --aggressor need a deck");
        return link_spec_read(&cli->context, link, cli->command->example, &options->link);
    }
    options->deck = cli->operands.items[0];
    names->transmitter = link->transmitter;
    names->receiver = link->receiver;
    if (link->channels.count > 0 || link->series || link->termination || link->deck_path ||
        link->is_differential)
        return report_error(
            diagnostics, NOWHERE,
            "--channel, --series, --termination, --differential and --write-deck take the place of "
            "a deck, and cannot be given with one");
    return deck_options_read(&cli->context, &given->deck, &options->deck_options);
}

static bool check_outputs(Cli *cli, const AmiOptions *options)
{
    Diagnostics *diagnostics = &cli->context.diagnostics;
    const char *paths[] = {options->waveforms, options->impulses,     options->picture,
                           options->report,    options->written_deck, options->json ? "-" : nullptr};
    for (size_t k = 0; k < COUNT_OF(paths); k++)
        for (size_t earlier = 0; paths[k] && earlier < k; earlier++)
            if (paths[earlier] && same(paths[k], paths[earlier]))
                return report_error(diagnostics, NOWHERE, "two outputs cannot both go to %s",
                                    same(paths[k], "-") ? "standard output" : paths[k]);
    if (options->waveforms && options->bits == 0)
        return report_error(diagnostics, NOWHERE, "with --bits 0 there are no waveforms for --output");
    return !options->picture || chart_check_path(diagnostics, options->picture);
}

bool ami_options_read(Cli *cli, AmiOptions *options)
{
    Arguments given = {.pattern = "prbs15"};
    *options = (AmiOptions){
        .serial = {.timebase.samples_per_bit = 32, .timeout = 60.0}, .bits = 10000, .error_rate = 1e-12};
    return parse(cli, &given, options) && read_circuit(cli, &given, options) &&
           read_numbers(cli, &given, options) && read_models(cli, &given, options) &&
           check_outputs(cli, options);
}
