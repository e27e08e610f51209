/* Lists of texts: to and from one text. */
#pragma once

#include "base/array.h"

/* The parts between separators. "" has none. */
Texts texts_split(Arena *arena, const char *text, char separator);

const char *texts_joined(Arena *arena, Texts texts, const char *separator);

/* For people to read: "a, b, c", or beyond `most` of them "a, b and 7 more". */
const char *texts_listed(Arena *arena, Texts texts, size_t most);

/* A command that a shell reads as those words. Only those that need it are quoted. */
const char *texts_for_shell(Arena *arena, Texts words);
