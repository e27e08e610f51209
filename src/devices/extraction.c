/* In each fixture, at each time, Ku Ipu(v) + Kd Ipd(v) is the current that the clamps, C_comp and the fixture
 * leave unexplained. Two fixtures give two equations. With fewer, or where the two are nearly alike, a prior
 * decides. */
#include "devices/extraction.h"

#include "base/maths.h"
#include "devices/fixture.h"

#include <stdlib.h>

enum { WANTED_TIMES = 1200, MOST_PIECES = 8, RAMP_ROWS = 50 };

/* Weights, beside 1 for a fixture's equation at the transistors' full current. */
static const double WEAK_PRIOR = 0.005, STRONG_PRIOR = 1.0, CONTINUITY = 0.001;

static const double K_TOLERANCE = 3e-4;      /* to which the curves are thinned */
static const double LEAST_TRAVEL = 0.3;      /* a K that moves less than this does not describe an edge */
static const double WARNED_MISMATCH = 0.015; /* of a table's swing */
static const double RAMP_SHARE = 0.6;        /* [Ramp] gives the time from 20% to 80% */
static const double ECL_TERMINATION = 2.0;   /* volts below the supply */

static const char *const EDGE_NAMES[] = {"Rising", "Falling"};

typedef struct {
    Context *context;
    Arena *scratch;
    const BufferSpec *spec;
    Edge edge;
    Corner corner;
    BufferStatics statics;
    WaveformChoice choice;
} Extraction;

static const Curve *measured(const Extraction *job, size_t index)
{
    return table_column(&job->choice.items[index]->voltage, job->corner);
}

static double swing_of(const Curve *curve)
{
    double low = INFINITY, high = -INFINITY;
    FOR_EACH (const Point, point, *curve) {
        low = smaller(low, point->y);
        high = larger(high, point->y);
    }
    return high - low;
}

static double fixture_difference(const Fixture *a, const Fixture *b)
{
    return fabs(a->v_fixture.at[CORNER_TYP] - b->v_fixture.at[CORNER_TYP]) +
           0.01 * fabs(log(a->r_fixture / b->r_fixture));
}

WaveformChoice choose_waveforms(const BufferSpec *spec, Edge edge)
{
    const IbisWaveform *all = spec->model->waveforms[edge].items;
    size_t count = spec->model->waveforms[edge].count;
    int most = spec->edges[edge].most_waveforms;
    if (count == 0 || most == 0)
        return (WaveformChoice){0};
    WaveformChoice choice = {{all}, 1};
    double best = 0.0;
    for (size_t i = 0; most == 2 && i < count; i++)
        for (size_t j = i + 1; j < count; j++) {
            double difference = fixture_difference(&all[i].fixture, &all[j].fixture);
            if (difference > 1.01 * best) {
                best = difference;
                choice = (WaveformChoice){{&all[i], &all[j]}, 2};
            }
        }
    return choice;
}

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Every row's time, and more between them where the tables are coarse. */
static Numbers common_times(const Extraction *job)
{
    Numbers rows = {0}, times = {0};
    PUSH(job->scratch, &rows, 0.0);
    for (size_t k = 0; k < job->choice.count; k++)
        FOR_EACH (const Point, point, *measured(job, k))
            PUSH(job->scratch, &rows, point->x);
    qsort(rows.items, rows.count, sizeof(double), by_value);
    size_t pieces =
        (size_t)clamp((double)(WANTED_TIMES * job->choice.count) / (double)rows.count, 2.0, MOST_PIECES);
    PUSH(job->scratch, &times, 0.0);
    FOR_EACH (const double, row, rows) {
        double from = LAST(times), span = *row - from;
        for (size_t piece = 1; piece <= pieces && span > 1e-7 * LAST(rows); piece++)
            PUSH(job->scratch, &times, piece == pieces ? *row : from + span * (double)piece / (double)pieces);
    }
    return times;
}

/* The normal equations of a least-squares problem in (Ku, Kd). */
typedef struct {
    double uu, ud, dd, u, d;
} Normal;

static void add_equation(Normal *normal, double weight, double up, double down, double value)
{
    weight *= weight;
    *normal = (Normal){normal->uu + weight * up * up, normal->ud + weight * up * down,
                       normal->dd + weight * down * down, normal->u + weight * up * value,
                       normal->d + weight * down * value};
}

/* When the first waveform has made that share of its change. */
static double time_of_share(const Extraction *job, double share)
{
    const Curve *curve = measured(job, 0);
    double first = curve->items[0].y, span = LAST(*curve).y - first;
    for (const Point *p = curve->items + 1; p <= &LAST(*curve) && span != 0.0; p++)
        if ((p->y - first) / span >= share)
            return interpolate(p[-1].y, p[-1].x, p->y, p->x, first + share * span);
    return LAST(*curve).x;
}

