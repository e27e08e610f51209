#include "analysis/judge/checks/checker.h"

#include "analysis/judge/checks/receiver_report.h"
#include "analysis/judge/checks/test_load.h"
#include "analysis/judge/checks/wiring.h"
#include "base/verdict.h"

/* A driver's delays in its test load, which all its receivers share. */
typedef struct {
    const BufferSite *site;
    bool as_pair;
    double delay[EDGES];
} TestDelays;

struct Checker {
    Arena *arena;
    const Netlist *netlist;
    Demands demands;
    const uint32_t *net_of; /* by node */
    NetJudges nets;
    ARRAY(Receiver *) receivers;
    ARRAY(TestDelays) tested;
    double *last_row; /* nullptr before the first */
};

Checker *checker_create(Arena *arena, Netlist *netlist, const CheckOptions *options)
{
    Checker *checker = NEW(arena, Checker);
    *checker = (Checker){arena, netlist};
    if (!demands_gather(arena, netlist, options, &checker->demands))
        return nullptr;
    if (netlist->sites.count == 0 || !netlist_has_transient(netlist))
        return checker;
    NodeStimuli stimuli = node_stimuli(arena, netlist);
    Nets nets = nets_trace(arena, netlist, false);
    checker->net_of = nets.of;
    Wirings wirings = wirings_find(arena, netlist, stimuli, nets, &checker->demands, &checker->nets);
    FOR_EACH (const Wiring, wiring, wirings) {
        Receiver *receiver = receiver_create(arena, netlist, stimuli, *wiring, options, &checker->demands);
        if (!receiver->limits.is_sound)
            return nullptr;
        PUSH(arena, &checker->receivers, receiver);
    }
    return checker;
}

static const double *test_delays(Checker *checker, const BufferSite *site, bool as_pair)
{
    FOR_EACH (const TestDelays, known, checker->tested)
        if (known->site == site && known->as_pair == as_pair)
            return known->delay;
    TestDelays found = {site, as_pair};
    for (Edge edge = 0; edge < EDGES; edge++)
        found.delay[edge] = test_load_delay(checker->netlist, site, as_pair, edge);
    PUSH(checker->arena, &checker->tested, found);
    return LAST(checker->tested).delay;
}

static void time_driver(Checker *checker, const Wiring *wiring, Driver *driver)
{
    bool as_pair = driver->whole->inverting && wiring->site->inverting;
    const double *delays = test_delays(checker, as_pair ? driver->whole : driver->site, as_pair);
    bool is_inverted = (as_pair && driver->site->is_inverting) != wiring->is_by_inverting_leg;
    for (Edge edge = 0; edge < EDGES; edge++)
        driver->sender.test_delay[edge] = delays[is_inverted ? other_side(edge) : edge];
}

void checker_time_flights(Checker *checker)
{
    FOR_EACH (Receiver *const, receiver, checker->receivers) {
        const Finding *findings = (*receiver)->findings.of;
        if (findings[SHORTEST_FLIGHT].applies || findings[LONGEST_FLIGHT].applies)
            FOR_EACH (Driver, driver, (*receiver)->wiring.bus.drivers)
                time_driver(checker, &(*receiver)->wiring, driver);
    }
}

static bool is_at(const SignalTerm *term, double weight, const BufferSite *site)
{
    return term->weight == weight && !term->element && (term->node == site->pad || term->node == site->pin);
}

static ReceiverInput input_of(const Checker *checker, Receiver *receiver, size_t index)
{
    const BufferSite *site = receiver->wiring.site;
    if (!receiver->turns && receiver->wiring.bus.drivers.count > 0) {
        receiver->turns = NEW(checker->arena, Turns);
        receiver->turns->arena = checker->arena;
    }
    return (ReceiverInput){&receiver->limits, site->signal,
                           site->shift.gain != 0.0 ? receiver->place - 1 : index, receiver->turns};
}

/* Of several on one node, one that has a driver. */
ReceiverInput checker_input_at(const Checker *checker, size_t index)
{
    const Signal *signal = &checker->netlist->signals.items[index];
    const SignalTerm *terms = signal->terms.items;
    Receiver *found = nullptr;
    FOR_EACH (Receiver *const, receiver, checker->receivers) {
        const BufferSite *site = (*receiver)->wiring.site;
        bool is_its = signal->offset == 0.0 && signal->terms.count == (site->inverting ? 2 : 1) &&
                      is_at(terms, 1.0, site) &&
                      (!site->inverting || is_at(terms + 1, -1.0, site->inverting));
        if (is_its && (!found || found->wiring.bus.drivers.count == 0))
            found = *receiver;
    }
    return found ? input_of(checker, found, index) : (ReceiverInput){.signal = index};
}

