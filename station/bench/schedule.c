#include "station/bench/schedule.h"

#include "station/bench/tour.h"
#include "station/bench/witnesses.h"
#include "station/procedures/evaluation.h"

#include <math.h>

/* What other changes are worth in mm of travel. A new refresh rate outweighs any path. */
static const double REFRESH_CHANGE_MM = 1e6;
static const double PROBE_CHANGE_MM = 1e4;
static const double DEGREE_MM = 10;

PbNeeds pb_needs_of(const PbStation *station, const PbModel *model) {
    return (PbNeeds){.model = model,
                     .has_detector = station->devices[PB_ROLE_WAVEFORM] != NULL,
                     .knows_detector = !isnan(station->detector.dark),
                     .wanted = g_array_new(FALSE, FALSE, sizeof(PbAcquisition))};
}

static PbRole role_for(const PbStation *station, const PbAcquisition *what) {
    if (!pb_read_is_optical(what->kind))
        return PB_ROLE_SUPPLY;
    if (what->kind == PB_READ_WAVEFORM || what->kind == PB_READ_LEVEL)
        return PB_ROLE_WAVEFORM;
    return what->wanted_by & station->second_meter_procedures ? PB_ROLE_SECOND_METER
                                                              : PB_ROLE_METER;
}

/* With nobody to ask, the fixtures are taken to show white and to hold the probe at the centre. */
static const char *why_skipped(const PbStation *station, const PbModel *model, const PbTask *task) {
    PbDevice *const *const devices = station->devices;
    const PbAcquisition *const what = &task->what;
    const PbPattern white = pb_model_gray(model, 255);
    if (!devices[task->role])
        return task->role == PB_ROLE_WAVEFORM ? "the station has no [waveform] detector."
               : task->role == PB_ROLE_SUPPLY ? "the station has no [supply]."
                                              : "the station has no [meter].";
    if (what->kind == PB_READ_FMA && !pb_meter_has_fma(devices[task->role]))
        return "the meter has no flicker mode, and the station has no [waveform] detector.";
    if (!devices[PB_ROLE_PATTERN] && !pb_pattern_equal(&what->pattern, &white))
        return "the station is unattended and has no [pattern] generator.";
    if (!devices[PB_ROLE_STAGE] && !pb_place_same_spot(&what->place, &PB_CENTER))
        return "the station is unattended and has no [stage].";
    if (!devices[PB_ROLE_GONIOMETER] && what->place.theta_deg != 0)
        return "the station is unattended and has no [goniometer].";
    return NULL;
}

PbTask pb_task_by(const PbStation *station, const PbModel *model, const PbAcquisition *what,
                  PbRole role) {
    PbTask task = {.what = *what, .role = role};
    const PbDevice *const probe = station->devices[task.role];
    task.x_mm = what->place.x * model->width_mm - (probe ? probe->offset_mm[0] : 0);
    task.y_mm = what->place.y * model->height_mm - (probe ? probe->offset_mm[1] : 0);
    task.skipped = why_skipped(station, model, &task);
    return task;
}

PbTask pb_task_for(const PbStation *station, const PbModel *model, const PbAcquisition *what) {
    return pb_task_by(station, model, what, role_for(station, what));
}

static void add_task(const PbStation *station, const PbModel *model, const PbAcquisition *what,
                     GArray *tasks) {
    const PbTask task = pb_task_for(station, model, what);
    for (guint i = 0; i < tasks->len; i++) {
        PbTask *const twin = &g_array_index(tasks, PbTask, i);
        if (twin->role == task.role && pb_acquisition_equal(&twin->what, what)) {
            twin->what.wanted_by |=
                what->is_witness && !twin->what.is_witness ? 0 : what->wanted_by;
            return;
        }
    }
    g_array_append_val(tasks, task);
}

static bool is_worth_taking(const PbStation *station, const PbModel *model,
                            const PbAcquisition *witness, bool uses_detector) {
    const PbDevice *const stage = station->devices[PB_ROLE_STAGE];
    const PbTask task = pb_task_for(station, model, witness);
    /* Nobody is asked to fetch the detector only for the frame rate. */
    const bool is_fetched = task.role == PB_ROLE_WAVEFORM && stage && pb_device_is_manual(stage) &&
                            !(uses_detector && pb_place_equal(&witness->place, &PB_CENTER));
    return !task.skipped && !is_fetched;
}

