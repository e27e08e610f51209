#include "analysis/study/verify.h"

#include "analysis/study/test_rig.h"
#include "base/maths.h"
#include "base/strings.h"
#include "models/buffer/buffer_model.h"
#include "models/buffer/measurements.h"
#include "models/buffer/pad_curves.h"
#include "netlist/deck/foreign.h"
#include "netlist/parts/external.h"

/* The curves that are kept are for drawing, so they are thinned to within this share of the swing. */
constexpr double KEPT_SHARE = 5e-4;

/* [Ramp] spans 20% to 80% of an edge */
constexpr double RAMP_START = 0.2;
constexpr double RAMP_DURATIONS = 8.0; /* in which its replay settles */
enum { RAMP_INTERVALS = 12 };

/* An external model's currents are compared this far beyond the rails, where clamps conduct well. Their swing
 * is taken as at least this, so that leakage is no miss. */
constexpr double BEYOND_RAILS = 1.0;
constexpr double LEAST_AMPERES = 1e-3;

static const char EXTERNAL_DIFFERS[] = "its [External Model] and its tables disagree";

/* How far the pad leaves the range of the table's rows, at any time, in volts. */
static double excursion(const Curve *table, const Curve *simulated)
{
    Thresholds range = span_with_curve((Thresholds){INFINITY, -INFINITY}, table),
               reached = span_with_curve(range, simulated);
    return larger(range.low - reached.low, reached.high - range.high);
}

static Replay compare(const Verification *job, const Curve *table, double swing, const Curve *simulated)
{
    Replay replay = {.swing = larger(swing, LEAST_TABLE_SWING)};
    if (job->keeps_curves) {
        replay.rows = curve_thinned(&job->context->arena, table, KEPT_SHARE * replay.swing);
        replay.simulated = curve_thinned(&job->context->arena, simulated, KEPT_SHARE * replay.swing);
    }
    replay.excursion = excursion(table, simulated) / replay.swing;
    double squares = 0.0;
    FOR_EACH (const Point, row, *table) {
        double error = fabs(curve_value(simulated, row->x) - row->y) / replay.swing;
        squares += error * error;
        if (error > replay.max_error) {
            replay.max_error = error;
            replay.worst_time = row->x;
        }
    }
    replay.rms_error = sqrt(squares / (double)table->count);
    return replay;
}

static const char *explain_ends(Arena *arena, const Replay *replay, const Curve *table,
                                const Curve *simulated)
{
    double first = fabs(simulated->items[0].y - table->items[0].y),
           last = fabs(LAST(*simulated).y - LAST(*table).y);
    if (larger(first, last) < 0.5 * replay->max_error * replay->swing)
        return nullptr;
    return arena_format(arena, "it %s %.3g V off the load line of the I-V tables, and so contradicts them",
                        first > last ? "starts" : "ends", larger(first, last));
}

static const char *explain_edge(const Replay *replay, const BufferSpec *spec, const BufferModel *model,
                                Edge edge)
{
    if (replay->is_external)
        return EXTERNAL_DIFFERS;
    if (replay->is_golden || !model)
        return "the model as a whole differs from the circuit that this was taken from";
    if (replay->worst_time < 1.5 * range_or(spec->model->voltage_delay, replay->corner, 0.0))
        return "[Initial Delay] removes a part that is not flat";
    if (model->origins[edge].cause != MISS_NONE)
        return miss_cause_text(model->origins[edge].cause);
    return replay->used_for_extraction
               ? "its rows are too coarse or noisy for its slope, and so the current in C_comp, to be known"
               : "the edge is made from other data";
}

static void add_replay(Verification *job, Replays *list, Replay replay, const char *cause)
{
    if (replay.max_error > job->limit) {
        replay.cause = cause;
        report_warning(&job->context->diagnostics, replay.where,
                       "model '%s' misses this %s %s by %.1f%% of its swing at %.3g %s: %s", replay.model,
                       corner_name(replay.corner), list == &job->replays ? "waveform" : replay.table,
                       100.0 * replay.max_error, replay.worst_time, replay.is_static ? "V" : "s", cause);
    }
    PUSH(&job->context->arena, list, replay);
}

static bool runs_external(Context *context, const BufferSpec *spec)
{
    const IbisExternal *external = spec->model->external;
    return external && !external_obstacle(context, netlist_add_foreign, external, speed_corner(spec->speed));
}

