/* A statement being read: its plain fields and its name=value pairs, without parentheses.
 * A failed read reports, sets `failed` and returns a harmless value, so a reader checks once, at the end. */
#pragma once

#include "netlist/deck/scope.h"

typedef struct {
    const Token *name;
    ARRAY(const Token *) values;
    bool was_read;
} NamedField;

typedef struct {
    Scope *scope;
    Netlist *netlist;
    Diagnostics *diagnostics;
    const Statement *statement;
    Origin origin;              /* the name is the statement's first word, with the scope's prefix */
    ARRAY(const Token *) plain; /* after that word */
    ARRAY(NamedField) named;
    bool failed;
    const char *asked[64]; /* the names that readers have looked for, from which to suggest one */
    size_t asked_count;
} Fields;

/* Of an element or command, where a name takes one value. */
Fields fields_of(Scope *scope, const Statement *statement);

/* Of a .model, where a name takes all the values up to the next name. The plain fields are its name and type.
 */
Fields fields_of_model(Scope *scope, const Statement *statement);

/* Reports an error at the statement's first line. Evaluates to false. */
#define fields_error(fields, ...) \
    ((fields)->failed = true, report_error((fields)->diagnostics, (fields)->origin.where, __VA_ARGS__))

double fields_number(Fields *fields, const Token *token);

/* `names` lists the spellings of one field, with '|' between them. The last one given counts. */
bool fields_name_is_among(const char *word, const char *names);
NamedField *fields_find(Fields *fields, const char *names);
double fields_named_number(Fields *fields, const char *names, double otherwise);
double fields_bounded_number(Fields *fields, const char *names, double otherwise, double least, double most);
const char *fields_named_text(Fields *fields, const char *names); /* or nullptr */
size_t fields_named_count(Fields *fields, const char *names,
                          size_t most); /* a whole number from 1; 0 if not given */
int fields_named_choice(Fields *fields, const char *names, const char *const *null_terminated, int otherwise);

/* All the values of a model's field, in the scratch arena. */
Numbers fields_numbers(Fields *fields, const NamedField *field);

/* The lower triangle of an n x n matrix. nullptr if it is not given, or after an error. */
const double *fields_named_triangle(Fields *fields, const char *names, size_t n);

/* Reads the file that a token names. nullptr after an error. */
const SourceFile *fields_file(Fields *fields, const Token *token);

/* Reads the file that a field names. nullptr if it is not given, or after an error. */
const SourceFile *fields_named_file(Fields *fields, const char *names);

/* Removes a plain field that is this word, and says whether there was one. */
bool fields_take_flag(Fields *fields, const char *word);

/* The first `count` plain fields as nodes. */
Node *fields_nodes(Fields *fields, size_t count);

/* Refuses a temperature that is not above absolute zero. */
void fields_check_celsius(Fields *fields, double celsius);

/* Applies M= to the origin. */
void fields_multiply(Fields *fields);

/* unread.c: each pair that nothing has read is an error, or gets a warning if it cannot change the answer.
 * Returns whether the statement was read without error. */
bool fields_finish(Fields *fields);

/* Makes a primitive known by the statement's name. */
void fields_name_primitive(Fields *fields, const Primitive *primitive);

/* Claims that name for an instance, with an error if it is taken. `definition` is nullptr unless it is of a
 * subcircuit. */
bool fields_name_instance(Fields *fields, const Subcircuit *definition);

/* The corner that typ= names, unless the run sets one for all buffers. */
Speed fields_speed(Fields *fields);
