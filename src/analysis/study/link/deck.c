#include "analysis/study/link/ends.h"

#include "analysis/judge/checks/nets.h"
#include "analysis/study/link/choices.h"
#include "base/maths.h"
#include "base/strings.h"

/* Of the waveform file. That many rows are about 3 MB. */
enum { FEWEST_POINTS_PER_BIT = 32, MOST_REFINED_ROWS = 1 << 16 };

/* By default: twice through PRBS7, and long enough for a backplane's delay to be a small part of it. */
constexpr double USUAL_BITS = 256.0;
constexpr double LEAST_SECONDS = 50e-9;

/* A pin of a pair makes the link differential, unless the other end is a pin on its own. */
static bool is_differential(const LinkSpec *spec, const End *ends)
{
    bool has_pair = false, has_single = false;
    for (size_t k = 0; k < 2; k++) {
        has_pair |= ends[k].pins[1] != nullptr;
        has_single |= ends[k].component && !ends[k].pins[1];
    }
    return spec->is_differential || (has_pair && !has_single);
}

static bool write_channel(Writer *writer)
{
    const LinkSpec *spec = writer->spec;
    Stage stage = {.far = writer_node_pair(writer, "tx")};
    size_t count = spec->channels.count;
    Choices choices = {};
    const char *ohms = spec->series.count > 0 ? choices_add_numbers(writer, &choices, "series", spec->series,
                                                                    spec->series.count > 1)
                                              : "0";
    choices_write(writer, &choices, "resistors");
    if (!same(ohms, "0") || count == 0) {
        NodePair after = writer_node_pair(writer, count > 0 ? "near" : "rx");
        for (size_t side = 0; side < writer->width; side++)
            writer_line(writer, "Rseries%s %s %s %s", writer_suffix(writer, side), stage.far.node[side],
                        after.node[side], ohms);
        stage.far = after;
    }
    FOR_EACH (const char *const, text, spec->channels) {
        size_t number = stage.number + 1;
        const char *far = number < count ? arena_format(writer->arena, "after%zu", number) : "rx";
        stage = (Stage){number, stage.far, writer_node_pair(writer, far)};
        if (!(is_trace(writer, *text) ? write_trace : write_channel_file)(writer, &stage, *text))
            return false;
    }
    return true;
}

static void write_termination(Writer *writer)
{
    const LinkSpec *spec = writer->spec;
    if (spec->termination.count == 0)
        return;
    Choices choices = {};
    const char *ohms =
        choices_add_numbers(writer, &choices, "termination", spec->termination, spec->termination.count > 1);
    if (spec->termination_volts.count == 0) {
        writer_line(writer, "Rtermination %s %s", writer->width == 2 ? "rxp rxn" : "rx 0", ohms);
    } else {
        writer_line(
            writer, "Vtermination vtt 0 %s",
            choices_add_numbers(writer, &choices, "termination_volts", spec->termination_volts, false));
        for (size_t side = 0; side < writer->width; side++)
            writer_line(writer, "Rtermination%s rx%s vtt %s", writer_suffix(writer, side),
                        writer_suffix(writer, side), ohms);
    }
    choices_write(writer, &choices, "terminations");
}

static void write_corners(Writer *writer)
{
    writer->corner = SPEED_NAMES[writer->spec->speed];
    if (!writer->spec->sweeps_corners)
        return;
    Choices choices = {};
    Texts names = {};
    for (size_t k = 0; k < CORNERS; k++)
        PUSH(writer->arena, &names, SPEED_NAMES[k]);
    writer->corner = choices_add_texts(writer, &choices, "corner", names, true);
    choices_write(writer, &choices, "corners");
}

/* A slow link gets more points, until they show its driver's edges or the file would be too long. */
static double points_per_bit(const Writer *writer, const End *driver, double bits)
{
    double edge = INFINITY, points = FEWEST_POINTS_PER_BIT;
    FOR_EACH (const EndModel, choice, driver->models)
        for (size_t k = 0; k < EDGES; k++)
            edge = smaller(edge, range_or(choice->model->ramp.duration[k], CORNER_TYP, INFINITY));
    while (points * writer->spec->rate * edge < 1.0 && 2.0 * points * bits <= MOST_REFINED_ROWS)
        points *= 2.0;
    return points;
}

