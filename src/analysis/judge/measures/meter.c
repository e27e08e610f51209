#include "analysis/judge/measures/meter.h"

#include "analysis/judge/measures/eye_meter.h"

constexpr double TIME_SLACK = 1e-9; /* of the run, for rounding in a time that is meant to be its end */
constexpr double MOST_CROSSINGS = 1e15;

struct Meter {
    Arena *arena;
    const Netlist *netlist;
    const Measure *measure;
    const double *values;
    MeasureResult *result;
    size_t points, search_count;
    bool is_done;
    bool has_sole_point; /* its analysis is a sweep of one */
    Search searches[2];
    PieceMaker subject;
    double found, sum; /* the subject at the event; its integral, or that of its square */
    Point lowest, highest;
    EyeMeter *eye;
    Numbers inputs; /* work space for formulas */
};

PRINTF_LIKE(2) static void give_up(Meter *meter, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!meter->result->failure)
        meter->result->failure = arena_vformat(meter->arena, format, arguments);
    va_end(arguments);
    meter->is_done = true;
}

/* `row` is nullptr for a formula that names no signal. */
static double evaluate(Meter *meter, const Formula *formula, const double *row)
{
    if (row && plain_place(formula))
        return row[plain_place(formula)];
    while (meter->inputs.count < formula->inputs.count)
        PUSH(meter->arena, &meter->inputs, 0.0);
    double value = 0.0;
    const char *failure =
        formula_evaluate(formula, meter->values, row ? row + 1 : nullptr, meter->inputs.items, &value);
    if (failure)
        give_up(meter, "%s, in the expression '%.100s'%s", failure, formula->expression.text,
                row ? arena_format(meter->arena, ", at time %g", row[0]) : "");
    return failure ? 0.0 : value;
}

static double number_or(Meter *meter, const Formula *formula, double otherwise)
{
    return formula ? evaluate(meter, formula, nullptr) : otherwise;
}

static void start_search(Meter *meter, Search *search, const MeasureEvent *event)
{
    const Analysis *analysis = netlist_main_analysis(meter->netlist);
    double origin = analysis->kind == ANALYSIS_TRANSIENT ? 0.0 : analysis->start;
    double end = analysis->stop + TIME_SLACK * fabs(analysis->stop);
    *search = (Search){event, .time = NAN};
    search->at = number_or(meter, event->at, origin);
    search->from = event->delay || event->from
                       ? larger(number_or(meter, event->delay, origin), number_or(meter, event->from, origin))
                       : analysis->start;
    search->to = number_or(meter, event->to, analysis->stop);
    search->wanted = number_or(meter, event->number, 1.0);
    if (event->level && !event->level->names_signal)
        search->level = evaluate(meter, event->level, nullptr);
    meter->has_sole_point = analysis->kind != ANALYSIS_TRANSIENT && analysis->start == analysis->stop;
    bool holds_sole_point =
        meter->has_sole_point && search->from <= analysis->start && search->to >= analysis->stop;
    if (search->at < origin - TIME_SLACK * fabs(origin) || search->at > end)
        give_up(meter, "AT=%g lies outside the run, which ends at %g", search->at, analysis->stop);
    else if (!event->at && !holds_sole_point && search->from >= smaller(search->to, analysis->stop))
        give_up(meter, "no part of the run lies between %g and %g", search->from, search->to);
    else if (search->wanted < 1.0 || search->wanted > MOST_CROSSINGS ||
             search->wanted != floor(search->wanted))
        give_up(meter, "crossings are counted from 1, so there is no number %g", search->wanted);
    else if (search->to > end && measure_is_over_window(meter->measure->kind))
        report_warning(&meter->netlist->context->diagnostics, meter->measure->where,
                       "measure '%s' stops at the end of the run, before its TO=", meter->measure->name);
    search->at = clamp(search->at, origin, analysis->stop);
    search->to = smaller(search->to, analysis->stop);
}

static void start_eye(Meter *meter, const Results *preview)
{
    const Measure *measure = meter->measure;
    const Search *window = meter->searches;
    double rate = number_or(meter, measure->rate, INFINITY);
    if (measure->rate && !(rate * meter->netlist->transient.stop >= 1.0))
        give_up(meter, "RATE=%g leaves no whole bit in the run; in a deck, a million is MEG", rate);
    EyeSettings settings = {1.0 / rate,
                            .has_from = window->from > 0.0 || measure->events->from,
                            .has_to = measure->events->to,
                            .has_threshold = measure->events->level,
                            .from = window->from,
                            .to = window->to,
                            .threshold = window->level};
    if (!meter->is_done)
        meter->eye = eye_meter_create(meter->arena, meter->netlist, preview, measure, settings);
    if (!meter->eye)
        give_up(meter, "the deck's sources do not give one rate, so it needs RATE= or CLOCK=");
}

