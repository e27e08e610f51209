#include "parse/deck/statements.h"

#include "base/limits.h"
#include "base/path.h"
#include "base/source.h"
#include "base/suggest.h"
#include "parse/deck/control_block.h"
#include "parse/deck/encryption.h"
#include "parse/deck/lexer.h"

typedef struct {
    Context *context;
    Arena scratch;
    Statements *statements;
    Tokens open; /* the statement being gathered: a '+' line may continue it, even in another file */
    size_t includes, bytes;
    size_t open_conditions; /* .if blocks */
    bool in_data;
    Table
        libraries; /* path -> Table of Openings, for each file that has been read to its end for a section */
} Gatherer;

/* The .lib lines that open the sections of one name. */
typedef ARRAY(LineReader) Openings;

/* One file being read, and the chain of those that include it. */
typedef struct Inclusion {
    const struct Inclusion *parent;
    size_t depth;
    LineReader lines;
    const char *wanted_section; /* of a .lib call, or nullptr for the text outside all sections */
    const char *section;        /* the one that the reader is in */
    Table sections;             /* name -> Openings, of those passed so far */
    bool ended;
} Inclusion;

static bool gather_file(Gatherer *gatherer, Inclusion *inclusion);
static bool gather_line(Gatherer *gatherer, Inclusion *inclusion);

static void close_statement(Gatherer *gatherer)
{
    Arena *arena = &gatherer->context->arena;
    Tokens *open = &gatherer->open;
    if (open->count > 0)
        PUSH(arena, gatherer->statements,
             (Statement){arena_copy(arena, open->items, open->count, sizeof(Token)), open->count});
    open->count = 0;
}

/* Where the line's text stops if it ends in "\\", else nullptr. */
static const char *continuation_mark(const char *start, const char *end)
{
    end = trimmed_end(start, end);
    return end - start >= 2 && end[-1] == '\\' && end[-2] == '\\' ? end - 2 : nullptr;
}

/* Lexes the present line from `start`, with the lines that "\\" joins to it. */
static bool lex_logical_line(Gatherer *gatherer, LineReader *lines, const char *start, Tokens *tokens)
{
    Arena *scratch = &gatherer->scratch;
    Location where = lines->where;
    if (!continuation_mark(start, lines->end))
        return deck_lex_line((TextPlace){gatherer->context, scratch, lines, start, lines->end}, where,
                             tokens);
    ARRAY(char) joined = {};
    for (bool more = true; more; start = lines->start) {
        const char *mark = continuation_mark(start, lines->end);
        for (const char *c = start; c < (mark ? mark : lines->end); c++)
            PUSH(scratch, &joined, *c);
        more = mark && next_line(lines);
    }
    PUSH(scratch, &joined, '\n');
    PUSH(scratch, &joined, '\0');
    return deck_lex_line((TextPlace){gatherer->context, scratch, lines, joined.items, &LAST(joined) - 1},
                         where, tokens);
}

static bool check_nesting(Gatherer *gatherer, const Inclusion *inclusion, Location where)
{
    Diagnostics *diagnostics = &gatherer->context->diagnostics;
    const SourceFile *file = inclusion->lines.where.file;
    const char *section = inclusion->wanted_section;
    for (const Inclusion *outer = inclusion->parent; outer; outer = outer->parent) {
        const char *other = outer->wanted_section;
        if (outer->lines.where.file == file && (section && other ? same(section, other) : section == other))
            return report_error(diagnostics, where, "'%s' includes itself, in a loop", file->path);
    }
    if (inclusion->depth > LIMIT_INCLUDE_DEPTH)
        return report_error(diagnostics, where, "files are included more than %d deep", LIMIT_INCLUDE_DEPTH);
    if (++gatherer->includes > LIMIT_INCLUDES || gatherer->bytes > LIMIT_FILE_BYTES)
        return report_error(diagnostics, where, "the deck includes more than %d files or %d MiB of text",
                            LIMIT_INCLUDES, LIMIT_FILE_BYTES >> 20);
    return true;
}