/* Ku + Kd = 1, or if the user asks, a straight turn-off of the transistor that was on. */
static void add_prior(const Extraction *job, Normal *normal, double time)
{
    double share = job->spec->edges[job->edge].turn_off_time;
    bool rising = job->edge == EDGE_RISING;
    if (job->choice.count == 2 || share == 0.0) {
        add_equation(normal, job->choice.count == 2 ? WEAK_PRIOR : STRONG_PRIOR, 1.0, 1.0, 1.0);
        return;
    }
    double start = time_of_share(job, 0.02), duration = share * (time_of_share(job, 0.98) - start);
    add_equation(normal, STRONG_PRIOR, !rising, rising,
                 clamp(1.0 - (time - start) / larger(duration, 1e-15), 0.0, 1.0));
}

static double full_current(const Extraction *job, const DieWaveform *dies, size_t count)
{
    double largest = 1e-12;
    for (size_t w = 0; w < job->choice.count; w++)
        for (Rail rail = 0; rail < (Rail)TRANSISTORS; rail++)
            largest = larger(largest,
                             larger(fabs(statics_current(&job->statics, rail, dies[w].voltage[0])),
                                    fabs(statics_current(&job->statics, rail, dies[w].voltage[count - 1]))));
    return largest;
}

static void solve_coefficients(const Extraction *job, Curve coefficients[TRANSISTORS])
{
    const BufferStatics *statics = &job->statics;
    Numbers times = common_times(job);
    DieWaveform dies[2];
    for (size_t w = 0; w < job->choice.count; w++)
        dies[w] = fixture_remove(job->scratch, &job->choice.items[w]->fixture, job->corner,
                                 statics->capacitance, measured(job, w), &times);
    double weight = 1.0 / full_current(job, dies, times.count);
    double up = job->edge == EDGE_FALLING, down = 1.0 - up;
    bool has_both = statics->tables[RAIL_PULLUP].segments && statics->tables[RAIL_PULLDOWN].segments;
    for (size_t k = 0; k < times.count; k++) {
        Normal normal = {0};
        for (size_t w = 0; w < job->choice.count; w++) {
            double v = dies[w].voltage[k];
            double clamps = statics_current(statics, RAIL_POWER_CLAMP, v) +
                            statics_current(statics, RAIL_GROUND_CLAMP, v);
            add_equation(&normal, weight, statics_current(statics, RAIL_PULLUP, v),
                         statics_current(statics, RAIL_PULLDOWN, v), dies[w].current[k] - clamps);
        }
        if (has_both)
            add_prior(job, &normal, times.items[k]);
        add_equation(&normal, CONTINUITY, 1.0, 0.0, up);
        add_equation(&normal, CONTINUITY, 0.0, 1.0, down);
        double determinant = normal.uu * normal.dd - normal.ud * normal.ud;
        up = (normal.u * normal.dd - normal.d * normal.ud) / determinant;
        down = (normal.d * normal.uu - normal.u * normal.ud) / determinant;
        PUSH(job->scratch, &coefficients[RAIL_PULLUP], (Point){times.items[k], up});
        PUSH(job->scratch, &coefficients[RAIL_PULLDOWN], (Point){times.items[k], down});
    }
}

static double final_value(Edge edge, size_t transistor)
{
    return (edge == EDGE_RISING) == (transistor == RAIL_PULLUP);
}

static bool makes_sense(const Extraction *job, const Curve coefficients[TRANSISTORS])
{
    for (size_t k = 0; k < TRANSISTORS; k++) {
        const Curve *curve = &coefficients[k];
        double travel = curve->count < 2
                            ? 0.0
                            : (LAST(*curve).y - curve->items[0].y) * (2.0 * final_value(job->edge, k) - 1.0);
        if (job->statics.tables[k].segments && !(travel >= LEAST_TRAVEL && isfinite(swing_of(curve))))
            return false;
    }
    return true;
}

/* The straight edge that [Ramp] describes, into the load that the transistor turning on pulls against. */
static bool make_ramp(Extraction *job)
{
    const IbisRamp *ramp = &job->spec->model->ramp;
    const BufferStatics *statics = &job->statics;
    double duration = range_or(ramp->duration[job->edge], job->corner, 0.0) / RAMP_SHARE;
    if (duration <= 0.0)
        return false;
    bool rising = job->edge == EDGE_RISING;
    bool to_ground =
        !statics->tables[RAIL_PULLDOWN].segments || (rising && statics->tables[RAIL_PULLUP].segments);
    double supply = job->spec->traits & MODEL_ECL
                        ? statics->rail_volts[RAIL_PULLUP] - ECL_TERMINATION
                        : statics->rail_volts[to_ground ? RAIL_PULLDOWN : RAIL_PULLUP];
    double from = statics_load_point(statics, !rising, ramp->load, supply),
           to = statics_load_point(statics, rising, ramp->load, supply);
    IbisWaveform *waveform = NEW(job->scratch, IbisWaveform);
    waveform->fixture = (Fixture){.r_fixture = ramp->load, .v_fixture = {true, {supply, supply, supply}}};
    for (int row = 0; row <= RAMP_ROWS + 1; row++)
        PUSH(job->scratch, &waveform->voltage.column[CORNER_TYP],
             (Point){duration * row / RAMP_ROWS, from + (to - from) * smaller(1.0, (double)row / RAMP_ROWS)});
    job->choice = (WaveformChoice){{waveform}, 1};
    return true;
}

