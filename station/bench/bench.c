#include "station/bench/bench.h"

#include "common/text/number.h"
#include "common/text/text.h"
#include "station/analysis/correction.h"
#include "station/analysis/signal.h"
#include "station/bench/witnesses.h"

#include <math.h>
#include <string.h>

static PbClock *clock_of(const PbBench *bench) {
    return &bench->station->context.clock;
}

static PbDevice *device_in_use(const PbBench *bench, PbRole role) {
    return bench->in_use[role] ? bench->station->devices[role] : NULL;
}

PbBench pb_bench_make(PbStation *station, const PbModel *model, const GArray *schedule) {
    PbBench bench = {
        .station = station, .model = model, .task_count = schedule->len, .dark_cd_m2 = NAN};
    const PbDevice *const goniometer = station->devices[PB_ROLE_GONIOMETER];
    bench.in_use[PB_ROLE_PATTERN] = bench.in_use[PB_ROLE_STAGE] = bench.in_use[PB_ROLE_SUPPLY] =
        true;
    /* A motorised one may have been left at an angle; a person sees that for themselves. */
    bench.in_use[PB_ROLE_GONIOMETER] = goniometer && !pb_device_is_manual(goniometer);
    bench.in_use[PB_ROLE_METER] =
        station->rules.dark_check || !isnan(station->rules.stable_percent);
    for (guint i = 0; i < schedule->len; i++) {
        const PbTask *const task = &g_array_index(schedule, PbTask, i);
        bench.in_use[task->role] = true;
        bench.in_use[PB_ROLE_GONIOMETER] |= task->what.place.theta_deg != 0;
    }
    return bench;
}

void pb_bench_begin(PbBench *bench, PbRun *run) {
    const double zero_every_min = bench->station->rules.zero_every_min;
    bench->run = run;
    memset(bench->spent_us, 0, sizeof bench->spent_us);
    bench->begun_us = bench->lap_us = pb_clock_now_us(clock_of(bench));
    bench->has_pattern = bench->has_place = bench->has_aim = false;
    if (bench->station->devices[PB_ROLE_PATTERN])
        pb_generator_choose_model(bench->station->devices[PB_ROLE_PATTERN], bench->model->name);
    for (PbRole role = PB_ROLE_METER; zero_every_min > 0 && role <= PB_ROLE_SECOND_METER; role++)
        bench->is_zeroed[role] &=
            (double)(bench->begun_us - bench->zeroed_us[role]) < 60e6 * zero_every_min;
}

void pb_bench_report(const PbBench *bench, PbProgress progress) {
    PbUi *const ui = bench->station->context.ui;
    progress.serial = bench->run->serial;
    progress.readings = bench->run->readings;
    ui->progress(ui, &progress);
}

void pb_bench_lap(PbBench *bench, PbTimeKind kind) {
    const int64_t now_us = pb_clock_now_us(clock_of(bench));
    bench->spent_us[kind] += now_us - bench->lap_us;
    bench->lap_us = now_us;
}

static bool timed(PbBench *bench, PbTimeKind kind, bool succeeded) {
    pb_bench_lap(bench, kind);
    return succeeded;
}

bool pb_bench_ask(PbBench *bench, PbQuestionKind kind, const char *text, GError **error) {
    PbUi *const ui = bench->station->context.ui;
    return bench->station->unattended || ui->ask(ui, &(PbQuestion){kind, text}, error);
}

bool pb_bench_open(PbBench *bench, GError **error) {
    bool opened = true;
    for (PbRole role = 0; opened && role < PB_ROLE_COUNT; role++)
        opened = !device_in_use(bench, role) || pb_device_open(device_in_use(bench, role), error);
    return timed(bench, PB_TIME_SET_UP, opened);
}

static bool zero_meter(PbBench *bench, PbDevice *meter, GError **error) {
    const bool by_hand = pb_meter_zeroing(meter) == PB_ZEROING_BY_HAND;
    const char *const whose = meter->role == PB_ROLE_METER ? "meter" : "second meter";
    g_autofree char *close =
        g_strdup_printf("Zeroing the %s: turn its probe's ring to 0-CAL.", whose);
    bench->has_place &= !by_hand || bench->station->unattended;
    return (!by_hand || pb_bench_ask(bench, PB_ASK_CLOSE_PROBE, close, error)) &&
           pb_meter_zero(meter, error) &&
           (!by_hand ||
            pb_bench_ask(bench, PB_ASK_OPEN_PROBE, "Turn the ring back to MEAS.", error));
}

