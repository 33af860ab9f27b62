#include "station/bench/recovery.h"

#include "station/procedures/screening.h"

#include <string.h>

typedef enum { RESYNCHRONIZE, REOPEN, ASK_OPERATOR, ZERO, GIVE_UP } Remedy;
static const char *const REMEDY_NAMES[] = {"resynchronised", "reopened", "operator", "zeroed"};

static bool is_on_the_wire(const GError *fault) {
    return fault->code == PB_ERROR_TIMEOUT || fault->code == PB_ERROR_PROTOCOL ||
           fault->code == PB_ERROR_GONE;
}

static bool can_resynchronize(const PbBench *bench, const GError *fault) {
    bool can = fault->code != PB_ERROR_GONE;
    for (PbRole role = 0; role < PB_ROLE_COUNT; role++) {
        const PbDevice *const device = bench->station->devices[role];
        can = can && !(device && device->out_of_step && !device->driver->resynchronize);
    }
    return can;
}

/* `used` has a bit for each remedy that this reading has had. */
static Remedy choose(const PbBench *bench, const GError *fault, unsigned used) {
    if (fault->code == PB_ERROR_ABORTED)
        return GIVE_UP;
    if (fault->code == PB_ERROR_NEEDS_ZERO && !(used & 1U << ZERO))
        return ZERO;
    if (is_on_the_wire(fault) && !(used & (1U << RESYNCHRONIZE | 1U << REOPEN)) &&
        can_resynchronize(bench, fault))
        return RESYNCHRONIZE;
    if (is_on_the_wire(fault) && !(used & 1U << REOPEN))
        return REOPEN;
    return bench->station->unattended || used & 1U << ASK_OPERATOR ? GIVE_UP : ASK_OPERATOR;
}

static void close_the_unsound(PbBench *bench) {
    for (PbRole role = 0; role < PB_ROLE_COUNT; role++) {
        PbDevice *const device = bench->station->devices[role];
        if (device && device->out_of_step) {
            pb_device_close(device);
            device->is_recovering = true;
        }
    }
}

/* An operator need not do again what only a machine's fault put in doubt. */
static void doubt_machines(PbBench *bench) {
    PbDevice *const *const devices = bench->station->devices;
    bool *const known[] = {&bench->has_pattern, &bench->has_place, &bench->has_aim};
    for (PbRole role = PB_ROLE_PATTERN; role <= PB_ROLE_GONIOMETER; role++)
        if (devices[role] && devices[role]->out_of_step)
            *known[role - PB_ROLE_PATTERN] = false;
}

static bool apply(PbBench *bench, Remedy remedy, const PbTask *task, const GError *fault) {
    doubt_machines(bench);
    if (remedy == ZERO)
        bench->is_zeroed[task->role] = false;
    if (remedy == REOPEN || remedy == ASK_OPERATOR)
        close_the_unsound(bench);
    if (remedy != ASK_OPERATOR)
        return remedy != GIVE_UP;
    g_autofree char *text = g_strdup_printf("%s The reading will be tried again.", fault->message);
    return pb_bench_ask(bench, PB_ASK_MEND_FAULT, text, NULL);
}

static void record_retry(PbRun *run, const PbTask *task, Remedy remedy, const GError *fault) {
    g_autofree char *reading = pb_acquisition_describe(&task->what);
    const PbRetry retry = {pb_run_keep(run, reading), pb_run_keep(run, fault->message),
                           REMEDY_NAMES[remedy]};
    g_array_append_val(run->facts.retries, retry);
}

static bool try_once(PbBench *bench, const PbTask *task, GError **error) {
    GPtrArray *const readings = bench->run->readings;
    PbReading *const reading = pb_readings_add(readings, &task->what);
    reading->role = g_intern_static_string(PB_ROLE_NAMES[task->role]);
    if (task->skipped) {
        pb_reading_mark(reading, PB_READING_SKIPPED, task->skipped);
        return true;
    }
    if (!pb_bench_read(bench, task, reading, error))
        return false;
    if (pb_screen_reading(bench->model, readings, reading))
        return true;
    /* Less than no light comes only from a bad zero. */
    const bool is_below_zero =
        reading->light.luminance_cd_m2 < 0 && !strstr(reading->remark, "no light");
    bench->is_zeroed[task->role] &= !is_below_zero;
    g_set_error_literal(error, PB_ERROR, PB_ERROR_SIGNAL, reading->remark);
    return is_below_zero && pb_device_report(bench->station->devices[task->role], false, error);
}

bool pb_bench_take(PbBench *bench, const PbTask *task, GError **error) {
    GPtrArray *const readings = bench->run->readings;
    g_autoptr(GError) first = NULL;
    for (unsigned used = 0;;) {
        g_autoptr(GError) fault = NULL;
        if (try_once(bench, task, &fault))
            return true;
        const Remedy remedy = choose(bench, fault, used);
        if (!first || fault->code == PB_ERROR_ABORTED || !is_on_the_wire(fault)) {
            g_clear_error(&first);
            first = g_error_copy(fault);
        }
        const bool goes_on = apply(bench, remedy, task, fault);
        pb_bench_lap(bench, PB_TIME_RECOVERY);
        if (!goes_on) {
            pb_reading_mark(readings->pdata[readings->len - 1], PB_READING_FAULT, first->message);
            return pb_pass_on(error, &first);
        }
        record_retry(bench->run, task, remedy, fault);
        g_ptr_array_remove_index(readings, readings->len - 1);
        used |= 1U << remedy;
    }
}
