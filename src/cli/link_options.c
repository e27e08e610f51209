#include "cli/link_options.h"

#include "output/output_file.h"

typedef struct {
    Cli *cli;
    ExitStatus *failure;
} Saver;

static bool save(void *self, const SourceFile *deck)
{
    const Saver *saver = self;
    if (output_whole(&saver->cli->context, deck->path, deck->text, deck->length))
        return true;
    *saver->failure = output_failure(saver->cli, deck->path);
    return false;
}

DeckKeeper link_deck_keeper(Cli *cli, const char *path, ExitStatus *failure)
{
    *failure = EXIT_BAD_INPUT;
    Saver *saver = arena_copy(&cli->context.arena, &(Saver){cli, failure}, 1, sizeof *saver);
    return (DeckKeeper){path, save, saver};
}

Netlist *link_netlist(Cli *cli, const LinkSpec *spec, const char *deck_path, ExitStatus *failure)
{
    LinkSpec single = *spec;
    single.is_single = true;
    const SourceFile *source = link_source(&cli->context, &single, link_deck_keeper(cli, deck_path, failure));
    return netlist_from_source(&cli->context, source, nullptr);
}