static void warn_of_mismatch(const Extraction *job, size_t index)
{
    const IbisWaveform *waveform = job->choice.items[index];
    const Curve *curve = measured(job, index);
    double ohms = waveform->fixture.r_fixture + waveform->fixture.r_dut,
           supply = waveform->fixture.v_fixture.at[job->corner];
    for (int at_end = 0; at_end <= 1; at_end++) {
        double die = statics_load_point(&job->statics, at_end == (job->edge == EDGE_RISING), ohms, supply);
        double rest = supply + (die - supply) * waveform->fixture.r_fixture / ohms;
        double gap = fabs((at_end ? LAST(*curve).y : curve->items[0].y) - rest), swing = swing_of(curve);
        if (gap > WARNED_MISMATCH * swing && !job->spec->quiet)
            report_warning(&job->context->diagnostics, waveform->voltage.where,
                           "the %s waveform of model '%s' %s %.3g V (%.1f%% of its swing) off the load line "
                           "of the I-V tables, which are followed at rest",
                           corner_name(job->corner), job->spec->model->name, at_end ? "ends" : "starts", gap,
                           100.0 * gap / swing);
    }
}

/* K describes timing, so where a corner has no waveforms its K comes from typical data throughout. */
static void choose_corner(Extraction *job)
{
    Speed speed = job->spec->speed;
    for (size_t w = 0; w < job->choice.count; w++)
        if (job->choice.items[w]->voltage.column[speed_corner(speed)].count == 0)
            speed = SPEED_TYP;
    job->corner = speed_corner(speed);
    job->statics = buffer_statics(job->scratch, job->spec, speed, MODE_DRIVING);
}

static bool try_method(Extraction *job, Curve coefficients[TRANSISTORS])
{
    bool from_ramp = job->choice.count == 0;
    choose_corner(job);
    if (from_ramp && !make_ramp(job))
        return false;
    coefficients[0] = coefficients[1] = (Curve){0};
    solve_coefficients(job, coefficients);
    if (!makes_sense(job, coefficients))
        return false;
    for (size_t w = 0; w < job->choice.count && !from_ramp; w++)
        warn_of_mismatch(job, w);
    return true;
}

static Curve remove_delay(const Extraction *job, const Curve *curve)
{
    double delay = job->spec->edges[job->edge].removed_delay;
    Curve shifted = {0};
    PUSH(job->scratch, &shifted, curve->items[0]);
    FOR_EACH (const Point, point, *curve)
        if (point->x > delay || point == &LAST(*curve))
            PUSH(job->scratch, &shifted, (Point){larger(point->x - delay, 1e-15), point->y});
    if (fabs(curve_value(curve, delay) - curve->items[0].y) > 0.1)
        report_warning(
            &job->context->diagnostics, job->spec->model->where,
            "the delay of %g s removed from model '%s' is longer than its lead-in, so the edge is cut", delay,
            job->spec->model->name);
    return shifted;
}

bool extract_edge(Context *context, const BufferSpec *spec, Edge edge, BufferModel *model)
{
    Arena scratch = {0};
    Extraction job = {context, &scratch, spec, edge, .choice = choose_waveforms(spec, edge)};
    Curve coefficients[TRANSISTORS] = {0};
    bool ok = false;
    for (size_t count = job.choice.count + 1; !ok && count-- > 0;) {
        job.choice.count = count;
        ok = try_method(&job, coefficients);
        if (!ok && count > 0)
            report_warning(
                &context->diagnostics, job.choice.items[0]->voltage.where,
                "the [%s Waveform] data of model '%s' does not agree with its I-V tables; trying %s",
                EDGE_NAMES[edge], spec->model->name, count == 2 ? "one waveform alone" : "[Ramp]");
    }
    for (size_t k = 0; ok && k < TRANSISTORS; k++) {
        Curve shifted = remove_delay(&job, &coefficients[k]),
              thin = curve_thinned(&scratch, &shifted, K_TOLERANCE);
        model->curves[edge][k] = switch_curve_create(&context->arena, &thin, final_value(edge, k));
    }
    arena_free(&scratch);
    return ok || report_error(&context->diagnostics, spec->model->where,
                              "model '%s' cannot switch: it has no usable [%s Waveform] or [Ramp]",
                              spec->model->name, EDGE_NAMES[edge]);
}
