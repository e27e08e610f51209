/* The statements of one run. */
#include "analysis/study/board/plan.h"
#include "base/decode.h"

const char *plan_quote(const Plan *plan, const char *text)
{
    char *plain = arena_join(plan->arena, decode_name(plan->arena, text), "");
    for (char *c = plain; *c; c++)
        *c = (char)(*c == '\'' ? '`' : (unsigned char)*c < ' ' ? '?' : *c);
    return arena_format(plan->arena, "'%s'", plain);
}

const char *terminal_node(const Plan *plan, const Terminal *terminal)
{
    return arena_lower(plan->arena,
                       arena_format(plan->arena, "%s_%s", terminal->chip->reference, terminal->pin->name));
}

static const char *quoted_node(Plan *plan, const Terminal *terminal, const char *suffix)
{
    return writer_quote(&plan->writer, arena_join(plan->arena, terminal_node(plan, terminal), suffix));
}

/* A de Bruijn sequence has every history of its order once. This one prefers a 1 (Martin, 1934). */
static char *every_history(Arena *arena, size_t count)
{
    size_t states = 2;
    while (states < count)
        states *= 2;
    bool *was_seen = NEW_ARRAY(arena, bool, states);
    char *bits = NEW_ARRAY(arena, char, count + 1);
    for (size_t k = 0, state = 0; k < count; k++) {
        was_seen[state] = true;
        bits[k] = (char)('0' + (state & 1));
        state = 2 * state % states;
        state += !was_seen[state + 1];
    }
    return bits;
}

/* The victim sends one sequence four times. Its neighbours first toggle at every bit, then oppose it, then
 * follow it, and then toggle in the other phase. */
static const char *pattern_bits(const Plan *plan, bool is_victim)
{
    size_t quarter = (plan->spec->bits + 3) / 4;
    const char *own = every_history(plan->arena, quarter);
    char *bits = NEW_ARRAY(plan->arena, char, plan->spec->bits + 1);
    for (size_t k = 0; k < plan->spec->bits; k++) {
        bool bit = own[k % quarter] == '1', is_odd = k % quarter % 2;
        const bool beside[] = {is_odd, !bit, bit, !is_odd};
        bits[k] = (char)('0' + (is_victim ? bit : beside[k / quarter]));
    }
    return bits;
}

static const IbisModel *model_in_run(const Plan *plan, const Run *run, const Terminal *terminal)
{
    return ibis_file_model(plan->context, terminal->chip->file, run_model(run, terminal), NOWHERE);
}

/* The pad follows the bits, or their opposite, whatever the model's polarity. */
static bool write_driver(Plan *plan, const Run *run, const Terminal *driver, const char *bits,
                         bool is_opposite)
{
    const IbisModel *model = model_in_run(plan, run, driver);
    if (!model)
        return false;
    bool low = is_opposite != model->inverting;
    writer_line(&plan->writer, "Vdata%zu %s 0 PAT(%d %d 0 logic logic '1/rate' b%s R=-1)", driver->pad,
                quoted_node(plan, driver, "_i"), !low, low, bits);
    if (model->type->traits & MODEL_HAS_ENABLE)
        writer_line(&plan->writer, "Venable%zu %s 0 %d", driver->pad, quoted_node(plan, driver, "_en"),
                    !model->enable_active_low);
    return true;
}

/* An open drain with no enable lets go of the net only if it is told to send a high. */
static bool write_released(Plan *plan, const Run *run, const Terminal *terminal)
{
    unsigned traits = terminal_traits(plan, terminal, run_model(run, terminal)),
             pulls = traits & MODEL_DRIVES;
    if (pulls == 0 || pulls == MODEL_DRIVES || traits & MODEL_HAS_ENABLE || terminal->pin->pair)
        return true;
    const IbisModel *model = model_in_run(plan, run, terminal);
    if (model)
        writer_line(&plan->writer, "Vrelease%zu %s 0 %d", terminal->pad, quoted_node(plan, terminal, "_i"),
                    (pulls == MODEL_PULLS_DOWN) != model->inverting);
    return model;
}

static bool write_sender(Plan *plan, const Run *run, const Sender *sender)
{
    const char *bits = pattern_bits(plan, sender->group == run->group);
    bool ok = write_driver(plan, run, sender->driver, bits, false) &&
              (!sender->opposite || write_driver(plan, run, sender->opposite, bits, true));
    FOR_EACH (Terminal *const, terminal, sender->group->terminals)
        if (*terminal != sender->driver && *terminal != sender->opposite)
            ok = ok && write_released(plan, run, *terminal);
    return ok;
}

/* A limit that is set by name fails if it cannot be tried, so a receiver that nothing reaches cannot pass. */
static void write_judges(Plan *plan, const Run *run)
{
    FOR_EACH (Terminal *const, receiver, run->receivers) {
        const char *node = quoted_node(plan, *receiver, "");
        const char *bare = terminal_node(plan, *receiver);
        writer_line(&plan->writer, ".judge %s", node);
        if (!bare[strspn(bare, "abcdefghijklmnopqrstuvwxyz0123456789_")]) /* a probe takes no quotes */
            writer_line(&plan->writer, ".probe tran v(%s)", bare);
        writer_line(&plan->writer, ".limits %s eye_height=0", node);
        FOR_EACH (const char *const, limit, plan->spec->limits)
            writer_line(&plan->writer, ".limits %s %s", node, *limit);
    }
}

bool plan_write_run(Plan *plan, const Run *run)
{
    Writer *writer = &plan->writer;
    for (DoubtKind kind = 0; kind < DOUBT_KINDS; kind++)
        if (run->group->doubts[kind])
            writer_line(writer, ".fail %s %s", DOUBT_NAMES[kind], plan_quote(plan, run->group->doubts[kind]));
    if (run->senders.count == 0) {
        writer_line(writer, "Rnothing nothing 0 1");
        return true;
    }
    bool ok = true, needs_balance = false;
    FOR_EACH (const Sender, sender, run->senders) {
        ok = ok && write_sender(plan, run, sender);
        needs_balance |= sender->group->has_blocking_capacitor;
    }
    if (needs_balance)
        writer_line(writer, ".option balance");
    write_judges(plan, run);
    return ok;
}
