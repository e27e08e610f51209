/* What the files of the Verilog reader share. */
#pragma once

#include "parse/hdl/parser.h"

typedef struct {
    HdlParser parser;
    Table accesses;    /* "V" -> "$potential", "I" -> "$flow" */
    Table natures;     /* name -> its access function */
    Table disciplines; /* name -> "analog", "digital", or "contrary" if it cannot be used */
    Table used;        /* the names in the present module's behaviour */
    double time_unit, default_transition;
    bool is_digital; /* the statement is in a process */
} Verilog;

/* expression.c */
const HdlExpression *verilog_expression(Verilog *reader);
const HdlExpression *verilog_primary(Verilog *reader);
const HdlExpression *verilog_enclosed(Verilog *reader);
void verilog_skip_attributes(Verilog *reader);

/* declaration.c: reads a list of parameters or variables with its ';', if one is next. */
bool verilog_data(Verilog *reader, HdlDeclarations *list);

/* The same for parameters alone, without the ';'. */
void verilog_parameters(Verilog *reader, HdlDeclarations *list);

/* An array's, if they are next. */
void verilog_bounds(Verilog *reader, HdlDeclaration *declaration);

/* nets.c */
void verilog_resolve_nets(const HdlLibrary *library);

/* vectors.c: those of a range in brackets, from the left, or none if no range is next. */
Numbers verilog_indices(Verilog *reader);

/* statement.c */
const HdlStatement *verilog_statement(Verilog *reader);

/* What follows a '#', in seconds: a delay, and perhaps one for a fall, which is otherwise left as it is. */
void verilog_delays(Verilog *reader, const HdlExpression *delays[2]);