/* Where the receiver is judged behind its package, that is probed too. */
static void write_probes(Writer *writer, const End *receiver)
{
    writer_line(writer, ".probe tran %s",
                writer->width == 1 ? "v(tx) v(rx)" : "v(txp,txn) v(rxp,rxn) v(txp) v(txn) v(rxp) v(rxn)");
    for (size_t side = 0; receiver->is_judged_at_die && side < writer->width; side++) {
        const char *node = writer_node_pair(writer, "die").node[side];
        writer_line(writer, ".connect %s %s\n.probe tran v(%s)", node,
                    writer_quote(writer, arena_format(writer->arena, "urx_%s_dia", receiver->pins[side])),
                    node);
    }
}

static void write_analysis(Writer *writer, const End *ends, double bits)
{
    writer_line(writer, "\n.tran '1/(%g*rate)' 'bits/rate'%s", points_per_bit(writer, &ends[0], bits),
                writer->sweeps);
    if (writer->spec->is_balanced)
        writer_line(writer, ".option balance");
    writer_line(writer, ".option peaks%s", link_sends_edges(writer->spec) ? " eyes" : "");
    FOR_EACH (const char *const, limit, writer->spec->limits)
        writer_line(writer, ".limits '*' %s", *limit);
    write_probes(writer, &ends[1]);
    writer_line(writer, ".end");
}

const SourceFile *link_deck(Context *context, const LinkSpec *spec, const char *path)
{
    Writer writer = {.context = context,
                     .arena = &context->arena,
                     .diagnostics = &context->diagnostics,
                     .spec = spec,
                     .path = path,
                     .sweeps = ""};
    End ends[] = {{"tx", true}, {"rx", false}};
    if (!end_find(&writer, spec->transmitter, &ends[0]) || !end_find(&writer, spec->receiver, &ends[1]))
        return nullptr;
    writer.width = is_differential(spec, ends) ? 2 : 1;
    if (spec->vdiff > 0.0 && (writer.width == 1 || ends[1].component)) {
        writer_error(&writer, "a vdiff applies only to a differential receiver that is given as a model");
        return nullptr;
    }
    double bits = spec->bits > 0.0 ? spec->bits : larger(USUAL_BITS, ceil(LEAST_SECONDS * spec->rate));
    writer_line(&writer, "A %s link\n", writer.width == 2 ? "differential" : "single-ended");
    writer_line(&writer, ".param rate=%.12g bits=%.12g edge='0.01/rate'", spec->rate, bits);
    write_corners(&writer);
    writer_line(&writer, "\n* Driver");
    if (!end_write(&writer, &ends[0]))
        return nullptr;
    writer_line(&writer, "\n* Channel");
    if (!write_channel(&writer))
        return nullptr;
    writer_line(&writer, "\n* Receiver");
    if (!end_write(&writer, &ends[1]))
        return nullptr;
    write_termination(&writer);
    if (spec->is_single && *writer.sweeps) {
        writer_error(&writer,
                     "this command takes one corner, one value of each resistor and one model at each end");
        diagnostics_add_remedy(writer.diagnostics, "`ibisim link` sweeps them");
        return nullptr;
    }
    write_analysis(&writer, ends, bits);
    return writer.failed ? nullptr : writer_source(&writer);
}

bool link_needs_balance(const LinkSpec *spec, const Netlist *netlist)
{
    if (!link_sends_edges(spec) || (spec->pattern && same_any_case(spec->pattern, "step")))
        return false;
    static const char *const ends[][2] = {{"tx", "rx"}, {"txp", "rxp"}, {"txp", "rxn"}};
    Arena scratch = {};
    const uint32_t *nets = nets_trace(&scratch, netlist, true).of;
    bool passes = false;
    for (size_t k = 0; k < COUNT_OF(ends); k++) {
        Node near = GROUND, far = GROUND;
        passes |= netlist_find_node(netlist, ends[k][0], &near) &&
                  netlist_find_node(netlist, ends[k][1], &far) && nets[near] == nets[far];
    }
    arena_free(&scratch);
    return !passes;
}