bool pb_bench_zero(PbBench *bench, GError **error) {
    for (PbRole role = PB_ROLE_METER; role <= PB_ROLE_SECOND_METER; role++) {
        PbDevice *const meter = device_in_use(bench, role);
        if (!meter || bench->is_zeroed[role])
            continue;
        if (!timed(bench, PB_TIME_ZEROING, zero_meter(bench, meter, error)))
            return false;
        bench->is_zeroed[role] = true;
        bench->is_dark_proved &= role != PB_ROLE_METER;
        bench->zeroed_us[role] = pb_clock_now_us(clock_of(bench));
    }
    return true;
}

bool pb_bench_show(PbBench *bench, const PbPattern *pattern, GError **error) {
    PbDevice *const generator = device_in_use(bench, PB_ROLE_PATTERN);
    if (!generator || (bench->has_pattern && pb_pattern_equal(pattern, &bench->pattern)))
        return true;
    bench->pattern = *pattern;
    bench->has_pattern = pb_generator_show(generator, pattern, bench->model->pixels, error);
    bench->settled_us = pb_clock_deadline_us(clock_of(bench), bench->station->settle_s);
    return timed(bench, PB_TIME_PATTERN, bench->has_pattern);
}

static char *name_place(const PbPlace *place) {
    if (g_ascii_isdigit(place->name[0]))
        return g_strconcat("point ", place->name, NULL);
    return pb_place_same_spot(place, &PB_CENTER) ? g_strdup("the centre")
                                                 : g_strdup_printf("the %s spot", place->name);
}

static bool move(PbBench *bench, const PbTask *task, GError **error) {
    static const char *const PROBES[] = {[PB_ROLE_METER] = "the probe",
                                         [PB_ROLE_SECOND_METER] = "the second meter",
                                         [PB_ROLE_WAVEFORM] = "the photodetector"};
    PbDevice *const stage = device_in_use(bench, PB_ROLE_STAGE);
    PbTask square_on = *task;
    square_on.what.place.theta_deg = 0;
    if (!stage ||
        (bench->has_place && pb_task_same_place(bench->station, &square_on, &bench->place)))
        return true;
    const PbModel *const model = bench->model;
    g_autofree char *place = name_place(&task->what.place);
    const PbTarget target = {task->x_mm / model->width_mm,
                             task->y_mm / model->height_mm,
                             task->x_mm,
                             task->y_mm,
                             place,
                             PROBES[task->role]};
    bench->place = square_on;
    bench->has_place = pb_stage_move(stage, &target, error);
    return timed(bench, PB_TIME_MOVING, bench->has_place);
}

static bool aim(PbBench *bench, const PbPlace *place, GError **error) {
    PbDevice *const goniometer = device_in_use(bench, PB_ROLE_GONIOMETER);
    const PbPlace angles = {.theta_deg = place->theta_deg, .phi_deg = place->phi_deg};
    if (!goniometer || (bench->has_aim && pb_place_equal(&angles, &bench->aim)))
        return true;
    bench->aim = angles;
    bench->has_aim = pb_goniometer_aim(goniometer, &angles, error);
    return timed(bench, PB_TIME_MOVING, bench->has_aim);
}

/* Done after a reading: its pattern and its place were only right if their answers were. */
static bool confirm(PbBench *bench, GError **error) {
    for (PbRole role = 0; role < PB_ROLE_COUNT; role++)
        if (device_in_use(bench, role) && (role != PB_ROLE_PATTERN || bench->has_pattern) &&
            !pb_device_confirm(device_in_use(bench, role), error))
            return false;
    return true;
}

static void correct(const PbCorrectionRecord *record, PbReading *reading) {
    if (!record->id)
        return;
    PbCorrection correction;
    memcpy(correction.matrix, record->matrix, sizeof correction.matrix);
    reading->raw = reading->light;
    reading->light = pb_correction_apply(&correction, reading->raw);
}

static bool read_meter(PbBench *bench, PbDevice *meter, PbReading *reading, GError **error) {
    PbMeterSample sample;
    if (!pb_meter_read(meter, reading->what.kind, reading->what.pattern.refresh_hz, &sample, error))
        return false;
    g_autoptr(PbSpectrum) spectrum = sample.spectrum;
    if (!confirm(bench, error))
        return false;
    /* Once for a unit is enough: after that the flag is a warning. */
    if (sample.wants_zero && bench->zeroed_us[meter->role] < bench->begun_us)
        return pb_device_report(
            meter, pb_fail(error, PB_ERROR_NEEDS_ZERO, "%s. Zero it again.", sample.remark), error);
    reading->light = sample.light;
    if (meter->role == PB_ROLE_METER && reading->what.kind == PB_READ_LIGHT)
        correct(&bench->run->facts.correction, reading);
    reading->value = sample.light.luminance_cd_m2 < meter->resolution_cd_m2
                         ? meter->resolution_cd_m2
                         : sample.fma_percent;
    reading->spectrum = g_steal_pointer(&spectrum);
    if (*sample.remark) {
        g_autofree char *name = pb_device_name(meter);
        pb_reading_mark(reading, PB_READING_TAKEN, sample.remark);
        if (!(reading->what.is_witness && reading->is_under_range))
            pb_text_add_once(bench->run->warnings, "%s: %s.", name, sample.remark);
    }
    return true;
}