const uint32_t *checker_nets(const Checker *checker)
{
    return checker->net_of;
}

static bool take_rows(void *self, const double *rows, size_t row_count)
{
    Checker *checker = self;
    size_t width = checker->netlist->signals.count + 1;
    FOR_EACH (NetJudge *const, net, checker->nets)
        net_judge_take(*net, checker->last_row, rows, row_count, width);
    FOR_EACH (Receiver *const, receiver, checker->receivers)
        receiver_take(*receiver, checker->last_row, rows, row_count);
    if (!checker->last_row)
        checker->last_row = NEW_ARRAY(checker->arena, double, width);
    memcpy(checker->last_row, rows + (row_count - 1) * width, width * sizeof *rows);
    return true;
}

WaveSink checker_sink(Checker *checker)
{
    return (WaveSink){checker, take_rows, nullptr};
}

/* A pair's inverting legs have a net of their own, on which all happens a second time. */
static bool repeats_another(const NetJudge *net)
{
    FOR_EACH (const Driver, driver, net->bus.drivers)
        if (!driver->site->is_inverting)
            return false;
    return true;
}

static void note_if_unheard(const Checker *checker, const NetJudge *net, Results *results)
{
    FOR_EACH (Receiver *const, receiver, checker->receivers)
        if ((*receiver)->wiring.net == net)
            return;
    if (net->bus.sendings > 0 && checker->receivers.count > 0 &&
        !demands_pass_over(checker->netlist, nullptr))
        verdict_omit(results,
                     arena_join(&results->arena, "the net of ", net->bus.drivers.items->whole->buffer->name),
                     "it switches, and no receiver is wired to it");
}

/* Where nothing happened, every limit holds, and that shows nothing. */
static void check_activity(const Checker *checker, Results *results)
{
    bool is_active = checker->receivers.count == 0 || results_count_checks(results, CHECK_FAILED) > 0;
    FOR_EACH (Receiver *const, receiver, checker->receivers)
        is_active |= (*receiver)->has_moved;
    CheckResult check = {
        "activity",   "",          .value = 0.0,
        .limit = 1.0, .time = NAN, .note = "no receiver's input moved: look at the stimuli and the wiring"};
    if (!is_active)
        PUSH(&results->arena, &results->checks, check_judged(check, AT_LEAST, 0.0));
}

static bool is_placed(const Checker *checker, Demand demand)
{
    Demands alone = {&demand, 1};
    bool is_of_drivers = demand.kind == CONTENTION || demand.kind == ENABLE, is_found = false;
    FOR_EACH (NetJudge *const, net, checker->nets)
        FOR_EACH (const Driver, driver, (*net)->bus.drivers)
            is_found |= is_of_drivers && demands_find(&alone, driver->whole, demand.kind);
    FOR_EACH (Receiver *const, receiver, checker->receivers)
        is_found |= !is_of_drivers && demands_find(&alone, (*receiver)->wiring.site, demand.kind);
    return is_found;
}

/* A limit for buffers of which none has that part to play is in no row so far. */
static void check_demands_were_placed(const Checker *checker, Results *results)
{
    FOR_EACH (const Demand, demand, checker->demands) {
        if (isnan(demand->limit) || is_placed(checker, *demand))
            continue;
        CheckResult check = finding_result(&(Finding){true, demand->limit, NAN, NAN}, demand->kind, 0.0);
        check.subject = arena_join(&results->arena, demand->target, "");
        PUSH(&results->arena, &results->checks,
             check_not_tried(&results->arena, check,
                             demand->kind == CONTENTION || demand->kind == ENABLE
                                 ? "there is no such driver in a transient"
                                 : "there is no such receiver in a transient"));
    }
}

void checker_report(Checker *checker, Results *results)
{
    const double *last = checker->last_row;
    for (size_t k = 0; last && k < checker->nets.count; k++)
        net_judge_finish(checker->nets.items[k]);
    for (size_t k = 0; last && k < checker->receivers.count; k++)
        receiver_finish(checker->receivers.items[k], checker->arena, last);
    FOR_EACH (Receiver *const, receiver, checker->receivers)
        receiver_report(*receiver, results);
    FOR_EACH (NetJudge *const, net, checker->nets)
        if (!repeats_another(*net)) {
            net_judge_report(*net, results);
            note_if_unheard(checker, *net, results);
        }
    if (last) {
        check_activity(checker, results);
        check_demands_were_placed(checker, results);
    }
}

const EyeFigures *checker_eye(const Checker *checker, size_t receiver)
{
    const ReceiverEye *eye = &checker->receivers.items[receiver]->eye;
    return eye->eye && !eye->obstacle ? &eye->figures : nullptr;
}
