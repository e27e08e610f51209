/* What the files of the VHDL reader share. */
#pragma once

#include "parse/hdl/parser.h"

typedef struct {
    HdlParser parser;
    Table types;            /* name -> an HdlDeclaration with its type and first value */
    HdlDeclarations shared; /* of packages, which every later entity sees */
    HdlModule *module;      /* that is being read */
    size_t loops;           /* that lie around */
    size_t leaps;           /* how many times "exit" and "next" have come in the present loop */
} Vhdl;

/* expression.c */
const HdlExpression *vhdl_expression(Vhdl *reader);
const HdlExpression *vhdl_simple_expression(Vhdl *reader);
/* The last part of a name such as work.amplifier. */
const char *vhdl_selected(HdlParser *parser);

/* 0 at rest, 1 in time and 2 for small signals. */
const HdlExpression *vhdl_domain(HdlParser *parser);

/* Returns its step, 1 or -1. */
const HdlExpression *vhdl_range(Vhdl *reader, const HdlExpression *bounds[2]);

/* Adds a list of names to what the statement waits for. */
void vhdl_sensitivity(Vhdl *reader, HdlStatement *wait);

/* "end", the words that may follow it, and ';'. */
void vhdl_end(HdlParser *parser);

/* declaration.c: reads one that is not a function, if one is next. */
bool vhdl_declaration(Vhdl *reader, HdlDeclarations *list);

/* A list in parentheses. `kind` is that of an item that does not say. */
void vhdl_interface(Vhdl *reader, HdlDeclarations *list, HdlDeclarationKind kind);
HdlDeclaration vhdl_subtype(Vhdl *reader);

/* break.c: from after the word. */
const HdlStatement *vhdl_break(Vhdl *reader, bool is_sequential);

/* statement.c */
void vhdl_declarations(Vhdl *reader, HdlDeclarations *list);
HdlStatement *vhdl_statements(Vhdl *reader, bool is_sequential);
