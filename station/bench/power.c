#include "station/bench/power.h"

#include "common/text/number.h"
#include "common/text/text.h"

#include <math.h>

enum { T1, T2, T3, T4, T5, T6 };

static double least_s(const PbModel *model, size_t delay) {
    /* For a datasheet that gives none: the longest of the shipped models'. */
    static const double USUAL_MS[PB_POWER_DELAYS] = {0, 0, 500, 200, 40, 1000, 1000};
    const double stated_ms = model->power.delays_ms[delay].min;
    return (isnan(stated_ms) ? USUAL_MS[delay] : stated_ms) / 1000;
}

/* The last delay that the model gives is the least time off. */
static double least_off_s(const PbModel *model) {
    return least_s(model, isnan(model->power.delays_ms[T6 + 1].min) ? T6 : T6 + 1);
}

static double video_delay_s(const PbModel *model) {
    return fmax(model->power.delays_ms[T1].max, 0) / 1000 + least_s(model, T2);
}

double pb_power_delays_s(const PbModel *model) {
    return least_off_s(model) + video_delay_s(model) + least_s(model, T3) + least_s(model, T4) +
           least_s(model, T5);
}

static bool wait_s(PbBench *bench, double seconds, GError **error) {
    PbClock *const clock = &bench->station->context.clock;
    return pb_clock_wait_until(clock, pb_clock_deadline_us(clock, seconds), error);
}

static bool find_vdd(const PbBench *bench, double *volts, GError **error) {
    const PbModel *const model = bench->model;
    const PbLimits *const vdd = &model->power.vdd_v;
    *volts = isnan(vdd->typ) ? (vdd->min + vdd->max) / 2 : vdd->typ;
    *volts = isnan(*volts) ? bench->station->fallback_vdd_v : *volts;
    if (isnan(*volts))
        return pb_fail(error, PB_ERROR_INSTRUMENT,
                       "the model %s gives no supply voltage. Add vdd_v under its [power].",
                       model->name);
    return !(*volts > model->power.absolute_max_v) ||
           pb_fail(
               error, PB_ERROR_INSTRUMENT,
               "%s V is above the panel's absolute maximum. Add vdd_v under the model's [power].",
               pb_short(*volts).text);
}

/* Twice the highest limit, so that a panel that draws too much fails on its current. */
static double current_limit_a(const PbBench *bench) {
    double highest_a = NAN;
    for (guint i = 0; i < bench->model->items->len; i++) {
        const PbItemSpec *const spec = bench->model->items->pdata[i];
        if (spec->kind.quantity == PB_SUPPLY_CURRENT)
            highest_a = fmax(highest_a, fmax(spec->limits.max, spec->limits.typ));
    }
    const double by_model_a = isnan(highest_a) ? 2 : 2 * highest_a;
    return isnan(bench->station->current_limit_a) ? by_model_a : bench->station->current_limit_a;
}

static bool switch_video(PbBench *bench, bool on, GError **error) {
    PbDevice *const generator = bench->station->devices[PB_ROLE_PATTERN];
    return !generator || !pb_generator_can_switch(generator) ||
           (pb_device_open(generator, error) && pb_generator_switch(generator, on, error));
}

static bool check_voltage(PbBench *bench, double volts, GError **error) {
    double measured_v = 0;
    if (!pb_supply_read(bench->station->devices[PB_ROLE_SUPPLY], PB_READ_VOLTAGE, &measured_v,
                        error))
        return false;
    bench->run->facts.conditions.vdd_v = measured_v;
    return (fabs(measured_v / volts - 1) <= 0.05 &&
            !(measured_v > bench->model->power.absolute_max_v)) ||
           pb_fail(error, PB_ERROR_INSTRUMENT,
                   "VDD is %s V in place of %s V. Check the panel and its cable for a short, and "
                   "the supply's current limit.",
                   pb_short(measured_v).text, pb_short(volts).text);
}

static bool switch_on(PbBench *bench, PbDevice *supply, GError **error) {
    const PbModel *const model = bench->model;
    PbClock *const clock = &bench->station->context.clock;
    double volts = 0;
    if (!find_vdd(bench, &volts, error))
        return false;
    bench->is_known_off = false;
    return pb_supply_prepare(supply, volts, current_limit_a(bench), error) &&
           pb_clock_wait_until(clock, bench->off_us + llround(1e6 * least_off_s(model)), error) &&
           pb_supply_switch(supply, PB_OUTPUT_VDD, true, error) &&
           wait_s(bench, video_delay_s(model), error) && switch_video(bench, true, error) &&
           wait_s(bench, least_s(model, T3), error) && check_voltage(bench, volts, error) &&
           pb_supply_switch(supply, PB_OUTPUT_BACKLIGHT, true, error);
}

bool pb_power_on(PbBench *bench, GError **error) {
    PbDevice *const supply = bench->station->devices[PB_ROLE_SUPPLY];
    const PbDevice *const generator = bench->station->devices[PB_ROLE_PATTERN];
    if (!supply)
        return true;
    if (!generator || !pb_generator_can_switch(generator))
        pb_text_add_once(
            bench->run->warnings,
            "The generator cannot switch its signal, so video was not part of the power sequence.");
    const bool is_on = switch_on(bench, supply, error);
    pb_bench_lap(bench, PB_TIME_POWER);
    return is_on;
}

static bool insist_on_off(PbDevice *supply, PbSupplyOutput output, GError **error) {
    if (supply->is_open && pb_supply_switch(supply, output, false, NULL))
        return true;
    supply->out_of_step = true;
    pb_device_close(supply);
    supply->is_recovering = true;
    return pb_device_open(supply, error) && pb_supply_switch(supply, output, false, error);
}

bool pb_power_off(PbBench *bench, GError **error) {
    PbDevice *const supply = bench->station->devices[PB_ROLE_SUPPLY];
    PbDevice *const generator = bench->station->devices[PB_ROLE_PATTERN];
    PbClock *const clock = &bench->station->context.clock;
    if (!supply || bench->is_known_off)
        return true;
    const atomic_bool *const stop = g_steal_pointer(&clock->stop);
    g_autoptr(GError) light_fault = NULL;
    g_autoptr(GError) vdd_fault = NULL;
    insist_on_off(supply, PB_OUTPUT_BACKLIGHT, &light_fault);
    pb_clock_sleep_s(clock, least_s(bench->model, T4));
    if (generator && generator->out_of_step)
        pb_device_close(generator);
    switch_video(bench, false, NULL);
    pb_clock_sleep_s(clock, least_s(bench->model, T5));
    insist_on_off(supply, PB_OUTPUT_VDD, &vdd_fault);
    clock->stop = stop;
    bench->off_us = pb_clock_now_us(clock);
    const GError *const fault = vdd_fault ? vdd_fault : light_fault;
    bench->is_known_off = !fault;
    pb_bench_lap(bench, PB_TIME_POWER);
    return !fault || pb_fail(error, PB_ERROR_GONE,
                             "THE PANEL MAY STILL BE POWERED: switch the supply off by hand. %s",
                             fault->message);
}