static void add_witnesses(const PbStation *station, const PbModel *model, GArray *tasks) {
    g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(PbAcquisition));
    bool uses_detector = false;
    for (guint i = 0; i < tasks->len; i++) {
        const PbTask *const task = &g_array_index(tasks, PbTask, i);
        if (!task->skipped)
            g_array_append_val(values, task->what);
        uses_detector |= task->role == PB_ROLE_WAVEFORM;
    }
    g_autoptr(GArray) witnesses = pb_witnesses_for(station, model, values);
    for (guint i = 0; i < witnesses->len; i++)
        if (is_worth_taking(station, model, &g_array_index(witnesses, PbAcquisition, i),
                            uses_detector))
            add_task(station, model, &g_array_index(witnesses, PbAcquisition, i), tasks);
}

static double degrees_between(const PbPlace *a, const PbPlace *b) {
    const double turn = (a->phi_deg - b->phi_deg) * G_PI / 180;
    return hypot(a->theta_deg - b->theta_deg * cos(turn), b->theta_deg * sin(turn));
}

static double travel_mm(const PbStation *station, const PbTask *a, const PbTask *b) {
    const PbDevice *const stage = station->devices[PB_ROLE_STAGE];
    const bool swaps_probes = stage && pb_device_is_manual(stage) && a->role != b->role &&
                              a->role != PB_ROLE_SUPPLY && b->role != PB_ROLE_SUPPLY;
    return hypot(a->x_mm - b->x_mm, a->y_mm - b->y_mm) + swaps_probes * PROBE_CHANGE_MM +
           DEGREE_MM * degrees_between(&a->what.place, &b->what.place);
}

bool pb_task_same_place(const PbStation *station, const PbTask *a, const PbTask *b) {
    return travel_mm(station, a, b) < 1e-3;
}

static double cost_mm(const PbStation *station, const PbTask *a, const PbTask *b) {
    return travel_mm(station, a, b) +
           (a->what.pattern.refresh_hz != b->what.pattern.refresh_hz) * REFRESH_CHANGE_MM;
}

static bool is_gray(const PbTask *task, int level) {
    const PbPattern gray = {.refresh_hz = task->what.pattern.refresh_hz, .first = pb_gray(level)};
    return pb_pattern_equal(&task->what.pattern, &gray);
}

/* White at the centre comes first: it shows at once whether the bench sees the panel. */
static int by_precedence(const void *a, const void *b) {
    int ranks[2];
    for (size_t i = 0; i < 2; i++) {
        const PbTask *const task = i == 0 ? a : b;
        ranks[i] = 16 * !pb_place_equal(&task->what.place, &PB_CENTER) +
                   2 * (is_gray(task, 255) ? 0
                        : is_gray(task, 0) ? 1
                                           : 2) +
                   (task->role != PB_ROLE_METER);
    }
    return ranks[0] - ranks[1];
}

/* An array of stops, each an array of the tasks at one place and refresh rate. */
static GPtrArray *group_into_stops(const PbStation *station, const GArray *tasks, GArray *skipped) {
    GPtrArray *stops = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    for (guint i = 0; i < tasks->len; i++) {
        const PbTask *const task = &g_array_index(tasks, PbTask, i);
        GArray *stop = task->skipped ? skipped : NULL;
        for (guint j = 0; !stop && j < stops->len; j++)
            if (cost_mm(station, task, &g_array_index((GArray *)stops->pdata[j], PbTask, 0)) < 1e-3)
                stop = stops->pdata[j];
        if (!stop)
            g_ptr_array_add(stops, stop = g_array_new(FALSE, FALSE, sizeof(PbTask)));
        g_array_append_val(stop, *task);
    }
    return stops;
}

static const PbTask *first_at(const GPtrArray *stops, size_t index) {
    return &g_array_index((const GArray *)stops->pdata[index], PbTask, 0);
}

/* The next unit starts where this one did, so the path is a round trip. Of its two directions, the
 * one that ends on its costliest leg leaves a single unit that leg to spare. */
static size_t *order_stops(const PbStation *station, const GPtrArray *stops) {
    const size_t count = stops->len;
    g_autofree double *costs = g_new0(double, (count * count) + 1);
    for (size_t i = 0; i < count * count; i++)
        costs[i] = cost_mm(station, first_at(stops, i / count), first_at(stops, i % count));
    /* A change of rate is best made between two units, where a single unit is spared it. */
    for (size_t i = 1; i < count; i++)
        if (costs[i] >= REFRESH_CHANGE_MM)
            costs[i] = costs[i * count] = costs[i] - REFRESH_CHANGE_MM / 2;
    size_t *const order = g_new0(size_t, count + 1);
    pb_tour_find(costs, count, order);
    const bool reverse = count > 2 && costs[order[1]] > costs[order[count - 1]];
    for (size_t i = 1, j = count - 1; reverse && i < j; i++, j--) {
        const size_t kept = order[i];
        order[i] = order[j];
        order[j] = kept;
    }
    return order;
}