static bool is_rising(const Progression *progression)
{
    for (size_t k = 1; k < progression->count; k++)
        if (!(progression_value(progression, k) > progression_value(progression, k - 1)))
            return false;
    return true;
}

static void check_analysis(Meter *meter)
{
    const Measure *measure = meter->measure;
    const Analysis *analysis = netlist_analysis(meter->netlist, measure->analysis);
    if (analysis->kind == ANALYSIS_NONE)
        give_up(meter, "the deck has no %s", analysis_command(measure->analysis));
    else if (analysis->kind != ANALYSIS_TRANSIENT && measure_is_of_eye(measure->kind))
        give_up(meter, "an eye needs a .tran");
    else if (analysis->kind == ANALYSIS_DC &&
             (analysis->axes[1].values.count > 0 || !is_rising(&analysis->axes->values)))
        give_up(meter, "a measure needs .dc to sweep one source, upwards");
}

Meter *meter_start(Arena *arena, const Netlist *netlist, const Results *preview, const Measure *measure,
                   const double *values, MeasureResult *result)
{
    Meter *meter = NEW(arena, Meter);
    *meter = (Meter){arena, netlist, measure, values, result, .lowest.y = INFINITY, .highest.y = -INFINITY};
    if (measure->kind == MEASURE_PARAMETER) {
        double value = evaluate(meter, measure->subject, nullptr);
        result->value = result->failure ? NAN : value;
        return nullptr;
    }
    check_analysis(meter);
    meter->search_count = measure->kind == MEASURE_INTERVAL ? 2 : 1;
    for (size_t k = 0; k < meter->search_count; k++)
        start_search(meter, &meter->searches[k], &measure->events[k]);
    if (measure_is_of_eye(measure->kind))
        start_eye(meter, preview);
    return meter->is_done ? nullptr : meter;
}

Searches meter_searches(Meter *meter)
{
    return (Searches){meter->searches, meter->eye ? 0 : meter->search_count};
}

/* Returns whether the event is here. */
static bool search_piece(Search *search, const Piece *piece)
{
    const MeasureEvent *event = search->event;
    if (search->is_held || search->is_over)
        return false;
    double time = !event->at                     ? search_crossing(search, piece)
                  : search->at <= piece->right.x ? search->at
                                                 : NAN;
    bool is_here = !isnan(time) && (event->at || ++search->seen >= search->wanted || event->is_last);
    search->time = is_here ? time : search->time;
    search->is_over = (is_here && !event->is_last) || (!event->at && piece->right.x > search->to);
    return is_here;
}

static void note_extremes(Meter *meter, Point point)
{
    if (point.y < meter->lowest.y)
        meter->lowest = point;
    if (point.y > meter->highest.y)
        meter->highest = point;
}

/* Simpson's rule, which is exact for the piece, and for the square of a straight one. */
static void accumulate(Meter *meter, const Piece *piece)
{
    const Search *window = meter->searches;
    double from = larger(piece->left.x, window->from), to = smaller(piece->right.x, window->to);
    meter->is_done |= piece->right.x >= window->to;
    if (from > to)
        return;
    double a = piece_value(piece, from), b = piece_value(piece, 0.5 * (from + to)),
           c = piece_value(piece, to);
    note_extremes(meter, (Point){from, a});
    note_extremes(meter, (Point){to, c});
    bool squares = meter->measure->kind == MEASURE_RMS;
    meter->sum += (to - from) / 6.0 * (squares ? a * a + 4.0 * b * b + c * c : a + 4.0 * b + c);
}

static void take_pieces(Meter *meter)
{
    const Piece *subject = &meter->subject.complete;
    if (measure_is_over_window(meter->measure->kind)) {
        accumulate(meter, subject);
        return;
    }
    bool is_done = true;
    for (Search *search = meter->searches; search < meter->searches + meter->search_count; search++) {
        if (search->event->follows_trigger)
            search->from = isnan(meter->searches[0].time) ? INFINITY : meter->searches[0].time;
        if (search_piece(search, &search->pieces.complete))
            meter->found = meter->measure->kind == MEASURE_DERIVATIVE
                               ? piece_derivative(subject, search->time)
                               : piece_value(subject, search->time);
        is_done &= search->is_over;
    }
    meter->is_done |= is_done;
}

static double search_value(Meter *meter, const Search *search, const double *row)
{
    const MeasureEvent *event = search->event;
    if (!event->signal)
        return 0.0;
    return evaluate(meter, event->signal, row) -
           (event->level->names_signal ? evaluate(meter, event->level, row) : search->level);
}

