#include "instruments/roles.h"

#include "common/text/number.h"

#include <math.h>

static bool get_in_step(PbDevice *device, GError **error) {
    if (!device->out_of_step)
        return true;
    if (!device->driver->resynchronize)
        return pb_fail(error, PB_ERROR_PROTOCOL, "it is out of step, and must be opened again.");
    device->out_of_step = !device->driver->resynchronize(device, error);
    return !device->out_of_step;
}

/* A refusal in the instrument's own words is an answer: the exchange is complete. */
static bool conclude(PbDevice *device, GError *fault, GError **error) {
    if (!fault)
        return true;
    if (fault->code != PB_ERROR_NEEDS_ZERO && fault->code != PB_ERROR_OVER_RANGE &&
        fault->code != PB_ERROR_UNDER_RANGE && fault->code != PB_ERROR_INSTRUMENT)
        device->out_of_step = device->channel != NULL;
    g_propagate_error(error, fault);
    return pb_device_report(device, false, error);
}

PbZeroing pb_meter_zeroing(const PbDevice *meter) {
    return meter->driver->meter->zeroing;
}

bool pb_meter_zero(PbDevice *meter, GError **error) {
    GError *fault = NULL;
    if (meter->driver->meter->zero && get_in_step(meter, &fault))
        meter->driver->meter->zero(meter, &fault);
    return conclude(meter, fault, error);
}

bool pb_meter_has_fma(const PbDevice *meter) {
    return meter->driver->meter->read_fma != NULL;
}

/* Near black, noise takes a meter's x and y anywhere. They are dropped; the luminance stands. */
static void check_sample(PbReadKind kind, PbMeterSample *sample, GError **error) {
    const double value = kind == PB_READ_FMA ? sample->fma_percent : sample->light.luminance_cd_m2;
    if (!(fabs(value) < 1e7) || (kind == PB_READ_FMA && value < 0))
        g_set_error(error, PB_ERROR, PB_ERROR_PROTOCOL,
                    "its reading (%s) is no measurement. Check the instrument and the cable.",
                    pb_short(value).text);
    if (!pb_xy_is_possible(sample->light.xy))
        sample->light.xy = (PbChromaticity){NAN, NAN};
}

bool pb_meter_read(PbDevice *meter, PbReadKind kind, double refresh_hz, PbMeterSample *sample,
                   GError **error) {
    const PbMeterOps *const ops = meter->driver->meter;
    PbMeterSample fresh = {.light = {NAN, {NAN, NAN}}, .fma_percent = NAN};
    GError *fault = NULL;
    if (get_in_step(meter, &fault) &&
        (kind == PB_READ_FMA ? ops->read_fma : ops->read_light)(meter, refresh_hz, &fresh, &fault))
        check_sample(kind, &fresh, &fault);
    if (fault)
        pb_spectrum_free(fresh.spectrum);
    else
        *sample = fresh;
    return conclude(meter, fault, error);
}

bool pb_generator_show(PbDevice *generator, const PbPattern *pattern, PbPixels pixels,
                       GError **error) {
    GError *fault = NULL;
    if (get_in_step(generator, &fault))
        generator->driver->pattern->show(generator, pattern, pixels, &fault);
    return conclude(generator, fault, error);
}

bool pb_generator_can_show(const PbDevice *generator, const PbPattern *pattern) {
    const PbPatternOps *const ops = generator->driver->pattern;
    return !ops->can_show || ops->can_show(generator, pattern);
}

void pb_generator_choose_model(PbDevice *generator, const char *name) {
    if (generator->driver->pattern->choose_model)
        generator->driver->pattern->choose_model(generator, name);
}

bool pb_generator_find_panel(PbDevice *generator, GError **error) {
    GError *fault = NULL;
    if (generator->driver->pattern->find_panel && get_in_step(generator, &fault))
        generator->driver->pattern->find_panel(generator, &fault);
    return conclude(generator, fault, error);
}

bool pb_generator_can_switch(const PbDevice *generator) {
    const PbPatternOps *const ops = generator->driver->pattern;
    return ops->can_switch && ops->can_switch(generator);
}

bool pb_generator_switch(PbDevice *generator, bool on, GError **error) {
    GError *fault = NULL;
    if (get_in_step(generator, &fault))
        generator->driver->pattern->switch_video(generator, on, &fault);
    return conclude(generator, fault, error);
}

bool pb_stage_move(PbDevice *stage, const PbTarget *target, GError **error) {
    GError *fault = NULL;
    if (get_in_step(stage, &fault))
        stage->driver->stage->move(stage, target, &fault);
    return conclude(stage, fault, error);
}

bool pb_goniometer_aim(PbDevice *goniometer, const PbPlace *place, GError **error) {
    GError *fault = NULL;
    if (get_in_step(goniometer, &fault))
        goniometer->driver->goniometer->aim(goniometer, place, &fault);
    return conclude(goniometer, fault, error);
}

PbWaveform *pb_digitizer_capture(PbDevice *digitizer, const PbAcquisition *what, GError **error) {
    GError *fault = NULL;
    PbWaveform *const waveform = get_in_step(digitizer, &fault)
                                     ? digitizer->driver->waveform->capture(digitizer, what, &fault)
                                     : NULL;
    return conclude(digitizer, fault, error) ? waveform : NULL;
}

bool pb_supply_prepare(PbDevice *supply, double volts, double limit_a, GError **error) {
    GError *fault = NULL;
    if (get_in_step(supply, &fault))
        supply->driver->supply->prepare(supply, volts, limit_a, &fault);
    return conclude(supply, fault, error);
}

bool pb_supply_switch(PbDevice *supply, PbSupplyOutput output, bool on, GError **error) {
    GError *fault = NULL;
    if (get_in_step(supply, &fault))
        supply->driver->supply->switch_output(supply, output, on, &fault);
    return conclude(supply, fault, error);
}

bool pb_supply_read(PbDevice *supply, PbReadKind kind, double *value, GError **error) {
    GError *fault = NULL;
    double fresh = NAN;
    if (get_in_step(supply, &fault) && supply->driver->supply->read(supply, kind, &fresh, &fault))
        *value = fresh;
    return conclude(supply, fault, error);
}

bool pb_device_confirm(PbDevice *device, GError **error) {
    GError *fault = NULL;
    bool had_text = false;
    if (device->driver->wire == PB_WIRE_PROGRAM &&
        pb_channel_drain(device->channel, 0, &had_text, &fault) && had_text)
        g_set_error(&fault, PB_ERROR, PB_ERROR_PROTOCOL,
                    "it wrote a line that nothing had asked for. It must answer each request with "
                    "one line, and write anything else to standard error.");
    if (!fault && device->is_open && device->driver->confirm)
        device->driver->confirm(device, &fault);
    return conclude(device, fault, error);
}
