/* What an open device does in each role. Every call blocks for a bounded time: the device's
 * time-out for each exchange, or as long as the operator takes for a manual one. A call that fails
 * leaves its result untouched, and the next one first brings the device back in step. */
#pragma once

#include "instruments/driver/device.h"

PbZeroing pb_meter_zeroing(const PbDevice *meter);
bool pb_meter_zero(PbDevice *meter, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Reads what the probe faces, on a panel refreshed at that rate. `kind` is PB_READ_LIGHT, or
 * PB_READ_FMA if pb_meter_has_fma(). Fails with PB_ERROR_TIMEOUT, PB_ERROR_GONE, PB_ERROR_PROTOCOL,
 * PB_ERROR_NEEDS_ZERO, PB_ERROR_OVER_RANGE or PB_ERROR_INSTRUMENT. Light under the
 * meter's range gives a sample that says so, or PB_ERROR_UNDER_RANGE if the meter has no figure. */
bool pb_meter_read(PbDevice *meter, PbReadKind kind, double refresh_hz, PbMeterSample *sample,
                   GError **error) G_GNUC_WARN_UNUSED_RESULT;
bool pb_meter_has_fma(const PbDevice *meter);

/* Returns once the pattern is on a panel of that size. */
bool pb_generator_show(PbDevice *generator, const PbPattern *pattern, PbPixels pixels,
                       GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* False for a pattern that a generator with stored patterns does not hold. Touches no instrument,
 * and needs no open device. */
bool pb_generator_can_show(const PbDevice *generator, const PbPattern *pattern);

/* Names the panel model from now on, for a generator that holds other patterns for each. */
void pb_generator_choose_model(PbDevice *generator, const char *name);

/* Fails with PB_ERROR_GONE if it can tell that no panel is connected just now. */
bool pb_generator_find_panel(PbDevice *generator, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Its video signal, for a panel's power sequence. The second is only for one that can. */
bool pb_generator_can_switch(const PbDevice *generator);
bool pb_generator_switch(PbDevice *generator, bool on, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Returns on arrival. */
bool pb_stage_move(PbDevice *stage, const PbTarget *target,
                   GError **error) G_GNUC_WARN_UNUSED_RESULT;
bool pb_goniometer_aim(PbDevice *goniometer, const PbPlace *place,
                       GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* A record of about `what->seconds`, at the rate nearest `what->rate_hz` that the instrument has.
 */
PbWaveform *pb_digitizer_capture(PbDevice *digitizer, const PbAcquisition *what, GError **error);

/* Sets VDD and its current limit, and fails unless the supply reads that voltage back. */
bool pb_supply_prepare(PbDevice *supply, double volts, double limit_a,
                       GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Returns once the supply confirms it. A backlight that it does not control is left alone. */
bool pb_supply_switch(PbDevice *supply, PbSupplyOutput output, bool on,
                      GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* `kind` is PB_READ_CURRENT or PB_READ_VOLTAGE, of VDD. */
bool pb_supply_read(PbDevice *supply, PbReadKind kind, double *value,
                    GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* For after a reading, which is not to be trusted if this fails: a program has said more than it
 * was asked, so that its last answer may have been to the question before; a stage has raised an
 * alarm; or a video output has changed since its pattern was shown. */
bool pb_device_confirm(PbDevice *device, GError **error) G_GNUC_WARN_UNUSED_RESULT;
