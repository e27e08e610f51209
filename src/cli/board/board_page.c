#include "cli/board/board_page.h"

#include "cli/board/board_picture.h"
#include "cli/report/overview.h"
#include "cli/sweep/net_results.h"
#include "output/report/matrix.h"

typedef struct {
    Arena *arena;
    HtmlReport *page;
    const Pcb *pcb;
    NetRanking ranking;
    const BoardNet **nets; /* of each of the ranking's */
    Table receivers;       /* name -> Topic */
} Painter;

typedef ARRAY(MatrixCell) Cells;

static Tone tone_of(const RankedNet *net)
{
    return net->worst.status == CHECK_PASSED ? TONE_PASS : TONE_FAIL;
}

static const char *anchor_of(const Painter *painter, size_t rank)
{
    return arena_format(painter->arena, "net-%zu", rank + 1);
}

static NetStroke stroke_of(const Painter *painter, size_t rank)
{
    const RankedNet *net = &painter->ranking.nets.items[rank];
    return (NetStroke){&painter->nets[rank]->nets, html_tone_class(tone_of(net)), net->name,
                       anchor_of(painter, rank)};
}

static void add_ranking(const Painter *painter)
{
    Arena *arena = painter->arena;
    size_t count = painter->ranking.nets.count;
    html_section(painter->page, "Nets");
    html_paragraph(painter->page,
                   arena_format(arena,
                                "%s. Each is listed with its least margin from any driver, worst first.",
                                painter->ranking.verdict.summary));
    board_picture_define(html_block(painter->page), painter->pcb);
    NetStroke *strokes = NEW_ARRAY(arena, NetStroke, count);
    for (size_t k = 0; k < count; k++)
        strokes[count - 1 - k] = stroke_of(painter, k); /* so that the worst lie on top */
    board_picture_add(html_block(painter->page), painter->pcb, strokes, count, false);
    Texts headings = {};
    Cells cells = {};
    for (const char *const *heading = NET_HEADINGS.cells; *heading; heading++)
        PUSH(arena, &headings, *heading);
    for (size_t k = 0; k < count; k++) {
        const RankedNet *net = &painter->ranking.nets.items[k];
        RankingRow row = net_row(arena, net);
        for (size_t column = 0; column < headings.count; column++)
            PUSH(arena, &cells,
                 (MatrixCell){column + 1 == headings.count ? tone_of(net) : TONE_PLAIN, row.cells[column],
                              .anchor = column == 0 ? anchor_of(painter, k) : nullptr});
    }
    markup_printf(html_block(painter->page), "<div class=\"ranking\">");
    html_matrix(painter->page, &headings, cells.items, count);
    markup_printf(html_block(painter->page), "</div>");
}

static void add_receivers(const Painter *painter, const BoardNet *net)
{
    Arena *arena = painter->arena;
    Table seen = {};
    Cells cells = {};
    FOR_EACH (const char *const, name, net->receivers) {
        const Topic *topic = table_get(&painter->receivers, *name);
        if (!topic || table_get(&seen, *name))
            continue;
        table_put(arena, &seen, *name, topic);
        const Mark *mark = &topic->worst;
        PUSH(arena, &cells, (MatrixCell){TONE_PLAIN, topic->title, .anchor = topic->anchor});
        PUSH(arena, &cells, (MatrixCell){grade_tone(mark->grade), mark->margin, mark->check});
    }
    Texts headings = {};
    PUSH(arena, &headings, "Receiver");
    PUSH(arena, &headings, "Least margin");
    if (cells.count > 0)
        html_matrix(painter->page, &headings, cells.items, cells.count / 2);
}

static const char *names_of(const Painter *painter, const Places *nets)
{
    Table seen = {};
    const char *list = "";
    FOR_EACH (const size_t, index, *nets) {
        const PcbNet *net = &painter->pcb->nets.items[*index];
        if (!table_get(&seen, net->name))
            list = arena_format(painter->arena, "%s%s%s (%.1f mm)", list, *list ? ", " : "", net->short_name,
                                1e3 * net->length);
        table_put(painter->arena, &seen, net->name, net);
    }
    return list;
}

static void add_net(const Painter *painter, size_t rank)
{
    HtmlReport *page = painter->page;
    const RankedNet *ranked = &painter->ranking.nets.items[rank];
    const BoardNet *net = painter->nets[rank];
    html_begin_group(page);
    html_heading(page, anchor_of(painter, rank), net->name, tone_of(ranked),
                 tone_of(ranked) == TONE_PASS ? "PASS" : "FAIL");
    html_paragraph(page, arena_format(painter->arena, "%s.%s%s%s", names_of(painter, &net->nets),
                                      net->aggressors.count ? " Switching beside it, in amber: " : "",
                                      names_of(painter, &net->aggressors), net->aggressors.count ? "." : ""));
    html_list(page, TONE_FAIL, "Why it does not pass", &ranked->reasons);
    const NetStroke strokes[] = {{&net->aggressors, "beside"}, {&net->nets, stroke_of(painter, rank).style}};
    board_picture_add(html_block(page), painter->pcb, strokes, COUNT_OF(strokes), true);
    add_receivers(painter, net);
    html_end_group(page);
}

static bool add_overview(void *self, const Review *review, HtmlReport *page)
{
    const BoardPage *board = self;
    Arena *arena = review->arena;
    Painter painter = {arena, page, board->deck->pcb};
    if (!net_ranking_gather(board->journal, &painter.ranking))
        return false;
    Table by_name = {};
    FOR_EACH (const BoardNet, net, board->deck->nets)
        table_put(arena, &by_name, printable_text(arena, net->name), net);
    painter.nets = NEW_ARRAY(arena, const BoardNet *, painter.ranking.nets.count);
    for (size_t k = 0; k < painter.ranking.nets.count; k++) {
        const char *name = painter.ranking.nets.items[k].name;
        painter.nets[k] = table_get(&by_name, printable_text(arena, name));
        if (!painter.nets[k])
            return report_error(&review->cli->context.diagnostics, NOWHERE, "cannot draw the net '%s'", name);
    }
    Topics topics = review_topics(review, 1U << TOPIC_RECEIVER, false);
    FOR_EACH (const Topic *, topic, topics)
        table_put(arena, &painter.receivers,
                  arena_text(arena, (*topic)->title, strcspn((*topic)->title, " ")), *topic);
    add_ranking(&painter);
    html_section(page, "On the board");
    html_paragraph(page, "Seen from above. Tracks below the top layer are paler, and dots are vias.");
    for (size_t k = 0; k < painter.ranking.nets.count; k++)
        add_net(&painter, k);
    return true;
}

OwnOverview board_overview(BoardPage *board)
{
    return (OwnOverview){add_overview, board};
}
