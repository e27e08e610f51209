/* Colours for a grid of densities. */
#pragma once

#include "output/chart/canvas.h"
#include "output/chart/scale.h"

/* The logarithmic scale of the colours. Without a floor it spans at most three decades. */
Scale density_scale(const Chart *chart);

Bitmap density_bitmap(Arena *arena, const Chart *chart, const Scale *scale);

/* All the colours, from the lowest at the bottom. */
Bitmap density_key(Arena *arena);
