#include "station/line/conditions.h"

#include "common/text/text.h"
#include "reports/store/line.h"
#include "station/line/admission.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum { SAMPLES_IN_WINDOW = 10 };

static void record(PbRun *run, const char *key, json_t *value) {
    json_object_set_new(pb_run_detail_object(run, "conditions"), key, value);
}

/* The command line's figure comes before the factory's, and that before the station file's. */
static void record_figure(PbRun *run, const char *key, double given, double standing, double asked,
                          double tolerance) {
    const double told =
        pb_json_value(json_object_get(pb_run_detail_object(run, "conditions"), key));
    const double value = !isnan(given) ? given : !isnan(told) ? told : standing;
    if (!isnan(value))
        record(run, key, pb_json_number(value));
    if (fabs(value - asked) > tolerance)
        pb_text_add_once(run->warnings, "%s is %s, and the model asks for %s.", key,
                         pb_short(value).text, pb_short(asked).text);
}

static char *minutes_text(double seconds) {
    const int whole_s = (int)ceil(seconds);
    return g_strdup_printf("%d:%02d", whole_s / 60, whole_s % 60);
}

bool pb_conditions_admit(PbEngine *engine, PbRun *run, double *lit_s, GError **error) {
    const PbRules *const rules = &engine->bench.station->rules;
    const PbJob *const job = &engine->job;
    record_figure(run, "temperature_c", job->temperature_c, rules->temperature_c,
                  job->model->room_c, 2);
    record_figure(run, "lamp_ma", job->lamp_ma, rules->lamp_ma, job->model->lamp_ma,
                  0.05 * job->model->lamp_ma);
    *lit_s = 0;
    if (rules->warmup != PB_WARMUP_RACK)
        return true;
    g_autoptr(GArray) rack = pb_store_rack(engine->store, run->serial, error);
    if (!rack)
        return false;
    *lit_s =
        rack->len > 0 ? fmax(pb_utc_seconds_since(g_array_index(rack, PbRacked, 0).lit), 0) : 0;
    const double left_s = 60 * job->model->warmup_min - *lit_s;
    if (left_s <= 0 || (job->waivers & 1U << PB_WAIVE_WARMUP) ||
        (rack->len > 0 && job->waits_until_due))
        return true;
    g_autofree char *left = minutes_text(left_s);
    return rack->len > 0
               ? pb_fail(error, PB_ERROR_REFUSED,
                         "it is still warming up, with %s to go. Scan it again then.", left)
               : pb_fail(
                     error, PB_ERROR_REFUSED,
                     "it is not in the rack. Light it, and scan it in with panelbench rack add.");
}

/* One reading by the meter at the centre, which stays off the record. */
static bool glance(PbEngine *engine, int level, double *cd_m2, GError **error) {
    PbBench *const bench = &engine->bench;
    const PbAcquisition what = pb_gray_at_center(bench->model, level);
    const PbTask task = pb_task_for(bench->station, bench->model, &what);
    g_autoptr(GPtrArray) readings = pb_readings_new();
    PbReading *const reading = pb_readings_add(readings, &what);
    const bool is_read = level > 0 ? pb_bench_read(bench, &task, reading, error)
                                   : pb_bench_read_as_it_is(bench, &task, reading, error);
    *cd_m2 = reading->light.luminance_cd_m2;
    return is_read;
}

/* Stray light adds to black. At this much it takes 2 % off the contrast of a panel at its limit. */
static double most_stray_cd_m2(const PbRules *rules, const PbModel *model) {
    const PbLimits *const white = &pb_model_item(model, "luminance")->limits;
    const double by_model =
        0.02 * fmin(white->min, white->typ) / pb_model_item(model, "contrast")->limits.min;
    return !isnan(rules->dark_max_cd_m2) ? rules->dark_max_cd_m2
           : isnan(by_model)             ? 0.01
                                         : by_model;
}

static bool measure_dark(PbEngine *engine, GError **error) {
    PbBench *const bench = &engine->bench;
    const bool by_hand = !bench->station->devices[PB_ROLE_SUPPLY];
    g_autoptr(GError) fault = NULL;
    if (by_hand &&
        !pb_bench_ask(bench, PB_ASK_LIGHT_OFF,
                      "To check that the room is dark, switch the panel's backlight off.", error))
        return false;
    /* With the panel unlit, a meter is out of its range at the dark end. */
    if (!glance(engine, 0, &engine->dark_cd_m2, &fault) && !pb_error_is(fault, PB_ERROR_OVER_RANGE))
        return pb_pass_on(error, &fault);
    engine->dark_cd_m2 = fault ? 0 : engine->dark_cd_m2;
    return !by_hand ||
           pb_bench_ask(bench, PB_ASK_LIGHT_ON, "Switch the backlight on again.", error);
}