/* A file that an .if block names need exist only if the block holds. This statement says so then. */
static void leave_missing_file(Gatherer *gatherer, const Token *name)
{
    close_statement(gatherer);
    PUSH(&gatherer->scratch, &gatherer->open, (Token){".include", ".include", name->where, TOKEN_WORD});
    PUSH(&gatherer->scratch, &gatherer->open, *name);
}

static bool check_section_found(Context *context, const Inclusion *inclusion, Location where)
{
    if (table_get(&inclusion->sections, inclusion->wanted_section))
        return true;
    Suggestion suggestion = {.wanted = inclusion->wanted_section};
    suggestion_offer_keys(&suggestion, &inclusion->sections);
    return report_unknown(&context->diagnostics, where, ".lib section", &suggestion);
}

/* A deck may call thousands of sections of one file, so only the first call reads all of it. */
static bool gather_sections(Gatherer *gatherer, Inclusion *inclusion, const Openings *openings)
{
    FOR_EACH (const LineReader, opening, *openings) {
        inclusion->lines = *opening;
        inclusion->section = inclusion->wanted_section;
        while (inclusion->section && !inclusion->ended && next_line(&inclusion->lines))
            if (!gather_line(gatherer, inclusion))
                return false;
        gatherer->bytes += (size_t)(inclusion->lines.end - opening->end);
        if (inclusion->section) /* which is an error */
            return gather_file(gatherer, inclusion);
    }
    return true;
}

static bool include(Gatherer *gatherer, const Inclusion *parent, const Token *name, const char *section)
{
    if (gatherer->open_conditions > 0 && !path_find_input(gatherer->context, name->raw, name->where)) {
        leave_missing_file(gatherer, name);
        return true;
    }
    const SourceFile *file = source_read_named(gatherer->context, name->raw, name->where);
    if (!file)
        return false;
    Inclusion inner = {
        .parent = parent, .depth = parent->depth + 1, .lines.where.file = file, .wanted_section = section};
    const Table *known = section ? table_get(&gatherer->libraries, file->path) : nullptr;
    const Openings *openings = known ? table_get(known, section) : nullptr;
    gatherer->bytes += openings ? 0 : file->length;
    if (!check_nesting(gatherer, &inner, name->where))
        return false;
    if (openings)
        return gather_sections(gatherer, &inner, openings);
    if (!gather_file(gatherer, &inner))
        return false;
    if (!section)
        return true;
    table_put(&gatherer->scratch, &gatherer->libraries, file->path,
              arena_copy(&gatherer->scratch, &inner.sections, 1, sizeof inner.sections));
    return check_section_found(gatherer->context, &inner, name->where);
}

/* What follows the file name may only close a parenthesis that the included lines were inside. */
static bool read_include(Gatherer *gatherer, Inclusion *inclusion, const Tokens *line)
{
    Diagnostics *diagnostics = &gatherer->context->diagnostics;
    if (line->count < 2 || !token_is_value(&line->items[1]))
        return report_error(diagnostics, line->items[0].where, ".include needs a file name");
    if (line->count > 2 && (line->count > 3 || line->items[2].kind != TOKEN_CLOSE)) {
        report_error(diagnostics, line->items[0].where, "unexpected '%s' after the file name",
                     line->items[2].raw);
        return report_remedy(diagnostics, "put a name with spaces or parentheses in quotes");
    }
    if (!include(gatherer, inclusion, &line->items[1], nullptr))
        return false;
    if (line->count > 2 && gatherer->open.count > 0)
        PUSH(&gatherer->scratch, &gatherer->open, line->items[2]);
    return true;
}

static bool is_active(const Inclusion *inclusion)
{
    const char *wanted = inclusion->wanted_section, *section = inclusion->section;
    return wanted ? section && same(section, wanted) : !section;
}

