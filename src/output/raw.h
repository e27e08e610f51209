/* Waveforms as a binary SPICE raw file. */
#pragma once

#include "base/wave_sink.h"
#include "output/output_file.h"

/* The header comes before the data, so it needs the number of rows. A name that starts with "i(" or "i1(" is
 * a current. */
WaveSink raw_sink(Arena *arena, OutputFile *file, const char *title, const char *axis,
                  const char *const *names, size_t count, size_t row_count);
