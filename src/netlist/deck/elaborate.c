/* Walks the hierarchy, handing each statement to its reader in the right pass. */
#include "netlist/deck/readers.h"
#include "netlist/deck/revision.h"

#include "netlist/deck/analyses.h"
#include "netlist/deck/behavioural.h"
#include "netlist/deck/conditions.h"
#include "netlist/deck/field_parts.h"
#include "netlist/deck/foreign.h"
#include "netlist/deck/library.h"
#include "netlist/deck/modules.h"
#include "netlist/deck/port_currents.h"
#include "netlist/deck/ports.h"
#include "netlist/deck/source_forms.h"
#include "netlist/deck/switches.h"
#include "netlist/deck/transistors.h"
#include "netlist/parts/parts.h"

enum { MOST_ERRORS = 20, MOST_OPTIONS_NAMED = 30 };

typedef struct {
    const char *word; /* an element's letter, or a command */
    size_t shortest;  /* abbreviation of a command */
    Pass pass;
    bool (*read)(Fields *fields); /* nullptr if there is nothing to do */
    bool reads_tokens;            /* itself, in place of the split fields */
} Reader;

/* An .include leaves a statement only in an .if block, and only if its file is missing. */
static bool read_missing_file(Fields *fields)
{
    if (fields->plain.count != 1)
        return fields_error(fields, ".include needs a file name");
    return fields_file(fields, fields->plain.items[0]) &&
           fields_error(fields, "the file was not there at first");
}

static const Reader ELEMENTS[] = {
    {"r", 1, PASS_BUILD, read_passive, false},
    {"c", 1, PASS_BUILD, read_passive, false},
    {"l", 1, PASS_BUILD, read_passive, false},
    {"k", 1, PASS_LINK, read_mutual, false},
    {"v", 1, PASS_BUILD, read_source, false},
    {"i", 1, PASS_BUILD, read_source, false},
    {"e", 1, PASS_BUILD, read_voltage_controlled, false},
    {"g", 1, PASS_BUILD, read_voltage_controlled, false},
    {"f", 1, PASS_LINK, read_current_controlled, false},
    {"h", 1, PASS_LINK, read_current_controlled, false},
    {"d", 1, PASS_BUILD, read_diode, false},
    {"m", 1, PASS_BUILD, read_mosfet, false},
    {"q", 1, PASS_BUILD, read_bipolar, false},
    {"t", 1, PASS_BUILD, read_ideal_line, false},
    {"w", 1, PASS_BUILD, read_coupled_line, false},
    {"o", 1, PASS_BUILD, read_spice_line, false},
    {"y", 1, PASS_BUILD, read_spice_line, false},
    {"p", 1, PASS_BUILD, read_port_or_line, false},
    {"s", 1, PASS_BUILD, read_switch_or_network, false},
    {"b", 1, PASS_BUILD, read_behavioural_or_buffer, false},
    {"x", 1, PASS_BUILD, read_instance, false},
};

