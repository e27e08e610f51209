/* The nets that reach a run's receivers, as trees of parts for a drawing. */
#pragma once

#include "analysis/study/study.h"
#include "output/report/schematic.h"

/* One net, or the two sides of a pair. */
typedef struct {
    SchematicParts roots;
    ARRAY(const ReceiverResult *) receivers;
} NetTree;

typedef ARRAY(NetTree) NetTrees;

/* `study` may be nullptr if the results have no receivers. */
NetTrees net_trees(Arena *arena, const Study *study, const Results *results);