static bool uses_own_tables(Context *context, const BufferSpec *spec)
{
    return !runs_external(context, spec) && spec->model->schedule.count == 0;
}

static BufferSpec fixture_spec(const IbisModel *model, Speed speed)
{
    BufferSpec spec = buffer_spec_default(model, speed);
    spec.traits &= ~(unsigned)MODEL_HAS_ENABLE;
    spec.quiet = spec.omits_triggered = true;
    return spec;
}

static bool replay_waveform(Verification *job, const IbisModel *model, Speed speed, Edge edge,
                            const IbisWaveform *waveform)
{
    Context *context = job->context;
    Corner corner = speed_corner(speed);
    const Curve *table = &waveform->voltage.column[corner];
    if (table->count == 0)
        return true;
    BufferSpec spec = fixture_spec(model, speed);
    Arena scratch = {};
    RigRun run = {.context = context,
                  .arena = &scratch,
                  .speed = speed,
                  .edge = edge,
                  .duration = LAST(*table).x,
                  .where = waveform->voltage.where};
    Curve simulated = rig_run_fixture(&run, &spec, &waveform->fixture);
    if (simulated.count > 0) {
        const BufferModel *extracted =
            uses_own_tables(context, &spec) ? buffer_model(context, &spec) : nullptr;
        Replay replay = compare(job, table, curve_swing(table), &simulated);
        replay.model = model->name;
        replay.corner = corner;
        replay.where = run.where;
        replay.waveform = waveform;
        replay.is_external = runs_external(context, &spec);
        replay.table =
            arena_format(&context->arena, "%s Waveform %zu", edge == EDGE_RISING ? "Rising" : "Falling",
                         (size_t)(waveform - model->waveforms[edge].items) + 1);
        replay.used_for_extraction = extracted && (extracted->origins[edge].waveforms[0] == waveform ||
                                                   extracted->origins[edge].waveforms[1] == waveform);
        const char *cause = extracted ? explain_ends(&context->arena, &replay, table, &simulated) : nullptr;
        add_replay(job, &job->replays, replay, cause ? cause : explain_edge(&replay, &spec, extracted, edge));
    }
    arena_free(&scratch);
    return simulated.count > 0;
}

/* [Ramp] gives neither a level nor a delay, so its line starts at the replay's own level and 20% time.
 * `swing` is that of the whole edge, with its sign. */
static Curve ramp_rows(Arena *arena, const Curve *simulated, double swing, double duration)
{
    Curve rows = {};
    double start = curve_time_of_share(simulated, RAMP_START);
    for (int k = 0; k <= RAMP_INTERVALS; k++) {
        double part = (double)k / RAMP_INTERVALS;
        PUSH(arena, &rows,
             (Point){start + part * duration,
                     simulated->items[0].y + (RAMP_START + part * RAMP_SHARE) * swing});
    }
    return rows;
}

static bool ramp_has_corner(const IbisRamp *ramp, Edge edge, Corner corner)
{
    const double *swing = ramp->swing[edge].at, *duration = ramp->duration[edge].at;
    return duration[corner] > 0.0 && (corner == CORNER_TYP || swing[corner] != swing[CORNER_TYP] ||
                                      duration[corner] != duration[CORNER_TYP]);
}

static bool replay_ramp(Verification *job, const IbisModel *model, Speed speed, Edge edge)
{
    Context *context = job->context;
    const IbisRamp *ramp = &model->ramp;
    Corner corner = speed_corner(speed);
    BufferSpec spec = fixture_spec(model, speed);
    Arena scratch = {};
    BufferStatics statics = measured_statics(&scratch, &spec, speed);
    double supply = ramp_supply(&spec, &statics, edge), duration = ramp->duration[edge].at[corner];
    double swing = fabs(ramp->swing[edge].at[corner]) / RAMP_SHARE;
    RigRun run = {
        context, &scratch, speed, edge, .duration = RAMP_DURATIONS * duration, .where = ramp->where};
    Curve simulated = rig_run_fixture(
        &run, &spec, &(Fixture){.r_fixture = ramp->load, .v_fixture = {true, {supply, supply, supply}}});
    if (simulated.count > 0) {
        Curve rows = ramp_rows(&scratch, &simulated, edge == EDGE_RISING ? swing : -swing, duration);
        Replay replay = compare(job, &rows, swing, &simulated);
        replay.model = model->name;
        replay.corner = corner;
        replay.where = run.where;
        replay.table = edge == EDGE_RISING ? "Rising Ramp" : "Falling Ramp";
        replay.used_for_extraction = true;
        replay.excursion = 0.0; /* the rows cover only the middle of the edge */
        add_replay(job, &job->ramps, replay,
                   arena_format(&context->arena,
                                "it gives %.3g V in %.3g s, and in R_load the model makes %.3g V in %.3g s",
                                RAMP_SHARE * swing, duration,
                                RAMP_SHARE * fabs(LAST(simulated).y - simulated.items[0].y),
                                curve_edge_time(&simulated)));
    }
    arena_free(&scratch);
    return simulated.count > 0;
}