/* Whether an .endl comes before any other .lib with a single word. */
static bool is_closed(LineReader lines)
{
    char buffer[DECK_WORD_ROOM];
    while (next_line(&lines)) {
        const char *start = skip_blanks(lines.start), *word = deck_dot_word(start, buffer);
        const char *name = skip_blanks(start + strlen(word));
        if (same(word, ".endl"))
            return true;
        if (same(word, ".lib") && strchr("$;*\n", *skip_blanks(name + strcspn(name, " \t\n"))))
            break;
    }
    return false;
}

/* Of a .lib line: PSpice and LTspice name a whole file where HSPICE opens a section. */
static bool names_whole_file(const Tokens *line, const LineReader *lines, bool is_in_section)
{
    if (line->count != 2 || (line->items[1].kind != TOKEN_QUOTED && !strpbrk(line->items[1].text, "./\\")))
        return false;
    return is_in_section || !is_closed(*lines);
}

/* `.lib NAME` opens a section, `.lib FILE NAME` reads one, and `.lib FILE` is an .include. */
static bool read_lib(Gatherer *gatherer, Inclusion *inclusion, const Tokens *line)
{
    if (names_whole_file(line, &inclusion->lines, inclusion->section))
        return !is_active(inclusion) || include(gatherer, inclusion, &line->items[1], nullptr);
    if (line->count == 3)
        return !is_active(inclusion) || include(gatherer, inclusion, &line->items[1], line->items[2].text);
    if (line->count != 2 || inclusion->section)
        return report_error(&gatherer->context->diagnostics, line->items[0].where,
                            "expected .lib 'FILE' SECTION, or .lib SECTION closed by .endl");
    inclusion->section = line->items[1].text;
    Openings *openings = table_get(&inclusion->sections, inclusion->section);
    openings = openings ? openings : NEW(&gatherer->scratch, Openings);
    PUSH(&gatherer->scratch, openings, inclusion->lines);
    table_put(&gatherer->scratch, &inclusion->sections, inclusion->section, openings);
    return true;
}

const char *deck_dot_word(const char *start, char word[DECK_WORD_ROOM])
{
    size_t length = 0;
    if (*start == '.')
        for (word[length++] = '.'; length + 1 < DECK_WORD_ROOM && is_letter(start[length]); length++)
            word[length] = to_lower(start[length]);
    word[length] = '\0';
    return word;
}

static bool start_statement(Gatherer *gatherer, Inclusion *inclusion, const char *start, const char *word)
{
    close_statement(gatherer);
    gatherer->in_data = same(word, ".data");
    inclusion->ended = same(word, ".end");
    if (inclusion->ended || same(word, ".enddata"))
        return true;
    if (same(word, ".control"))
        return control_block_read(gatherer->context, &gatherer->scratch, &inclusion->lines,
                                  gatherer->statements);
    gatherer->open_conditions += same(word, ".if");
    gatherer->open_conditions -= same(word, ".endif") && gatherer->open_conditions > 0;
    if (!same(word, ".title") && !same(word, ".alter"))
        return lex_logical_line(gatherer, &inclusion->lines, start, &gatherer->open);
    /* The rest of these lines is prose. */
    Arena *arena = &gatherer->context->arena;
    const char *name = arena_lower(arena, word), *rest = skip_blanks(start + strlen(word));
    const char *prose = arena_text(arena, rest, (size_t)(inclusion->lines.end - rest));
    PUSH(&gatherer->scratch, &gatherer->open, (Token){name, name, inclusion->lines.where, TOKEN_WORD});
    PUSH(&gatherer->scratch, &gatherer->open, (Token){prose, prose, inclusion->lines.where, TOKEN_QUOTED});
    return true;
}

