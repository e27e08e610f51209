/* Changes to single bytes seldom leave a text file readable far enough to matter. So half the changes are to
 * whole numbers, words and lines. */
#include "base/array.h"
#include "base/strings.h"

#include <stdint.h>
#include <stdlib.h>

/* NOLINTBEGIN(readability-identifier-naming) */
size_t LLVMFuzzerMutate(uint8_t *bytes, size_t size, size_t room);
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t room, unsigned seed);
/* NOLINTEND(readability-identifier-naming) */

enum { LONGEST_PIECE = 400, NUMBER_TRIES = 50 };

static const char WORD_ENDS[] = " \t\n=,;()[]/'\"", LINE_ENDS[] = "\n";

static const char *const NUMBERS[] = {"0",     "-0",      "1",          "-1",         "2",    "3",
                                      "0.5",   "1e-30",   "1e-300",     "5e-324",     "511",  "1e3",
                                      "65536", "1999999", "2000000000", "4294967296", "1e19", "-1e300",
                                      "1e30",  "1e308",   "1e999",      "NA"};

typedef struct {
    char *text;
    size_t size, room;
    unsigned seed;
} Input;

typedef struct {
    size_t start, length;
} Piece;

static size_t below(Input *input, size_t count)
{
    return (size_t)rand_r(&input->seed) % count;
}

static Piece any_piece(Input *input, const char *ends)
{
    size_t start = below(input, input->size), end = start;
    while (start > 0 && !strchr(ends, input->text[start - 1]))
        start--;
    while (end < input->size && !strchr(ends, input->text[end]))
        end++;
    return (Piece){start, end - start + (ends == LINE_ENDS && end < input->size)};
}

static Piece any_number(Input *input)
{
    Piece piece = any_piece(input, WORD_ENDS);
    for (int k = 0; k < NUMBER_TRIES && !is_digit(input->text[piece.start]); k++)
        piece = any_piece(input, WORD_ENDS);
    return piece;
}

/* Returns the new size. `with` may lie in the input. */
static size_t replace(const Input *input, Piece piece, const char *with, size_t length)
{
    char copy[LONGEST_PIECE], *start = input->text + piece.start;
    if (length > sizeof copy || input->size - piece.length + length > input->room)
        return input->size;
    memcpy(copy, with, length);
    memmove(start + length, start + piece.length, input->size - piece.start - piece.length);
    memcpy(start, copy, length);
    return input->size - piece.length + length;
}

size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t room, unsigned seed)
{
    enum { NEW_NUMBER, OTHER_WORD, NO_WORD, LINE_AGAIN, NO_LINE, KINDS };
    Input input = {(char *)bytes, size, room, seed};
    size_t kind = below(&input, 2 * (size_t)KINDS);
    if (size == 0 || kind >= KINDS)
        return LLVMFuzzerMutate(bytes, size, room);
    if (kind == NEW_NUMBER) {
        const char *number = NUMBERS[below(&input, COUNT_OF(NUMBERS))];
        return replace(&input, any_number(&input), number, strlen(number));
    }
    const char *ends = kind < LINE_AGAIN ? WORD_ENDS : LINE_ENDS;
    Piece from = any_piece(&input, ends), to = any_piece(&input, ends);
    to.length = kind == LINE_AGAIN ? 0 : to.length;
    return replace(&input, to, input.text + from.start, kind == NO_WORD || kind == NO_LINE ? 0 : from.length);
}
