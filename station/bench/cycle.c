#include "station/bench/cycle.h"

#include "station/bench/power.h"

#include <math.h>

static const double BY_HAND_S = 6;
static const double NEW_RATE_S = 1;
static const double STOP_S = 0.1;
static const double GLIMPSE_S = 0.07; /* of a patch */
static const double AIM_S = 0.5;

static double show_s(const PbStation *station, const PbTask *last, const PbTask *task) {
    const PbPattern *const pattern = &task->what.pattern;
    if (pb_device_is_manual(station->devices[PB_ROLE_PATTERN]))
        return BY_HAND_S;
    return pattern->refresh_hz != last->what.pattern.refresh_hz ? NEW_RATE_S
                                                                : 1 / pattern->refresh_hz;
}

static double move_s(const PbStation *station, const PbTask *last, const PbTask *task) {
    const PbDevice *const stage = station->devices[PB_ROLE_STAGE];
    const double distance_mm = hypot(task->x_mm - last->x_mm, task->y_mm - last->y_mm);
    if (!stage || !pb_read_is_optical(task->what.kind) || pb_task_same_place(station, last, task))
        return 0;
    if (pb_device_is_manual(stage))
        return BY_HAND_S;
    return distance_mm > 0 ? STOP_S + distance_mm / station->speed_mm_s : AIM_S;
}

/* A patch on the way back to the first place, and white there. The way itself is the first task's.
 */
static double closing_s(const PbStation *station, const PbModel *model, const PbTask *first,
                        const PbTask *last) {
    const PbDevice *const meter = station->devices[PB_ROLE_METER];
    const PbDevice *const generator = station->devices[PB_ROLE_PATTERN];
    if (!meter || !generator)
        return 0;
    const double picture_s = pb_device_is_manual(generator) ? BY_HAND_S : 1 / model->refresh_hz;
    return 2 * (picture_s + meter->reading_s) +
           (move_s(station, last, first) > 0 ? STOP_S : 2 * station->settle_s);
}

double pb_cycle_expected_s(const PbStation *station, const PbModel *model, const GArray *schedule,
                           double *ends_s) {
    const PbTask *const tasks = &g_array_index(schedule, PbTask, 0);
    const PbTask *last = &tasks[schedule->len - 1];
    double seconds = 0;
    bool is_first = true;
    for (guint i = 0; i < schedule->len; i++) {
        const PbTask *const task = &tasks[i];
        ends_s[i] = seconds;
        if (task->skipped)
            continue;
        const bool shows =
            station->devices[PB_ROLE_PATTERN] &&
            (is_first || !pb_pattern_equal(&task->what.pattern, &last->what.pattern));
        seconds += shows ? show_s(station, last, task) : 0;
        seconds += fmax(move_s(station, last, task), shows ? station->settle_s : 0);
        seconds += task->role == PB_ROLE_WAVEFORM ? task->what.seconds
                                                  : station->devices[task->role]->reading_s;
        seconds += task->is_outermost && !pb_device_is_manual(station->devices[PB_ROLE_STAGE])
                       ? GLIMPSE_S
                       : 0;
        ends_s[i] = seconds;
        last = task;
        is_first = false;
    }
    return seconds + closing_s(station, model, tasks, last) +
           (station->devices[PB_ROLE_SUPPLY] ? pb_power_delays_s(model) : 0);
}
