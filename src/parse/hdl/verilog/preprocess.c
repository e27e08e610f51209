#include "parse/hdl/verilog/preprocess.h"

#include "base/path.h"
#include "base/source.h"
#include "base/strings.h"
#include "parse/hdl/parser.h"

/* The standard's header, with the physical constants of CODATA 2018. */
static const char CONSTANTS[] =
    "`define M_E 2.718281828459045\n`define M_LOG2E 1.4426950408889634\n`define M_LOG10E 0.4342944819032518\n"
    "`define M_LN2 0.6931471805599453\n`define M_LN10 2.302585092994046\n`define M_PI 3.141592653589793\n"
    "`define M_TWO_PI 6.283185307179586\n`define M_PI_2 1.5707963267948966\n`define M_PI_4 "
    "0.7853981633974483\n"
    "`define M_1_PI 0.3183098861837907\n`define M_2_PI 0.6366197723675814\n`define M_2_SQRTPI "
    "1.1283791670955126\n"
    "`define M_SQRT2 1.4142135623730951\n`define M_SQRT1_2 0.7071067811865476\n`define P_Q 1.602176634e-19\n"
    "`define P_C 2.99792458e8\n`define P_K 1.380649e-23\n`define P_H 6.62607015e-34\n"
    "`define P_EPS0 8.8541878128e-12\n`define P_U0 1.25663706212e-6\n`define P_CELSIUS0 273.15\n"
    "`define P_Q_NIST1998 1.602176462e-19\n`define P_K_NIST1998 1.3806503e-23\n`define P_H_NIST1998 "
    "6.62606876e-34\n"
    "`define P_EPS0_NIST1998 8.854187817e-12\n`define P_Q_NIST2010 1.602176565e-19\n`define P_K_NIST2010 "
    "1.3806488e-23\n"
    "`define P_H_NIST2010 6.62606957e-34\n`define P_EPS0_NIST2010 8.854187817e-12\n"
    "`define P_Q_SPICE 1.60219e-19\n`define P_K_SPICE 1.38062e-23\n`define P_H_SPICE 6.62620e-34\n"
    "`define P_EPS0_SPICE 8.854214871e-12\n`define P_Q_OLD 1.6021918e-19\n`define P_K_OLD 1.3806226e-23\n"
    "`define P_H_OLD 6.6260755e-34\n`define P_EPS0_OLD 8.854187923944200e-12\n";

typedef struct {
    Lexemes body;
    Table formals; /* name -> its place, a size_t */
    bool takes_arguments;
} Macro;

typedef struct {
    Context *context;
    Arena *scratch;
    Table macros, included; /* the latter has the tokens of each file */
    Lexemes *output;
    size_t depth, levels, work;
    const SourceFile *opened[HDL_MOST_LEVELS]; /* [levels] */
} Preprocessor;

/* Each open condition, and whether one of its arms has been taken. */
typedef struct {
    HdlParser parser;
    ARRAY(bool) taken;
    size_t skipping; /* the number of open conditions at the one that is false, or 0 */
} Stream;

static bool run(Preprocessor *job, Lexemes tokens);

static bool is_on_line(const HdlParser *parser)
{
    return parser_peek(parser, 0)->kind != LEXEME_END && !parser_peek(parser, 0)->starts_line;
}

static void define(Preprocessor *job, HdlParser *parser)
{
    const char *name = parser_name(parser);
    Macro *macro = NEW(job->scratch, Macro);
    macro->takes_arguments = !parser_peek(parser, 0)->is_spaced && parser_takes(parser, "(");
    for (size_t k = 0; macro->takes_arguments && parser_is_before(parser, ")"); k++) {
        table_put(job->scratch, &macro->formals, parser_name(parser),
                  arena_copy(job->scratch, &k, 1, sizeof k));
        parser_takes(parser, ",");
    }
    parser->at += macro->takes_arguments;
    while (is_on_line(parser))
        PUSH(job->scratch, &macro->body, *parser_next(parser));
    table_put(job->scratch, &job->macros, name, macro);
}

/* Each is a stretch of the parser's own tokens. */
static Lexemes *read_actuals(Preprocessor *job, HdlParser *parser, size_t count)
{
    Lexemes *actuals = NEW_ARRAY(job->scratch, Lexemes, count + 1);
    parser_expect(parser, "(");
    for (size_t k = 0; k < count; k++) {
        actuals[k].items = parser->tokens.items + parser->at;
        for (int nesting = 0; parser_is_before(parser, nesting > 0 ? " " : ") ,"); actuals[k].count++) {
            const Lexeme *token = parser_next(parser);
            nesting += lexeme_is(token, "( (* [ { '{") - lexeme_is(token, ") *) ] }");
        }
        if (k + 1 < count)
            parser_expect(parser, ",");
    }
    parser_expect(parser, ")");
    return actuals;
}