static void add_point(Meter *meter, const double *row)
{
    const Formula *subject = meter->measure->subject;
    if (subject)
        piece_maker_add(&meter->subject, meter->points, (Point){row[0], evaluate(meter, subject, row)});
    for (size_t k = 0; k < meter->search_count && !measure_is_over_window(meter->measure->kind); k++)
        piece_maker_add(&meter->searches[k].pieces, meter->points,
                        (Point){row[0], search_value(meter, &meter->searches[k], row)});
    meter->points++;
}

void meter_catch_up(Meter *meter, const double *const *rows, size_t count)
{
    meter->points = 0;
    for (size_t k = 0; k < count && !meter->is_done; k++)
        add_point(meter, rows[k]);
}

static bool is_watching(const Meter *meter)
{
    for (const Search *search = meter->searches; search < meter->searches + meter->search_count; search++)
        if (!search->is_held && !search->is_over &&
            !(search->event->follows_trigger && isnan(meter->searches[0].time)))
            return true;
    return false;
}

bool meter_take(Meter *meter, const double *row)
{
    const Measure *measure = meter->measure;
    if (meter->is_done)
        return false;
    if (meter->eye) {
        eye_meter_add(meter->eye, row, measure->clock ? evaluate(meter, measure->clock, row) : 0.0,
                      evaluate(meter, measure->subject, row));
        return true;
    }
    add_point(meter, row);
    if (meter->points > 2)
        take_pieces(meter);
    return !meter->is_done && is_watching(meter);
}

static void explain_miss(Meter *meter, const Search *search)
{
    static const char *const verbs[] = {"crosses", "rises through", "falls through"};
    const MeasureEvent *event = search->event;
    if (!event->signal) {
        give_up(meter, "the run ends before %g", search->at);
        return;
    }
    Arena *arena = meter->arena;
    const char *level =
        event->level->names_signal ? event->level->expression.text : arena_format(arena, "%g", search->level);
    const Analysis *analysis = netlist_main_analysis(meter->netlist);
    bool is_whole_run = search->from <= (analysis->kind == ANALYSIS_TRANSIENT ? 0.0 : analysis->start) &&
                        search->to >= analysis->stop;
    const char *span =
        is_whole_run ? "" : arena_format(arena, " between %g and %g", search->from, search->to);
    if (search->seen == 0.0)
        give_up(meter, "%s never %s %s%s", event->signal->expression.text, verbs[event->kind], level, span);
    else
        give_up(meter, "%s %s %s only %.0f of %.0f times%s", event->signal->expression.text,
                verbs[event->kind], level, search->seen, search->wanted, span);
}

/* The value, with the time at which it is taken or else NaN. */
static Point outcome(const Meter *meter)
{
    const Search *first = meter->searches;
    bool has_span = !meter->has_sole_point;
    switch (meter->measure->kind) {
    case MEASURE_INTERVAL:
        return (Point){NAN, first[1].time - first->time};
    case MEASURE_WHEN:
        return (Point){NAN, first->time};
    case MEASURE_AVERAGE:
        return (Point){NAN, has_span ? meter->sum / (first->to - first->from) : meter->highest.y};
    case MEASURE_RMS:
        return (Point){NAN, has_span ? sqrt(meter->sum / (first->to - first->from)) : fabs(meter->highest.y)};
    case MEASURE_MINIMUM:
        return meter->lowest;
    case MEASURE_MAXIMUM:
        return meter->highest;
    case MEASURE_PEAK_TO_PEAK:
        return (Point){NAN, meter->highest.y - meter->lowest.y};
    case MEASURE_INTEGRAL:
        return (Point){NAN, meter->sum};
    default:
        return (Point){first->time, meter->found};
    }
}

void meter_finish(Meter *meter)
{
    if (meter->eye) {
        if (!meter->result->failure)
            eye_meter_finish(meter->eye, meter->result);
        return;
    }
    if (meter->points == 1 && meter->measure->kind == MEASURE_FIND && meter->searches->event->at) {
        meter->searches->time = meter->subject.waiting.right.x;
        meter->found = meter->subject.waiting.right.y;
    }
    if (meter->has_sole_point && meter->points == 1)
        note_extremes(meter, meter->subject.waiting.right);
    if (!meter->is_done && meter->points > 1) {
        meter->subject.complete = meter->subject.waiting;
        for (size_t k = 0; k < meter->search_count; k++)
            meter->searches[k].pieces.complete = meter->searches[k].pieces.waiting;
        take_pieces(meter);
    }
    for (size_t k = 0; k < meter->search_count && !measure_is_over_window(meter->measure->kind); k++)
        if (isnan(meter->searches[k].time))
            explain_miss(meter, &meter->searches[k]);
    Point point = outcome(meter);
    if (!isfinite(point.y))
        give_up(meter, "the result is not a finite number");
    if (!meter->result->failure) {
        meter->result->value = point.y;
        meter->result->time = point.x;
    }
}