/* The [Ramp] of a scheduled or an external model is only a description, with no delay to go by. */
static bool replay_ramps(Verification *job, const IbisModel *model)
{
    BufferSpec spec = fixture_spec(model, SPEED_TYP);
    for (Speed speed = SPEED_TYP; speed <= SPEED_MAX && (spec.traits & MODEL_DRIVES); speed++)
        for (Edge edge = 0; edge < EDGES; edge++)
            if (model->waveforms[edge].count == 0 &&
                ramp_has_corner(&model->ramp, edge, speed_corner(speed)) &&
                uses_own_tables(job->context, &spec) && !replay_ramp(job, model, speed, edge))
                return false;
    return true;
}

static bool replay_model(Verification *job, const IbisModel *model)
{
    for (Speed speed = SPEED_TYP; speed <= SPEED_MAX && (model->type->traits & MODEL_DRIVES); speed++)
        for (Edge edge = 0; edge < EDGES; edge++)
            FOR_EACH (const IbisWaveform, waveform, model->waveforms[edge])
                if (!replay_waveform(job, model, speed, edge, waveform))
                    return false;
    return true;
}

static bool compare_state(Verification *job, const BufferSpec *spec, const PadCurves *curves, PadState state)
{
    static const char *const names[PAD_STATES] = {"High I-V", "Low I-V", "Released I-V"};
    const IbisModel *model = spec->model;
    unsigned traits = model->type->traits;
    /* With no enable, an open drain or source is released by its input. */
    bool drives = state != PAD_RELEASED || ((traits & MODEL_DRIVES) && !(traits & MODEL_HAS_ENABLE));
    bool is_high = state == PAD_RELEASED ? !(traits & MODEL_PULLS_UP) : state == PAD_HIGH;
    Arena scratch = {};
    RigRun run = {job->context,    &scratch,
                  spec->speed,     is_high ? EDGE_FALLING : EDGE_RISING,
                  .duration = 1.0, .where = model->external->where};
    Thresholds volts = {curves->rails.low - BEYOND_RAILS, curves->rails.high + BEYOND_RAILS};
    Curve simulated = rig_run_sweep(&run, spec, drives, volts), rows = {};
    FOR_EACH (const Point, point, simulated)
        PUSH(&scratch, &rows, (Point){point->x, iv_current(&curves->current[state], point->x)});
    if (rows.count > 0) {
        Replay replay = compare(job, &rows, larger(curve_swing(&rows), LEAST_AMPERES), &simulated);
        replay.model = model->name;
        replay.corner = speed_corner(spec->speed);
        replay.where = run.where;
        replay.table = names[state];
        replay.is_external = replay.is_static = true;
        add_replay(job, &job->statics, replay, EXTERNAL_DIFFERS);
    }
    arena_free(&scratch);
    return rows.count > 0;
}

/* Where a model has both. A corner is compared only if it has a circuit of its own. */
static bool compare_with_external(Verification *job, const IbisModel *model)
{
    bool has_tables = false, ok = true;
    for (Rail rail = 0; rail < RAILS; rail++)
        has_tables |= table_given(&model->iv[rail]);
    for (Speed speed = SPEED_TYP; speed <= SPEED_MAX && has_tables && ok; speed++) {
        BufferSpec spec = fixture_spec(model, speed);
        if ((spec.traits & MODEL_DIFFERENTIAL) || !runs_external(job->context, &spec) ||
            !model->external->corners[speed_corner(speed)].file)
            continue;
        Arena scratch = {};
        PadCurves curves = pad_curves(&scratch, model, speed);
        for (PadState state = 0; state < PAD_STATES && ok; state++)
            ok = !curves.has_state[state] || compare_state(job, &spec, &curves, state);
        arena_free(&scratch);
    }
    return ok;
}