static void expand(Preprocessor *job, HdlParser *parser, const Lexeme *use)
{
    const Macro *macro = table_get(&job->macros, use->text + 1);
    if (!macro || job->depth >= HDL_MOST_DEPTH) {
        parser->at--;
        parser_fail(parser,
                    macro ? "macro %s leads back to itself"
                          : "%s is no macro that is defined, and no directive that is supported",
                    use->text);
        return;
    }
    const Lexemes *actuals =
        macro->takes_arguments ? read_actuals(job, parser, macro->formals.entries.count) : nullptr;
    Lexemes text = {};
    FOR_EACH (Lexeme, token, macro->body) {
        const size_t *place = token->kind == LEXEME_WORD ? table_get(&macro->formals, token->text) : nullptr;
        Lexemes part = place && actuals && *place < macro->formals.entries.count ? actuals[*place]
                                                                                 : (Lexemes){token, 1, 1};
        for (size_t k = 0; k < part.count && job->work++ < 2 * HDL_MOST_TOKENS; k++) {
            PUSH(job->scratch, &text, part.items[k]);
            LAST(text).where = use->where;
        }
    }
    job->depth++;
    parser->failed = parser->failed || !run(job, text);
    job->depth--;
}

/* A file may come round once more, to be stopped by its guard. */
static bool can_open(const Preprocessor *job, HdlParser *parser, const SourceFile *file)
{
    size_t times = 0;
    for (size_t k = 0; k < job->levels; k++)
        times += same(job->opened[k]->path, file->path);
    if (times < 2 && job->levels < HDL_MOST_LEVELS)
        return true;
    parser->at--;
    if (times < 2)
        parser_fail(parser, "included files are nested more than %d deep", HDL_MOST_LEVELS);
    else
        parser_fail(parser, "'%s' includes itself", parser_peek(parser, 0)->text);
    return false;
}

static void include(Preprocessor *job, HdlParser *parser)
{
    if (parser_peek(parser, 0)->kind != LEXEME_STRING)
        parser_want(parser, "a file's name in quotes");
    const Lexeme *name = parser_next(parser);
    if (parser->failed || hdl_is_among(path_last_part(name->text),
                                       "disciplines.vams disciplines.h discipline.h disciplines.va"))
        return;
    static const SourceFile constants = {
        .path = "constants.vams", .text = CONSTANTS, .length = sizeof CONSTANTS - 1};
    const SourceFile *file = hdl_is_among(name->text, "constants.vams constants.h constants.va")
                                 ? &constants
                                 : source_read_named(job->context, name->text, name->where);
    if (file && !can_open(job, parser, file))
        return;
    Lexemes *tokens = file ? table_get(&job->included, file->path) : nullptr;
    if (file && !tokens) {
        tokens = NEW(job->scratch, Lexemes);
        *tokens = hdl_tokenise(&job->context->arena, file, false);
        table_put(job->scratch, &job->included, file->path, tokens);
    }
    job->opened[job->levels++] = file;
    parser->failed = !tokens || !run(job, *tokens);
    job->levels--;
}

static void follow_condition(Preprocessor *job, Stream *stream, const char *word)
{
    if (hdl_is_among(word, "ifdef ifndef"))
        PUSH(job->scratch, &stream->taken, false);
    if (stream->taken.count == 0) {
        stream->parser.at--;
        parser_fail(&stream->parser, "`%s has no `ifdef", word);
        return;
    }
    bool holds = hdl_is_among(word, "else endif") ||
                 (table_get(&job->macros, parser_name(&stream->parser)) != nullptr) != same(word, "ifndef");
    if (stream->skipping == 0 || stream->skipping == stream->taken.count) {
        stream->skipping = same(word, "endif") || (holds && !LAST(stream->taken)) ? 0 : stream->taken.count;
        LAST(stream->taken) |= holds;
    }
    stream->taken.count -= same(word, "endif");
}

static void obey(Preprocessor *job, HdlParser *parser, const Lexeme *token)
{
    const char *word = token->text + 1;
    if (token->kind != LEXEME_DIRECTIVE || hdl_is_among(word, "timescale default_transition"))
        PUSH(job->scratch, job->output, *token);
    else if (same(word, "define"))
        define(job, parser);
    else if (same(word, "undef"))
        table_put(job->scratch, &job->macros, parser_name(parser), nullptr);
    else if (same(word, "include"))
        include(job, parser);
    else if (same(word, "default_nettype"))
        parser_expect(parser, "wire none");
    else if (!hdl_is_among(word, "celldefine endcelldefine"))
        expand(job, parser, token);
}

static bool run(Preprocessor *job, Lexemes tokens)
{
    Stream stream = {parser_begin(job->context, nullptr, tokens, "")};
    HdlParser *parser = &stream.parser;
    while (parser_peek(parser, 0)->kind != LEXEME_END) {
        if (++job->work > 2 * HDL_MOST_TOKENS)
            parser_fail(parser, "macros and included files come to more than %d tokens", HDL_MOST_TOKENS);
        const Lexeme *token = parser_next(parser);
        if (token->kind == LEXEME_DIRECTIVE && hdl_is_among(token->text + 1, "ifdef ifndef elsif else endif"))
            follow_condition(job, &stream, token->text + 1);
        else if (!stream.skipping && !parser->failed)
            obey(job, parser, token);
    }
    if (stream.taken.count > 0)
        parser_want(parser, "`endif");
    return !parser->failed;
}

bool verilog_preprocess(Context *context, Arena *scratch, const SourceFile *file, Lexemes *tokens)
{
    Preprocessor job = {.context = context, .scratch = scratch, .output = tokens};
    table_put(scratch, &job.macros, "__VAMS_ENABLE__", NEW(scratch, Macro));
    table_put(scratch, &job.macros, "__VAMS_COMPACT_MODELING__", NEW(scratch, Macro));
    return run(&job, hdl_tokenise(&context->arena, file, false));
}
