/* The checks on the drivers of one net: that one of them is enabled, and that no two fight. */
#pragma once

#include "analysis/judge/checks/bus.h"
#include "analysis/judge/checks/demands.h"

typedef struct {
    Bus bus;
    double start; /* of the judged time */
    double due, end;
    bool is_resistive; /* the drivers are not on one wire */
    Finding contention, enable;
    double fought, agreed; /* in all */
    const Driver *fighters[2];
} NetJudge;

/* `drivers` has all the net's, also those that are never enabled. `is_fed` says that a source moves it too.
 */
NetJudge net_judge_create(Arena *arena, const Drivers *drivers, bool is_fed, double start,
                          const Demands *demands);

void net_judge_take(NetJudge *judge, const double *before, const double *rows, size_t row_count,
                    size_t width);
void net_judge_finish(NetJudge *judge);

/* Whether its drivers were opposed for longer than a hand-over takes or the user allows, so that edges cannot
 * be told apart. */
bool net_judge_saw_a_fight(const NetJudge *judge);

void net_judge_report(const NetJudge *judge, Results *results);
