/* .limits, .judge, .check and .fail */
#include "netlist/deck/readers.h"

#include "netlist/deck/formulas.h"
#include "netlist/flat/rules.h"

#include <math.h>

/* Whether its target and its checks exist is known only once the parts are built, so the checker says. */
bool read_limits(Fields *fields)
{
    Netlist *netlist = fields->netlist;
    if (fields->plain.count == 0 || fields->named.count == 0)
        return fields_error(
            fields, "expected .limits TARGET CHECK=value, such as .limits u2_* static_overshoot_high=3.6");
    if (fields_take_flag(fields, "off"))
        return fields_error(fields, "name the check to switch off, as in monotonic_rising=off");
    FOR_EACH (NamedField, field, fields->named) {
        const Token *value = field->values.items[0];
        double limit = token_is(value, "off") ? NAN : fields_number(fields, value);
        FOR_EACH (const Token *const, target, fields->plain)
            PUSH(&netlist->arena, &netlist->rules.limits,
                 (LimitRule){arena_join(&netlist->arena, fields->scope->prefix, (*target)->text),
                             arena_join(&netlist->arena, field->name->text, ""), limit, field->name->where});
    }
    return !fields->failed;
}

bool read_judge(Fields *fields)
{
    Netlist *netlist = fields->netlist;
    if (fields->plain.count == 0 || fields->named.count > 0)
        return fields_error(fields, "expected .judge TARGET..., such as .judge u2_e3");
    FOR_EACH (const Token *const, target, fields->plain)
        PUSH(&netlist->arena, &netlist->rules.limits,
             (LimitRule){arena_join(&netlist->arena, fields->scope->prefix, (*target)->text),
                         .where = (*target)->where});
    return true;
}

static bool add_rule(Fields *fields, BoundRule rule)
{
    Elaboration *job = fields->scope->job;
    if (table_get(&job->check_names, rule.name))
        return fields_error(fields, "there is a check '%s' already", rule.name);
    table_put(&job->scratch, &job->check_names, rule.name, rule.name);
    PUSH(&fields->netlist->arena, &fields->netlist->rules.bounds, rule);
    return true;
}

bool read_fail(Fields *fields)
{
    Arena *arena = &fields->netlist->arena;
    if (fields->plain.count != 2 || fields->named.count > 0)
        return fields_error(fields, "expected .fail NAME 'REASON'");
    return add_rule(fields,
                    (BoundRule){arena_join(arena, fields->scope->prefix, fields->plain.items[0]->text),
                                .reason = arena_join(arena, fields->plain.items[1]->raw, "")});
}

static bool starts_bound(const Statement *statement, size_t at)
{
    return statement_has(statement, at + 1, TOKEN_EQUALS);
}

/* An expression with no quotes comes in pieces, and goes on until the next MIN= or MAX=. Two values that meet
 * are the arguments of a function, whose comma has been dropped. */
static const Formula *read_expression(Fields *fields, size_t *at)
{
    const Statement *statement = fields->statement;
    const char *text = "";
    size_t first = *at;
    for (int depth = 0; *at < statement->count && !starts_bound(statement, *at); ++*at) {
        const Token *token = &statement->items[*at];
        bool follows_value = *at > first && token_is_value(token) && token[-1].kind != TOKEN_OPEN;
        bool is_argument = follows_value && depth > 0 && *text && *token->text &&
                           !strchr("+-*/^", *token->text) && !strchr("+-*/^", text[strlen(text) - 1]);
        text = arena_format(&fields->scope->job->scratch, "%s%s%s", text,
                            is_argument     ? ","
                            : follows_value ? " "
                                            : "",
                            token->text);
        depth += (token->kind == TOKEN_OPEN) - (token->kind == TOKEN_CLOSE);
    }
    if (*at == first) {
        fields_error(fields, "expected .check NAME EXPRESSION [MIN=x] [MAX=y]");
        return nullptr;
    }
    return formula_read(fields->scope, text, statement->items[first].where, FORMULA_RESULT);
}

static bool read_bound(Fields *fields, size_t *at, BoundRule *rule)
{
    const Token *name = &fields->statement->items[*at];
    const Formula **place = token_is(name, "min")   ? &rule->least
                            : token_is(name, "max") ? &rule->most
                                                    : nullptr;
    if (!place || *place)
        return report_error(fields->diagnostics, name->where,
                            "check '%s' takes one MIN= and one MAX=, not this %s=", rule->name, name->raw);
    *at += 2;
    *place = read_expression(fields, at);
    return *place;
}

bool read_check(Fields *fields)
{
    Netlist *netlist = fields->netlist;
    const Statement *statement = fields->statement;
    if (statement->count < 2 || !token_is_value(&statement->items[1]) || starts_bound(statement, 1))
        return fields_error(fields, "expected .check NAME EXPRESSION [MIN=x] [MAX=y]");
    size_t at = 2;
    BoundRule rule = {arena_join(&netlist->arena, fields->scope->prefix, statement->items[1].text),
                      read_expression(fields, &at)};
    bool ok = rule.value;
    while (ok && at < statement->count)
        ok = read_bound(fields, &at, &rule);
    if (!ok)
        return false;
    if (!rule.least && !rule.most)
        return fields_error(fields, "check '%s' has neither MIN= nor MAX=, so it could not fail", rule.name);
    return add_rule(fields, rule);
}