static bool replay_golden(Verification *job, const TestData *data, Speed speed, const GoldenWaveform *golden)
{
    Context *context = job->context;
    const Curve *table = &golden->voltage.column[speed_corner(speed)];
    if (table->count == 0)
        return true;
    Arena scratch = {};
    RigRun run = {.context = context,
                  .arena = &scratch,
                  .speed = speed,
                  .edge = golden->edge,
                  .duration = LAST(*table).x,
                  .where = golden->section->where};
    Curve simulated = rig_run_load(&run, data, golden);
    if (simulated.count > 0) {
        Replay replay = compare(job, table, curve_swing(table), &simulated);
        replay.model = data->drivers[0]->name;
        replay.corner = speed_corner(speed);
        replay.where = run.where;
        replay.table = arena_format(&context->arena, "%s of %s", golden->section->title, data->name);
        replay.is_golden = true;
        add_replay(job, &job->replays, replay, explain_edge(&replay, nullptr, nullptr, golden->edge));
    }
    arena_free(&scratch);
    return simulated.count > 0;
}

static bool replay_test_data(Verification *job, const TestData *data)
{
    for (Speed speed = SPEED_TYP; speed <= SPEED_MAX; speed++)
        FOR_EACH (const GoldenWaveform, golden, data->waveforms)
            if (!replay_golden(job, data, speed, golden))
                return false;
    return true;
}

/* The V-T tables or [Ramp] of one model. Returns false after an error. */
static bool verify_model(Verification *job, const IbisModel *model)
{
    return replay_model(job, model) && replay_ramps(job, model);
}

/* A submodel is replayed once, with the supplies of the first model that has it. */
static bool replay_with_submodels(Verification *job, const IbisModel *model, Table *seen)
{
    bool ok = verify_model(job, model);
    FOR_EACH (const AddedSubmodel, added, model->submodels)
        if (!table_get(seen, added->model->name)) {
            table_put(&job->context->arena, seen, added->model->name, added->model);
            ok &= replay_model(job, added->model);
        }
    return ok;
}

static bool has_replay(const Replays *replays, const char *model)
{
    FOR_EACH (const Replay, replay, *replays)
        if (same(replay->model, model))
            return true;
    return false;
}

/* A scheduled model is tried through its stages, which are models of the file too. */
static bool was_tried(const Verification *job, const IbisModel *model)
{
    bool found = has_replay(&job->replays, model->name) || has_replay(&job->ramps, model->name);
    FOR_EACH (const ScheduledStage, stage, model->schedule)
        found |= was_tried(job, stage->model);
    return found;
}

static void count_untried(Verification *job, const IbisModel *model)
{
    if (!(model->type->traits & MODEL_DRIVES) || was_tried(job, model))
        return;
    report_warning(
        &job->context->diagnostics, model->where,
        "driver '%s' is not verified: it has no V-T table, golden waveform or [Ramp] that can be replayed",
        model->name);
    job->untried++;
}

bool verify_in_full(Verification *job, const IbisModel *model, const GoldenTests *tests)
{
    Table seen = {};
    bool ok = replay_with_submodels(job, model, &seen);
    FOR_EACH (const ScheduledStage, stage, model->schedule)
        ok &= verify_model(job, stage->model);
    FOR_EACH (const TestData *, data, *tests)
        ok &= (*data)->drivers[0] != model || replay_test_data(job, *data);
    if (ok)
        count_untried(job, model);
    return ok;
}

bool verify_file(Verification *job, const IbisFile *file)
{
    Context *context = job->context;
    const IbisModel *only =
        job->model ? ibis_file_model(context, file, job->model, (Location){file->source, 0}) : nullptr;
    if (job->model && !only)
        return false;
    bool ok = true;
    Table seen = {};
    ARRAY(const IbisModel *) models = {};
    FOR_EACH (const TableEntry, entry, file->models.entries) {
        if (only && !same(entry->key, only->name))
            continue;
        const IbisModel *model = ibis_file_model(context, file, entry->key, NOWHERE);
        if (model && replay_with_submodels(job, model, &seen) && compare_with_external(job, model))
            PUSH(&context->arena, &models, model);
        else
            ok = false;
    }
    FOR_EACH (const TableEntry, entry, file->test_data.entries) {
        const TestData *data = test_data_parse(context, file, ((const IbisPart *)entry->value)->sections);
        ok &= data && ((only && data->drivers[0] != only) || replay_test_data(job, data));
    }
    FOR_EACH (const IbisModel *, model, models)
        count_untried(job, *model);
    return ok;
}