static const Reader COMMANDS[] = {
    {".transient", 5, PASS_SETUP, read_transient, true},
    {".ac", 3, PASS_SETUP, read_frequency_response, true},
    {".dc", 3, PASS_LINK, read_source_sweep, true},
    {".lin", 4, PASS_OBSERVE, read_scattering_request, false},
    {".op", 3, PASS_SETUP, read_operating_point, false},
    {".options", 4, PASS_SETUP, read_options, false},
    {".global", 7, PASS_SETUP, read_globals, false},
    {".temperature", 5, PASS_SETUP, read_temperature, false},
    {".hdl", 4, PASS_SETUP, read_hdl, false},
    {".material", 9, PASS_SETUP, read_material, false},
    {".shape", 6, PASS_SETUP, read_shape, false},
    {".layerstack", 11, PASS_SETUP, read_layer_stack, true},
    {".fsoptions", 9, PASS_SETUP, read_solver_options, false},
    {".connect", 8, PASS_BUILD, read_connect, false},
    {".ibis", 5, PASS_BUILD, read_component, false},
    {".pkg", 4, PASS_BUILD, read_package, false},
    {".ebd", 4, PASS_BUILD, read_board, false},
    {".board", 6, PASS_BUILD, read_layout, false},
    {".icm", 4, PASS_LINK, read_connector, false},
    {".probe", 6, PASS_OBSERVE, read_probes, true},
    {".print", 6, PASS_OBSERVE, read_probes, true},
    {".plot", 5, PASS_OBSERVE, read_probes, true},
    {".graph", 6, PASS_OBSERVE, read_probes, true},
    {".measure", 5, PASS_OBSERVE, read_measure, true},
    {".timing", 7, PASS_OBSERVE, read_timing, true},
    {".limits", 6, PASS_JUDGE, read_limits, false},
    {".check", 6, PASS_JUDGE, read_check, true},
    {".judge", 6, PASS_JUDGE, read_judge, false},
    {".fail", 5, PASS_JUDGE, read_fail, false},
    {".diffpair", 9, PASS_LINK, read_differential_pair, false},
    {".ic", 3, PASS_OBSERVE, read_initial_conditions, true},
    {".data", 5, PASS_SETUP, nullptr, true},
    {".title", 6, PASS_SETUP, nullptr, true},
    {".include", 8, PASS_SETUP, read_missing_file, false},
    {".backanno", 9, PASS_SETUP, nullptr, true},
    {".protect", 5, PASS_SETUP, nullptr, true},
    {".unprotect", 7, PASS_SETUP, nullptr, true},
    {".width", 6, PASS_SETUP, read_ignored_command, true},
    {".save", 5, PASS_SETUP, read_ignored_command, true},
    {".nodeset", 8, PASS_SETUP, read_ignored_command, true},
};

static const Reader *find_reader(const Token *first)
{
    bool is_command = *first->text == '.';
    const Reader *readers = is_command ? COMMANDS : ELEMENTS;
    for (size_t k = 0;
         first->kind == TOKEN_WORD && k < (is_command ? COUNT_OF(COMMANDS) : COUNT_OF(ELEMENTS)); k++)
        if (is_command ? abbreviates(first->text, readers[k].word, readers[k].shortest)
                       : *first->text == *readers[k].word)
            return &readers[k];
    return nullptr;
}

static bool report_unknown_statement(Diagnostics *diagnostics, const Token *first)
{
    if (*first->text != '.')
        return report_error(diagnostics, first->where,
                            "unknown element '%s': no element that is simulated starts with that letter",
                            first->raw);
    Suggestion suggestion = {.wanted = first->text};
    suggestion_offer_list(&suggestion,
                          (const char *const[]){".tran", ".param", ".subckt", ".ends", ".model", ".lib",
                                                ".end", ".if", ".endif", ".func", ".step", nullptr});
    for (size_t k = 0; k < COUNT_OF(COMMANDS); k++)
        suggestion_offer(&suggestion, COMMANDS[k].word);
    return report_unknown(diagnostics, first->where, "or unsupported command", &suggestion);
}

static bool read_statement(Scope *scope, const Statement *statement, const Reader *reader)
{
    Statement first_word = {statement->items, 1};
    statement = without_table_equals(&scope->job->scratch, statement);
    Fields fields = fields_of(scope, reader->reads_tokens ? &first_word : statement);
    fields.statement = statement;
    bool ok = !fields.failed && (!reader->read || reader->read(&fields));
    scope->job->failures += !ok;
    return ok;
}

