#include "station/bench/warm_up.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum { SAMPLES_IN_WINDOW = 10 };

typedef struct {
    int64_t next_us;
    size_t count;
    double cd_m2[SAMPLES_IN_WINDOW + 1];
    bool is_stable;
} Stability;

static bool watch(PbBench *bench, Stability *stability, GError **error) {
    const PbRules *const rules = &bench->station->rules;
    const size_t size = G_N_ELEMENTS(stability->cd_m2);
    if (!pb_bench_glance(bench, 255, &stability->cd_m2[stability->count++ % size], error))
        return false;
    stability->next_us = pb_clock_deadline_us(&bench->station->context.clock,
                                              60 * rules->stable_min / SAMPLES_IN_WINDOW);
    double min = 0;
    double max = 0;
    gsl_stats_minmax(&min, &max, stability->cd_m2, 1, size);
    stability->is_stable =
        stability->count >= size && 100 * (max - min) <= rules->stable_percent * max;
    return true;
}

static bool wait_until_warm(PbBench *bench, int64_t warm_us, Stability *stability, GError **error) {
    PbClock *const clock = &bench->station->context.clock;
    for (int64_t now_us = 0;
         (now_us = pb_clock_now_us(clock)) < warm_us && !stability->is_stable;) {
        const double left_s = (double)(warm_us - now_us) / G_USEC_PER_SEC;
        g_autofree char *activity = g_strdup_printf("warming up, %s left", pb_minutes(left_s).text);
        pb_bench_report(bench, (PbProgress){.total = bench->task_count,
                                            .activity = activity,
                                            .warmup_left_s = left_s});
        const int64_t next_us = MIN(MIN(warm_us, stability->next_us),
                                    clock->is_virtual ? warm_us : now_us + G_USEC_PER_SEC);
        if (now_us >= stability->next_us ? !watch(bench, stability, error)
                                         : !pb_clock_wait_until(clock, next_us, error))
            return false;
        pb_bench_lap(bench, PB_TIME_WARM_UP);
    }
    return true;
}

static bool time_warm_up(PbBench *bench, const PbJob *job, double lit_s, GError **error) {
    const PbRules *const rules = &bench->station->rules;
    const PbClock *const clock = &bench->station->context.clock;
    const int64_t lit_us = pb_clock_deadline_us(clock, -lit_s);
    const int64_t warm_us = lit_us + llround(60e6 * bench->model->warmup_min);
    const PbPattern white = pb_model_gray(bench->model, 255);
    Stability stability = {.next_us = isnan(rules->stable_percent) ? G_MAXINT64 : 0};
    if (!pb_job_waives(job, PB_WAIVE_WARMUP) &&
        (!pb_bench_show(bench, &white, error) ||
         !wait_until_warm(bench, warm_us, &stability, error)))
        return false;
    const PbNumberText minutes = pb_fixed((double)(pb_clock_now_us(clock) - lit_us) / 60e6, 1);
    bench->run->facts.conditions.warmup_min =
        pb_round((double)(pb_clock_now_us(clock) - lit_us) / 60e6, 1);
    g_autofree char *text = g_strdup_printf("warm-up ended after %s of %s min", minutes.text,
                                            pb_short(bench->model->warmup_min).text);
    if (stability.is_stable)
        pb_run_add_waived(bench->run, "%s, when white had kept within %s %% for %s min.", text,
                          pb_short(rules->stable_percent).text, pb_short(rules->stable_min).text);
    return stability.is_stable || pb_clock_now_us(clock) >= warm_us ||
           pb_waive_or_fail(job, PB_WAIVE_WARMUP, bench->run, PB_ERROR_SIGNAL, text, error);
}

bool pb_bench_warm_up(PbBench *bench, const PbJob *job, double lit_s, GError **error) {
    static const char *const NAMES[] = {"not stated", "upstream", "timed", "rack"};
    const PbWarmup warmup = bench->station->rules.warmup;
    bench->run->facts.conditions.warmup = NAMES[warmup];
    if (warmup == PB_WARMUP_UNSTATED && bench->model->warmup_min > 0)
        pb_run_add_waived(
            bench->run,
            "the %s min of warm-up were not timed: the station file has no warmup setting.",
            pb_short(bench->model->warmup_min).text);
    return warmup < PB_WARMUP_TIMED || time_warm_up(bench, job, lit_s, error);
}
