/* An electrical board description as a part of a netlist. */
#pragma once

#include "netlist/parts/component.h"
#include "parse/ibis/board.h"

/* Opens every part of a board, at any depth. Refuses a board that holds itself or would be too large. */
bool board_check_hierarchy(Context *context, const IbisBoard *board);

/* Lists a board, and each part on it as BOARD_DESIGNATOR, with `options`. */
bool parts_add_board(Parts *parts, Origin origin, const IbisBoard *board, ComponentOptions *options);
