/* The structures of a pad on ideal rails, in all the lanes of a convoy. Each lane's own buffer still sets its
 * gains. */
#pragma once

#include "devices/buffer/branches.h"

LaneDevice lane_pad_create(Arena *arena, const Structures *model);
