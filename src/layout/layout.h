/* A board with a stack-up, indexed for the question of what lies near a point. A context holds one for each
 * pair of files, with all that has been worked out about its nets, so that many netlists share the work. */
#pragma once

#include "base/strings.h"
#include "layout/box_tree.h"
#include "layout/polygons.h"

/* No such track, pad, node or the like. */
constexpr size_t NO_ITEM = SIZE_MAX;

typedef struct {
    Context *context;
    const Pcb *pcb;
    const Stackup *stackup;
    Polygons *polygons;
    BoxTree tracks[LIMIT_BOARD_LAYERS]; /* of every net */
    BoxTree planes[LIMIT_BOARD_LAYERS]; /* the fills of ground nets and rails */
    BoxTree holes;                      /* each item is its pad's radius, in nanometres */
    double clearance;                   /* from the largest plane to a hole's pad */
    struct NetModel **models;           /* of each net, once it is asked for */
    Table sections;
    bool failed; /* a cross-section could not be solved */
} Layout;

/* `stackup` replaces the board's own, unless it is nullptr. nullptr after an error. */
Layout *layout_open(Context *context, const SourceFile *board, const SourceFile *stackup);

/* The same board with those nets as signals, whatever their names and zones. nullptr after an error. */
Layout *layout_with_signals(Layout *layout, const Texts *names, Location where);

/* It needs no model. */
static inline bool part_is_test_point(const PcbPart *part)
{
    return starts_any_case(part->reference, "TP") && is_digit(part->reference[2]);
}

/* One with a value is always simulated. */
static inline bool part_can_be_open(const PcbPart *part)
{
    return part->kind == PCB_OTHER || part->kind == PCB_UNREADABLE || part->kind == PCB_NOT_FITTED;
}

/* "(91.30, 90.60) mm on F.Cu" */
const char *layout_place_text(const Layout *layout, Xy at, size_t layer);

/* "U1.J26" */
const char *layout_pad_text(const Layout *layout, size_t pad);