static bool gather_line(Gatherer *gatherer, Inclusion *inclusion)
{
    LineReader *lines = &inclusion->lines;
    const char *start = skip_blanks(lines->start);
    char buffer[DECK_WORD_ROOM];
    const char *word = deck_dot_word(start, buffer);
    Tokens line = {};
    if (same(word, ".lib"))
        return lex_logical_line(gatherer, lines, start, &line) && read_lib(gatherer, inclusion, &line);
    if (same(word, ".endl")) {
        inclusion->section = nullptr;
        return true;
    }
    if (is_active(inclusion) && !refuse_encrypted_text(&gatherer->context->diagnostics, lines))
        return false;
    if (!is_active(inclusion) || strchr("*$;\n", *start))
        return true;
    if (abbreviates(word, ".include", 4))
        return lex_logical_line(gatherer, lines, start, &line) && read_include(gatherer, inclusion, &line);
    if (*start == '+' && gatherer->open.count == 0)
        return report_error(&gatherer->context->diagnostics, lines->where,
                            "a '+' line has nothing to continue");
    if (*start == '+' || (gatherer->in_data && !*word) || (gatherer->in_data && is_digit(start[1])))
        return lex_logical_line(gatherer, lines, start + (*start == '+'), &gatherer->open);
    return start_statement(gatherer, inclusion, start, word);
}

static bool gather_file(Gatherer *gatherer, Inclusion *inclusion)
{
    while (!inclusion->ended && next_line(&inclusion->lines))
        if (!gather_line(gatherer, inclusion))
            return false;
    if (inclusion->section)
        return report_error(&gatherer->context->diagnostics, inclusion->lines.where,
                            "the file ends inside .lib section '%s': .endl is missing", inclusion->section);
    return true;
}

static void skip_title(Context *context, LineReader *lines)
{
    char word[DECK_WORD_ROOM];
    if (next_line(lines) && *deck_dot_word(skip_blanks(lines->start), word) && !same(word, ".title"))
        report_warning(&context->diagnostics, lines->where,
                       "the first line of a deck is its title, so this statement has no effect");
}

/* Notes often follow .end, but a command there was meant to run. */
static void warn_of_commands_after_end(Context *context, LineReader lines)
{
    char buffer[DECK_WORD_ROOM];
    while (next_line(&lines)) {
        const char *word = deck_dot_word(skip_blanks(lines.start), buffer);
        if (*word && !same(word, ".end")) {
            report_warning(&context->diagnostics, lines.where, "this follows .end, and is not read");
            return;
        }
    }
}

bool deck_read_statements(Context *context, const SourceFile *file, DeckForm form, Statements *statements)
{
    Gatherer gatherer = {.context = context, .statements = statements};
    Inclusion top = {.lines.where.file = file};
    if (form == DECK_WITH_TITLE)
        skip_title(context, &top.lines);
    bool ok = gather_file(&gatherer, &top);
    close_statement(&gatherer);
    if (ok && form == DECK_WITH_TITLE && !top.ended)
        report_warning(&context->diagnostics, top.lines.where,
                       "the deck has no .end: is the file cut short?");
    if (ok && top.ended)
        warn_of_commands_after_end(context, top.lines);
    arena_free(&gatherer.scratch);
    return ok;
}

bool deck_read_section(Context *context, const SourceFile *file, const char *section, Statements *statements)
{
    Gatherer gatherer = {.context = context, .statements = statements};
    Inclusion top = {.lines.where.file = file, .wanted_section = section};
    bool ok = gather_file(&gatherer, &top);
    close_statement(&gatherer);
    arena_free(&gatherer.scratch);
    return ok;
}

Texts deck_section_names(Context *context, const SourceFile *file)
{
    Gatherer gatherer = {.context = context};
    Texts names = {};
    bool is_in_section = false;
    for (LineReader lines = {.where.file = file}; next_line(&lines);) {
        char word[DECK_WORD_ROOM];
        const char *start = skip_blanks(lines.start);
        Tokens line = {};
        is_in_section &= !same(deck_dot_word(start, word), ".endl");
        if (same(word, ".lib") && lex_logical_line(&gatherer, &lines, start, &line) && line.count == 2 &&
            !names_whole_file(&line, &lines, is_in_section)) {
            PUSH(&context->arena, &names, line.items[1].text);
            is_in_section = true;
        }
    }
    arena_free(&gatherer.scratch);
    return names;
}