bool pb_conditions_check_dark(PbEngine *engine, GError **error) {
    const PbRules *const rules = &engine->bench.station->rules;
    const double most_cd_m2 = most_stray_cd_m2(rules, engine->job.model);
    if (rules->dark_check == PB_DARK_CHECK_OFF)
        return true;
    if ((rules->dark_check == PB_DARK_CHECK_EACH_UNIT || !(engine->dark_cd_m2 <= most_cd_m2)) &&
        !measure_dark(engine, error))
        return false;
    record(engine->bench.run, "dark_cd_m2", pb_json_number(engine->dark_cd_m2));
    g_autofree char *obstacle =
        g_strdup_printf("the room is not dark: the unlit panel reads %s cd/m2, and %s is the most. "
                        "Shut the light out.",
                        pb_short(engine->dark_cd_m2).text, pb_fixed(most_cd_m2, 4).text);
    return engine->dark_cd_m2 <= most_cd_m2 ||
           pb_waive_or_fail(&engine->job, PB_WAIVE_DARK_ROOM, engine->bench.run, PB_ERROR_SIGNAL,
                            obstacle, error);
}

typedef struct {
    int64_t next_us;
    size_t count;
    double cd_m2[SAMPLES_IN_WINDOW + 1];
    bool is_stable;
} Stability;

static bool watch(PbEngine *engine, Stability *stability, GError **error) {
    const PbRules *const rules = &engine->bench.station->rules;
    const size_t size = G_N_ELEMENTS(stability->cd_m2);
    if (!glance(engine, 255, &stability->cd_m2[stability->count++ % size], error))
        return false;
    stability->next_us = pb_clock_deadline_us(&engine->bench.station->context.clock,
                                              60 * rules->stable_min / SAMPLES_IN_WINDOW);
    double min = 0;
    double max = 0;
    gsl_stats_minmax(&min, &max, stability->cd_m2, 1, size);
    stability->is_stable =
        stability->count >= size && 100 * (max - min) <= rules->stable_percent * max;
    return true;
}

static bool wait_until_warm(PbEngine *engine, int64_t warm_us, Stability *stability,
                            GError **error) {
    PbBench *const bench = &engine->bench;
    PbClock *const clock = &bench->station->context.clock;
    for (int64_t now_us = 0;
         (now_us = pb_clock_now_us(clock)) < warm_us && !stability->is_stable;) {
        const double left_s = (double)(warm_us - now_us) / G_USEC_PER_SEC;
        g_autofree char *left = minutes_text(left_s);
        g_autofree char *activity = g_strdup_printf("warming up, %s left", left);
        pb_bench_report(bench, (PbProgress){.total = engine->schedule->len,
                                            .activity = activity,
                                            .warmup_left_s = left_s});
        const int64_t next_us = MIN(MIN(warm_us, stability->next_us),
                                    clock->is_virtual ? warm_us : now_us + G_USEC_PER_SEC);
        if (now_us >= stability->next_us ? !watch(engine, stability, error)
                                         : !pb_clock_wait_until(clock, next_us, error))
            return false;
        pb_bench_lap(bench, PB_TIME_WARM_UP);
    }
    return true;
}

static bool time_warm_up(PbEngine *engine, double lit_s, GError **error) {
    PbBench *const bench = &engine->bench;
    const PbRules *const rules = &bench->station->rules;
    const PbClock *const clock = &bench->station->context.clock;
    const int64_t lit_us = pb_clock_deadline_us(clock, -lit_s);
    const int64_t warm_us = lit_us + llround(60e6 * bench->model->warmup_min);
    const PbPattern white = pb_model_gray(bench->model, 255);
    Stability stability = {.next_us = isnan(rules->stable_percent) ? G_MAXINT64 : 0};
    if (!(engine->job.waivers & 1U << PB_WAIVE_WARMUP) &&
        (!pb_bench_show(bench, &white, error) ||
         !wait_until_warm(engine, warm_us, &stability, error)))
        return false;
    const PbNumberText minutes = pb_fixed((double)(pb_clock_now_us(clock) - lit_us) / 60e6, 1);
    record(bench->run, "warmup_min",
           pb_json_number(pb_round((double)(pb_clock_now_us(clock) - lit_us) / 60e6, 1)));
    g_autofree char *text = g_strdup_printf("warm-up ended after %s of %s min", minutes.text,
                                            pb_short(bench->model->warmup_min).text);
    if (stability.is_stable)
        json_array_append_new(pb_run_detail_array(bench->run, "waived"),
                              json_sprintf("%s, when white had kept within %s %% for %s min.", text,
                                           pb_short(rules->stable_percent).text,
                                           pb_short(rules->stable_min).text));
    return stability.is_stable || pb_clock_now_us(clock) >= warm_us ||
           pb_waive_or_fail(&engine->job, PB_WAIVE_WARMUP, bench->run, PB_ERROR_SIGNAL, text,
                            error);
}

bool pb_conditions_warm_up(PbEngine *engine, double lit_s, GError **error) {
    static const char *const NAMES[] = {"not stated", "upstream", "timed", "rack"};
    PbBench *const bench = &engine->bench;
    const PbWarmup warmup = bench->station->rules.warmup;
    record(bench->run, "warmup", json_string(NAMES[warmup]));
    if (warmup == PB_WARMUP_UNSTATED && bench->model->warmup_min > 0)
        json_array_append_new(
            pb_run_detail_array(bench->run, "waived"),
            json_sprintf(
                "the %s min of warm-up were not timed: the station file has no warmup setting.",
                pb_short(bench->model->warmup_min).text));
    return warmup < PB_WARMUP_TIMED || time_warm_up(engine, lit_s, error);
}