static bool shows(const GArray *stop, const PbPattern *pattern) {
    for (guint i = 0; stop && i < stop->len; i++)
        if (pb_pattern_equal(&g_array_index(stop, PbTask, i).what.pattern, pattern))
            return true;
    return false;
}

/* The pattern that is up goes first, and one that the next stop needs goes last. */
static void append_stop(GArray *schedule, GArray *stop, const GArray *next) {
    while (stop->len > 0) {
        const PbTask *const last =
            schedule->len > 0 ? &g_array_index(schedule, PbTask, schedule->len - 1) : NULL;
        guint best = 0;
        for (guint i = 0, best_rank = 3; last && i < stop->len; i++) {
            const PbPattern *const pattern = &g_array_index(stop, PbTask, i).what.pattern;
            const guint rank =
                pb_pattern_equal(pattern, &last->what.pattern) ? 0 : 1U + shows(next, pattern);
            if (rank < best_rank) {
                best_rank = rank;
                best = i;
            }
        }
        g_array_append_val(schedule, g_array_index(stop, PbTask, best));
        g_array_remove_index(stop, best);
    }
}

static unsigned as_sides(bool left, bool right, bool top, bool bottom) {
    return left * 1U + right * 2U + top * 4U + bottom * 8U;
}

/* Those on which no point on white lies further out. */
static unsigned sides_reached(const GArray *schedule, const PbTask *task) {
    const PbPlace *const place = &task->what.place;
    unsigned sides = as_sides(place->x<0.45, place->x> 0.55, place->y<0.45, place->y> 0.55);
    for (guint i = 0; i < schedule->len; i++) {
        const PbTask *const other = &g_array_index(schedule, PbTask, i);
        const PbPlace *const there = &other->what.place;
        if (!other->skipped && is_gray(other, 255))
            sides &= as_sides(there->x >= place->x, there->x <= place->x, there->y >= place->y,
                              there->y <= place->y);
    }
    return task->skipped || task->what.kind != PB_READ_LIGHT || !is_gray(task, 255) ? 0 : sides;
}

/* As few as reach all four sides: on a grid, two opposite corners. */
static void mark_outermost(GArray *schedule) {
    unsigned open = 0xF;
    for (int wanted = 2; wanted > 0; wanted--) {
        for (guint i = schedule->len; i-- > 0;) {
            PbTask *const task = &g_array_index(schedule, PbTask, i);
            const unsigned sides = sides_reached(schedule, task) & open;
            if (__builtin_popcount(sides) == wanted) {
                task->is_outermost = true;
                open &= ~sides;
            }
        }
    }
}

GArray *pb_schedule_needs(const PbStation *station, const PbNeeds *needs) {
    g_autoptr(GArray) tasks = g_array_new(FALSE, FALSE, sizeof(PbTask));
    for (guint i = 0; i < needs->wanted->len; i++)
        add_task(station, needs->model, &g_array_index(needs->wanted, PbAcquisition, i), tasks);
    if (needs->with_witnesses)
        add_witnesses(station, needs->model, tasks);
    g_array_sort(tasks, by_precedence);
    g_autoptr(GArray) skipped = g_array_new(FALSE, FALSE, sizeof(PbTask));
    g_autoptr(GPtrArray) stops = group_into_stops(station, tasks, skipped);
    g_autofree size_t *order = order_stops(station, stops);
    GArray *schedule = g_array_new(FALSE, FALSE, sizeof(PbTask));
    for (guint i = 0; i < stops->len; i++)
        append_stop(schedule, stops->pdata[order[i]],
                    i + 1 < stops->len ? stops->pdata[order[i + 1]] : NULL);
    mark_outermost(schedule);
    return g_array_prepend_vals(schedule, skipped->data, skipped->len);
}

GArray *pb_schedule_plan(const PbStation *station, const PbModel *model, const PbPlan *plan) {
    g_auto(PbNeeds) needs = pb_needs_of(station, model);
    needs.with_witnesses = true;
    pb_plan_declare(plan, &needs);
    return pb_schedule_needs(station, &needs);
}
