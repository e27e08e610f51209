#include "cli/cli.h"

#include "base/strings.h"
#include "base/suggest.h"
#include "cli/interrupt.h"
#include "cli/main/streams.h"
#include "jobs/cores.h"

#include <malloc.h>
#include <signal.h>
#include <stdlib.h>

#define ENTRY(name) extern const Command name;
#include "commands.def"
#undef ENTRY

#define ENTRY(name) &name,
static const Command *const COMMANDS[] = {
#include "commands.def"
};

static void print_overview(FILE *to)
{
    fputs("usage: ibisim COMMAND [OPTION]... [FILE]...\nA signal-integrity transient simulator for IBIS "
          "models.\n\n",
          to);
    for (size_t k = 0; k < COUNT_OF(COMMANDS); k++)
        fprintf(to, "  %-8s %s\n", COMMANDS[k]->name, COMMANDS[k]->summary);
    fputs("\nibisim COMMAND --help shows a command's options and an example; ibisim --version, the version.\n"
          "Exit status: 0 done, 1 a requested check did not hold, 2 bad input or usage, 3 the run or its "
          "output failed.\n",
          to);
}

static ExitStatus dispatch(Cli *cli)
{
    const char *word = cli->argc > 0 ? cli->argv[0] : nullptr;
    if (!word || same(word, "--help") || same(word, "-h") || same(word, "help")) {
        print_overview(word ? stdout : stderr);
        return word ? EXIT_DONE : EXIT_BAD_INPUT;
    }
    if (same(word, "--version")) {
        puts("ibisim " IBISIM_VERSION);
        return EXIT_DONE;
    }
    Suggestion suggestion = {.wanted = word};
    for (size_t k = 0; k < COUNT_OF(COMMANDS); k++) {
        cli->command = COMMANDS[k];
        if (same(word, cli->command->name))
            return cli->command->run(cli);
        suggestion_offer(&suggestion, cli->command->name);
    }
    report_unknown(&cli->context.diagnostics, NOWHERE, "command", &suggestion);
    return EXIT_BAD_INPUT;
}

/* Fresh pages cost more than most of the work done in them. So freed memory is reused, not handed back, and
 * as many threads share a heap as seldom meet at its lock. Huge pages are left to large blocks: a virtual
 * machine that has given them back to its host can take 5 ms to get each. */
static void prepare_heap(void)
{
#if defined(M_MMAP_THRESHOLD) && !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
    enum { CORES_TO_A_HEAP = 4 };
    mallopt(M_TRIM_THRESHOLD, 32 << 20);
    mallopt(M_ARENA_MAX, 1 + (int)cores_available() / CORES_TO_A_HEAP);
    mallopt(M_MMAP_THRESHOLD, 4 << 20);
#endif
}

int main(int argc, char **argv)
{
    /* A closed pipe or a file size limit is then an error like any other. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    /* If the launcher left it ignored, no child's status could be had. */
    signal(SIGCHLD, SIG_DFL);
    interrupts_begin();
    streams_make_patient();
    prepare_heap();
    guard_set_handler(end_abruptly);
    Cli cli = {.argc = argc - 1, .argv = argv + 1};
    ExitStatus status = dispatch(&cli);
    status = cli.refusal ? cli.refusal : status;
    if (fflush(stdout) != 0 || ferror(stdout)) {
        report_error(&cli.context.diagnostics, NOWHERE, "cannot write to standard output");
        status = EXIT_RUN_FAILED;
    }
    cli_print_diagnostics(&cli);
    context_free(&cli.context);
    return (int)status;
}
