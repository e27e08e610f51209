/* Takes one circuit from time zero to the stop time, a part at each call, so that several can take turns. It
 * leads the attempts, and then the relay. Between calls a crew works on the next part. */
#pragma once

#include "solver/attempt.h"

typedef struct March March;

/* It lives in the circuit's arena, and counts in the outlet's statistics. nullptr if there is no operating
 * point. */
March *march_begin(const Island *island, const TransientSettings *settings, Crew *crew, Shares shares,
                   Outlet *outlet);

/* Unless it goes on, it has ended, and has given the outlet all that it could. */
Flow march_advance(March *march);

/* Ends one that would go on. */
void march_abandon(March *march);
