#include "netlist/deck/revision.h"

#include "base/strings.h"

typedef struct {
    const Subcircuit *deck;
    DeckOptions options;
} Recipe;

static Netlist *elaborate_again(const Netlist *base, const NamedValues *values)
{
    Arena scratch = {};
    const Recipe *recipe = base->revision.recipe;
    DeckOptions options = recipe->options;
    options.overrides = (typeof(options.overrides)){};
    FOR_EACH (const Override, override, recipe->options.overrides)
        PUSH(&scratch, &options.overrides, *override);
    FOR_EACH (const NamedValue, value, *values)
        if (same(value->name, SWEPT_TEMPERATURE))
            options.celsius = &value->value;
        else
            PUSH(&scratch, &options.overrides, (Override){value->name, .number = value->value});
    Netlist *netlist = netlist_from_deck(base->context, recipe->deck, base->where, &options);
    arena_free(&scratch);
    return netlist;
}

void allow_revision(Netlist *netlist, const Subcircuit *deck, const DeckOptions *options)
{
    Arena *arena = &netlist->arena;
    Recipe *recipe = NEW(arena, Recipe);
    *recipe = (Recipe){deck, *options};
    recipe->options.overrides = (typeof(options->overrides)){};
    recipe->options.probes = (Texts){};
    FOR_EACH (const Override, given, options->overrides) {
        Override copy = *given;
        copy.name = arena_join(arena, given->name, "");
        copy.value = given->value ? arena_join(arena, given->value, "") : nullptr;
        PUSH(arena, &recipe->options.overrides, copy);
    }
    FOR_EACH (const char *const, probe, options->probes)
        PUSH(arena, &recipe->options.probes, arena_join(arena, *probe, ""));
    netlist->revision = (Revision){elaborate_again, recipe};
}
