#define _GNU_SOURCE /* for sched_getaffinity() */
#include "cli/cli.h"

#include "base/number.h"
#include "base/source.h"
#include "base/strings.h"
#include "base/suggest.h"

#include <math.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>

static volatile sig_atomic_t interrupted;

static _Noreturn void print_help(Cli *cli, const Option *options, size_t count)
{
    const Command *command = cli->command;
    printf("usage: ibisim %s [OPTION]... %s\n%s\n\n", command->name, command->operands, command->summary);
    for (const Option *option = options; option < options + count; option++) {
        Arena *arena = &cli->context.arena;
        const char *letter = option->letter ? arena_format(arena, "-%c,", option->letter) : "";
        const char *name = arena_format(arena, "%s %s", option->name, option->flag ? "" : option->value_name);
        printf("  %-3s --%-22s %s\n", letter, name, option->help);
    }
    printf("  -h, --%-22s show this help\n\nexample:\n  %s\n", "help", command->example);
    context_free(&cli->context);
    exit(fflush(stdout) == 0 ? EXIT_DONE : EXIT_RUN_FAILED);
}

/* Sets `attached` to a value in the same word: --name=value or -xvalue. Options are never abbreviated, so a
 * new one cannot change what an old command line means. */
static const Option *find_option(Cli *cli, const Option *options, size_t count, const char *word,
                                 const char **attached)
{
    Arena *arena = &cli->context.arena;
    bool is_long = word[1] == '-';
    size_t length = is_long ? strcspn(word, "=") : 2;
    Suggestion suggestion = {.wanted = arena_text(arena, word, length)};
    *attached = word[length] ? word + length + is_long : NULL;
    for (const Option *option = options; option < options + count; option++) {
        if (is_long ? same(suggestion.wanted + 2, option->name) : word[1] == option->letter)
            return option;
        suggestion_offer(&suggestion, arena_join(arena, "--", option->name));
    }
    report_unknown(&cli->context.diagnostics, NOWHERE, "option", &suggestion);
    return NULL;
}

static bool set_option(Cli *cli, const Option *option, const char *value)
{
    if (option->flag ? value != NULL : value == NULL)
        return report_error(&cli->context.diagnostics, NOWHERE, "--%s %s", option->name,
                            value ? "takes no value" : "needs a value");
    if (option->flag)
        *option->flag = true;
    else if (option->list)
        PUSH(&cli->context.arena, option->list, value);
    else
        *option->value = value;
    return true;
}

bool cli_parse(Cli *cli, const Option *options, size_t option_count, size_t least, size_t most)
{
    bool options_ended = false;
    for (int k = 1; k < cli->argc; k++) {
        const char *word = cli->argv[k], *value = NULL;
        if (options_ended || word[0] != '-' || word[1] == '\0') {
            PUSH(&cli->context.arena, &cli->operands, word);
        } else if (same(word, "--")) {
            options_ended = true;
        } else if (same(word, "--help") || same(word, "-h")) {
            print_help(cli, options, option_count);
        } else {
            const Option *option = find_option(cli, options, option_count, word, &value);
            if (!option || !set_option(cli, option, value || option->flag ? value : cli->argv[++k]))
                return false;
        }
    }
    if (cli->operands.count >= least && cli->operands.count <= most)
        return true;
    const Command *command = cli->command;
    report_error(&cli->context.diagnostics, NOWHERE, "too %s arguments: expected ibisim %s [OPTION]... %s",
                 cli->operands.count < least ? "few" : "many", command->name, command->operands);
    return report_remedy(&cli->context.diagnostics, "for example: %s", command->example);
}

bool cli_number(Cli *cli, const char *option, const char *text, double *value)
{
    if (!text || number_parse(text, NUMBER_SPICE, value))
        return true;
    return report_error(&cli->context.diagnostics, NOWHERE, "--%s needs a number, not '%s'", option, text);
}

bool cli_count(Cli *cli, const char *option, const char *text, size_t most, size_t *count)
{
    double value = 0.0;
    if (!text)
        return true;
    if (!number_parse(text, NUMBER_PLAIN, &value) || value < 1.0 || value > (double)most ||
        value != floor(value))
        return report_error(&cli->context.diagnostics, NOWHERE,
                            "--%s needs a whole number from 1 to %zu, not '%s'", option, most, text);
    *count = (size_t)value;
    return true;
}

bool cli_jobs(Cli *cli, const char *text, size_t *jobs)
{
    enum { MOST_JOBS = 1000 };
    cpu_set_t cores;
    *jobs = sched_getaffinity(0, sizeof cores, &cores) == 0 ? (size_t)CPU_COUNT(&cores) : 1;
    return cli_count(cli, "jobs", text, MOST_JOBS, jobs);
}

void cli_print_diagnostics(Cli *cli)
{
    Diagnostics *diagnostics = &cli->context.diagnostics;
    Arena scratch = {0};
    for (; cli->printed < diagnostics->list.count; cli->printed++)
        fputs(diagnostic_text(&scratch, &diagnostics->list.items[cli->printed]), stderr);
    if (diagnostics->dropped > 0)
        fprintf(stderr, "ibisim: note: %zu more messages are not shown\n", diagnostics->dropped);
    diagnostics->dropped = 0;
    arena_free(&scratch);
}

static void note_interrupt(int number)
{
    interrupted = number;
}

/* A second signal ends the process at once. */
void cli_catch_interrupts(void)
{
    struct sigaction action = {.sa_handler = note_interrupt, .sa_flags = (int)SA_RESETHAND};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

bool cli_interrupted(void)
{
    return interrupted != 0;
}

static bool check_interrupt(void *self, const double *rows, size_t row_count)
{
    Cli *cli = self;
    (void)row_count;
    return !cli_interrupted() ||
           report_error(&cli->context.diagnostics, NOWHERE, "interrupted at time %g s", rows[0]);
}

WaveSink cli_interrupt_sink(Cli *cli)
{
    return (WaveSink){cli, check_interrupt, NULL};
}

bool is_standard_output(const char *path)
{
    return path && (same(path, "-") || same(path, "/dev/stdout"));
}

ExitStatus output_failure(const Cli *cli, const char *path)
{
    return source_was_read(&cli->context, path) ? EXIT_BAD_INPUT : EXIT_RUN_FAILED;
}