/* FNV-1a, a sample at a time. */
static guint64 digest_of(const PbWaveform *waveform) {
    guint64 digest = 14695981039346656037U;
    for (size_t i = 0; i < waveform->count; i++) {
        guint32 bits = 0;
        memcpy(&bits, &waveform->samples[i], sizeof bits);
        digest = (digest ^ bits) * 1099511628211U;
    }
    return digest;
}

static bool read_detector(PbBench *bench, PbDevice *digitizer, PbReading *reading, GError **error) {
    g_autoptr(PbWaveform) waveform = pb_digitizer_capture(digitizer, &reading->what, error);
    if (!waveform || !confirm(bench, error))
        return false;
    bench->record_digests[bench->record_count++ % PB_KEPT_DIGESTS] = digest_of(waveform);
    reading->detector = bench->station->detector;
    if (reading->what.kind == PB_READ_LEVEL)
        reading->value = pb_signal_steady_level(waveform->samples, waveform->count);
    else
        reading->waveform = g_steal_pointer(&waveform);
    return true;
}

static bool read_supply(PbBench *bench, PbDevice *supply, PbReading *reading, GError **error) {
    double value = 0;
    if (!pb_supply_read(supply, reading->what.kind, &value, error) || !confirm(bench, error))
        return false;
    reading->value = value;
    return true;
}

bool pb_bench_read(PbBench *bench, const PbTask *task, PbReading *reading, GError **error) {
    return pb_bench_open(bench, error) && pb_bench_zero(bench, error) &&
           pb_bench_show(bench, &task->what.pattern, error) &&
           pb_bench_read_as_it_is(bench, task, reading, error);
}

bool pb_bench_read_as_it_is(PbBench *bench, const PbTask *task, PbReading *reading,
                            GError **error) {
    PbDevice *const device = bench->station->devices[task->role];
    if (!pb_bench_zero(bench, error) ||
        (pb_read_is_optical(task->what.kind) &&
         (!move(bench, task, error) || !aim(bench, &task->what.place, error))) ||
        !timed(bench, PB_TIME_SETTLING,
               pb_clock_wait_until(clock_of(bench), bench->settled_us, error)))
        return false;
    return timed(bench, PB_TIME_READING,
                 (task->role == PB_ROLE_WAVEFORM ? read_detector
                  : task->role == PB_ROLE_SUPPLY ? read_supply
                                                 : read_meter)(bench, device, reading, error));
}

bool pb_bench_glance(PbBench *bench, int level, double *cd_m2, GError **error) {
    const PbAcquisition what =
        pb_witness_at_center(PB_READ_LIGHT, pb_model_gray(bench->model, level));
    const PbTask task = pb_task_for(bench->station, bench->model, &what);
    g_autoptr(GPtrArray) readings = pb_readings_new();
    PbReading *const reading = pb_readings_add(readings, &what);
    const bool is_read = level > 0 ? pb_bench_read(bench, &task, reading, error)
                                   : pb_bench_read_as_it_is(bench, &task, reading, error);
    *cd_m2 = reading->light.luminance_cd_m2;
    return is_read;
}

void pb_bench_end(PbBench *bench, bool failed) {
    PbFacts *const facts = &bench->run->facts;
    facts->instruments = json_array();
    for (PbRole role = 0; role < PB_ROLE_COUNT; role++) {
        PbDevice *const device = device_in_use(bench, role);
        const char *const due = bench->station->rules.calibration_due[role];
        if (device) {
            json_t *const instrument = pb_device_to_json(device);
            json_object_update_new(instrument, json_pack("{ss*}", "calibration_due", due));
            json_array_append_new(facts->instruments, instrument);
        }
        if (device && failed && (device->out_of_step || role <= PB_ROLE_SECOND_METER))
            pb_device_close(device);
    }
    int64_t total_us = 0;
    for (PbTimeKind kind = 0; kind < PB_TIME_KINDS; kind++) {
        total_us += bench->spent_us[kind];
        facts->time_s[kind] = pb_round((double)bench->spent_us[kind] / 1e6, 3);
    }
    facts->total_s = pb_round((double)total_us / 1e6, 3);
    bench->run = NULL;
}
