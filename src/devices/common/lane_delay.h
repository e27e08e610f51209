/* A delay of a convoy. It is a Delay whose vectors are [group][channel][lane]. */
#pragma once

#include "devices/common/delay.h"
#include "solver/lane_device.h"

Delay *lane_delay_create(Arena *arena, const Delay *model);

/* Take the pasts of the lanes' own delays, and give them back. ahead: [lane], of the convoy's clock. */
void lane_delay_board(Delay *wide, Delay *const lanes[LANE_COUNT], const double *ahead);
void lane_delay_alight(const Delay *wide, Delay *const lanes[LANE_COUNT], const double *ahead);

/* As those of delay.h. */
double lane_delay_look_ahead(Delay *wide, const Step *step);
double lane_delay_input_stray(const Delay *wide, const Step *step);
void lane_delay_accept(Delay *wide, const Step *step);