/* Setting up and building are done at once, and the rest when the whole hierarchy is built. */
bool elaborate_scope(Scope *scope)
{
    Elaboration *job = scope->job;
    if (!conditions_resolve(scope) || !scope_evaluate_parameters(scope))
        return false;
    port_currents_note(scope);
    bool ok = true;
    for (Pass pass = PASS_SETUP; pass <= PASS_BUILD && ok; pass++)
        FOR_EACH (const Statement, statement, scope->definition->statements) {
            const Reader *reader = find_reader(statement->items);
            job->is_set_up |= pass == PASS_BUILD;
            if (job->failures >= MOST_ERRORS)
                return false;
            if (!reader && pass == PASS_BUILD) {
                ok = report_unknown_statement(job->diagnostics, statement->items);
                job->failures++;
            } else if (reader && reader->pass == pass) {
                ok &= read_statement(scope, statement, reader);
            } else if (reader && reader->pass > PASS_BUILD && pass == PASS_BUILD) {
                PUSH(&job->scratch, &job->pending[reader->pass], (Pending){scope, statement});
            }
        }
    if (job->options.is_library)
        ok &= check_definitions(scope);
    return ok;
}

bool read_pending(Elaboration *job, Pass pass)
{
    FOR_EACH (const Pending, pending, job->pending[pass])
        if (job->failures < MOST_ERRORS)
            read_statement(pending->scope, pending->statement, find_reader(pending->statement->items));
    if (pass == PASS_LINK && job->failures == 0)
        job->failures += !sense_currents(job);
    return job->failures == 0;
}

bool apply_overrides(Elaboration *job)
{
    FOR_EACH (const Override, override, job->options.overrides) {
        if (override->text) {
            scope_assign_text(job->top, override->name, override->text);
            continue;
        }
        if (!override->value) {
            scope_assign_number(job->top, override->name, override->number);
            continue;
        }
        Token *value = NEW(&job->scratch, Token);
        *value = (Token){arena_lower(&job->scratch, override->value), override->value, NOWHERE, TOKEN_WORD};
        Suggestion suggestion = {.wanted = arena_lower(&job->scratch, override->name)};
        if (!table_get(&job->top->parameters, suggestion.wanted)) {
            suggestion_offer_keys(&suggestion, &job->top->parameters);
            return report_unknown(job->diagnostics, job->netlist->where, "top-level parameter", &suggestion);
        }
        scope_assign(job->top, suggestion.wanted, value, job->top);
    }
    return true;
}

static void warn_of_ignored_options(Elaboration *job)
{
    const Texts *names = &job->ignored_options;
    if (names->count == 0)
        return;
    const char *list = names->items[0];
    for (size_t k = 1; k < names->count && k < MOST_OPTIONS_NAMED; k++)
        list = arena_format(&job->scratch, "%s, %s", list, names->items[k]);
    report_warning(job->diagnostics, job->first_ignored, "options that ibisim does not use are ignored: %s",
                   list);
}

Netlist *netlist_from_deck(Context *context, const Subcircuit *deck, Location where,
                           const DeckOptions *options)
{
    Netlist *netlist = netlist_create(context, where, netlist_add_foreign);
    Elaboration job = {.netlist = netlist, .context = context, .diagnostics = &context->diagnostics};
    Parts parts = {.netlist = netlist};
    job.parts = &parts;
    if (options)
        job.options = *options;
    job.has_temperature = job.options.celsius != nullptr;
    if (job.has_temperature)
        netlist->temperature = *job.options.celsius;
    job.random = (RandomSource){job.options.seed, job.options.trial, 0};
    job.top = scope_create(&job, nullptr, deck, "");
    bool ok = check_hierarchy(&job, deck) && apply_overrides(&job) && elaborate_scope(job.top) &&
              read_pending(&job, PASS_LINK);
    record_main_analysis(netlist);
    ok = ok && read_pending(&job, PASS_OBSERVE) && read_pending(&job, PASS_JUDGE) && replace_probes(&job) &&
         parts_expand(&parts);
    parts_free(&parts);
    warn_of_ignored_options(&job);
    if (job.has_temperature && netlist->sites.count > 0)
        report_warning(job.diagnostics, job.temperature_where,
                       "the temperature does not change IBIS models; typ= chooses a model's corner");
    arena_free(&job.scratch);
    if (ok && analysis_sweeps_parameter(&netlist->dc))
        allow_revision(netlist, deck, &job.options);
    if (ok)
        complete_analyses(netlist);
    if (ok && netlist_finish(netlist))
        return netlist;
    netlist_free(netlist);
    return nullptr;
}
