#include "station/bench/proof/records.h"

#include "station/analysis/tones.h"
#include "station/bench/proof/examination.h"
#include "station/bench/proof/linearity.h"

#include <math.h>

/* The flicker analysis searches as far as this. */
static const double RATE_WITHIN = 0.025;

/* Of the step. The first tone of a square wave has 0.64 of it. */
static const double LEAST_SWING = 0.48;
enum { SLOW_FRAMES = 12 };

/* Most panels lie between these. One that does not is asked for its own grays. */
static const double USUAL_GAMMAS[] = {2.6, 1.9};

static bool has_meter(const PbPass *pass) {
    return pass->bench->station->devices[PB_ROLE_METER] != NULL;
}

/* The detector's records are wrong. It is to blame if a meter sees the right pictures. */
static bool accuse_detector(PbPass *pass, const PbReading *record, const char *finding,
                            GError **error) {
    g_autofree char *what = pb_acquisition_describe(&record->what);
    if (has_meter(pass) && !pb_examine(pass, pb_viewpoint_of(PB_ROLE_METER, &record->what), error))
        return false;
    return pb_pass_accuse(pass,
                          has_meter(pass) ? PB_SUSPECTS(PB_ROLE_WAVEFORM)
                                          : PB_SUSPECTS(PB_ROLE_WAVEFORM, PB_ROLE_PATTERN),
                          error, "the %s %s.", what, finding);
}

/* Sample for sample, no two real records are the same. But a record that is free of noise proves
 * nothing by that, so another picture is recorded in just the same way. */
bool pb_prove_record_fresh(PbPass *pass, GError **error) {
    PbBench *const bench = pass->bench;
    const PbReading *const record = pb_pass_reading(pass, pb_pass_count(pass) - 1);
    const guint64 digest = bench->record_digests[(bench->record_count - 1) % PB_KEPT_DIGESTS];
    bool is_known = false;
    for (size_t age = 2; age <= MIN(bench->record_count, PB_KEPT_DIGESTS); age++)
        is_known |= bench->record_digests[(bench->record_count - age) % PB_KEPT_DIGESTS] == digest;
    PbAcquisition other = record->what;
    other.pattern = pb_witness_gray(bench->model, other.pattern.first.level[0] == 255 ? 0 : 255,
                                    other.pattern.refresh_hz);
    if (is_known && record->waveform) {
        if (!pb_pass_witness(pass, PB_ROLE_WAVEFORM, other, error))
            return false;
        if (bench->record_digests[(bench->record_count - 1) % PB_KEPT_DIGESTS] == digest)
            return accuse_detector(pass, record,
                                   "is an old record, sample for sample. Check that the digitiser "
                                   "takes a new record each time",
                                   error);
    }
    pb_pass_record(pass, PB_PROOF(FRESH_RECORDS));
    return true;
}

/* The strongest tone from a quarter to four times the pattern's, with its frequency in Hz; NAN if
 * none stands out. */
static PbTone find_alternation(const PbReading *reading) {
    const PbTone none = {NAN, NAN, NAN, NAN};
    const PbWaveform *const record = reading->waveform;
    const double hz = reading->what.pattern.refresh_hz / (2 * reading->what.pattern.frames);
    const size_t block = (size_t)fmax(record->rate_hz / (40 * hz), 1);
    g_autoptr(PbWaveform) light = pb_waveform_as_light(record, (PbDetector){0}, block);
    if (light->count < 16)
        return none;
    const double nominal = hz / light->rate_hz;
    g_autoptr(PbWindowed) windowed = pb_windowed_new(light->samples, light->count);
    g_auto(PbAmplitudes) spectrum = pb_amplitudes_of(windowed, 4);
    const size_t peak =
        pb_amplitudes_peak(&spectrum, pb_amplitudes_band(&spectrum, nominal / 4, 4.5 * nominal));
    if (peak == 0)
        return none;
    PbTone tone = pb_tone_between(windowed, ((double)peak - 1) * spectrum.step,
                                  ((double)peak + 1) * spectrum.step);
    tone.frequency *= light->rate_hz;
    return tone.amplitude > 0.5 * pb_signal_trend(light->samples, (PbSpan){0, light->count}).scatter
               ? tone
               : none;
}

static bool accuse_of_no_alternation(PbPass *pass, const PbReading *record, GError **error) {
    const PbWaveformSummary range = pb_waveform_summarize(record->waveform);
    bool follows = false;
    if (!pb_examine_detector(pass, record->what.pattern.refresh_hz, &follows, error))
        return false;
    if (!follows)
        return accuse_detector(
            pass, record,
            "does not follow the picture. Check that the detector is powered and faces the panel, "
            "and that the digitiser takes a new record each time",
            error);
    return pb_pass_accuse(
        pass,
        range.min == range.max ? PB_SUSPECTS(PB_ROLE_WAVEFORM, PB_ROLE_PATTERN)
                               : PB_SUSPECTS(PB_ROLE_PATTERN, PB_ROLE_WAVEFORM),
        error,
        "black and white do not come in turn in the record of %s. Check that the generator plays "
        "the pattern \"alternate\", and that the digitiser takes a new record with no averaging.",
        record->what.pattern.name);
}

static bool prove_rate_by(PbPass *pass, const PbReading *record, GError **error) {
    const PbPattern *const pattern = &record->what.pattern;
    const double refresh_hz = 2 * pattern->frames * find_alternation(record).frequency;
    if (fabs(refresh_hz / pattern->refresh_hz - 1) <= RATE_WITHIN) {
        pb_pass_record(pass, PB_PROOF(FRAME_RATE));
        return true;
    }
    if (isnan(refresh_hz))
        return accuse_of_no_alternation(pass, record, error);
    return pb_pass_accuse(
        pass, PB_SUSPECTS(PB_ROLE_PATTERN, PB_ROLE_WAVEFORM), error,
        "the frames come at about %s Hz, and the model asks for %s. Set the generator's frame "
        "rate. If that is right, the digitiser states a wrong sample rate.",
        pb_fixed(refresh_hz, 0).text, pb_short(pattern->refresh_hz).text);
}

bool pb_prove_frame_rate(PbPass *pass, GError **error) {
    for (size_t i = 0, count = pb_pass_count(pass); i < count; i++) {
        const PbReading *const reading = pb_pass_reading(pass, i);
        if (pb_reading_is_by(reading, PB_ROLE_WAVEFORM) && pb_shows_frame_rate(&reading->what) &&
            !prove_rate_by(pass, reading, error))
            return false;
    }
    return true;
}

static bool is_usual_share(const PbModel *model, double share) {
    double ends[2];
    for (size_t i = 0; i < 2; i++)
        ends[i] = (pow(model->flicker.lit_level / 255.0, USUAL_GAMMAS[i]) +
                   pow(model->flicker.other_level / 255.0, USUAL_GAMMAS[i])) /
                  2;
    return share >= 0.97 * ends[0] && share <= 1.03 * ends[1];
}

/* Half of its cells are at each level, so it gives the mean of those two grays. */
static bool prove_checker_level(PbPass *pass, PbRole sensor, double share, GError **error) {
    const PbModel *const model = pass->bench->model;
    const PbPattern lit = model->crosstalk.background == model->flicker.lit_level
                              ? pb_model_crosstalk_background(model)
                              : pb_model_gray(model, model->flicker.lit_level);
    const PbPattern other = pb_model_gray(model, model->flicker.other_level);
    double grays[] = {NAN, NAN};
    if (is_usual_share(model, share))
        return true;
    if (pb_witness_can_be_shown(pass->bench->station, &lit) &&
        pb_witness_can_be_shown(pass->bench->station, &other) &&
        (!pb_share_of_step(pass, sensor, lit, &grays[0], error) ||
         !pb_share_of_step(pass, sensor, other, &grays[1], error)))
        return false;
    if (fabs(2 * share / (grays[0] + grays[1]) - 1) < 0.25)
        return true;
    return (sensor != PB_ROLE_METER ||
            pb_examine(pass, (PbViewpoint){sensor, PB_CENTER, model->refresh_hz}, error)) &&
           pb_pass_accuse(pass,
                          sensor == PB_ROLE_METER ? PB_SUSPECTS(PB_ROLE_PATTERN)
                                                  : PB_SUSPECTS(PB_ROLE_PATTERN, sensor),
                          error,
                          "the flicker pattern gives %s %% of white's light, which is not the mean "
                          "of its two grays. Check that the generator draws it sub-pixel for "
                          "sub-pixel, at the panel's own resolution.",
                          pb_fixed(100 * share, 1).text);
}

static bool find_record_share(PbPass *pass, const PbReading *record, double *share,
                              GError **error) {
    double black = 0;
    double white = 0;
    if (!pb_find_step(pass, PB_ROLE_WAVEFORM, &black, &white, error))
        return false;
    *share = (pb_signal_steady_level(record->waveform->samples, record->waveform->count) - black) /
             (white - black);
    return true;
}

/* A digitiser that averages keeps levels and shrinks swings, and so hides flicker. A slow panel
 * shrinks a fast swing too, so a slow one is tried. */
static bool prove_swing(PbPass *pass, GError **error) {
    const PbReading *record = NULL;
    double black = 0;
    double white = 0;
    for (size_t i = 0; i < pb_pass_count(pass); i++)
        if (pb_reading_is_by(pb_pass_reading(pass, i), PB_ROLE_WAVEFORM) &&
            pb_shows_frame_rate(&pb_pass_reading(pass, i)->what) &&
            (!record || pb_place_same_spot(&pb_pass_reading(pass, i)->what.place, &PB_CENTER)))
            record = pb_pass_reading(pass, i);
    if (!record || !pb_find_step(pass, PB_ROLE_WAVEFORM, &black, &white, error))
        return !record;
    const double least = LEAST_SWING * fabs(white - black);
    PbAcquisition slow = record->what;
    slow.pattern.frames = SLOW_FRAMES;
    slow.seconds = 6 * SLOW_FRAMES / slow.pattern.refresh_hz;
    if (!(find_alternation(record).amplitude < least) ||
        !pb_witness_can_be_shown(pass->bench->station, &slow.pattern))
        return true;
    if (!(record = pb_pass_witness(pass, PB_ROLE_WAVEFORM, slow, error)))
        return false;
    return find_alternation(record).amplitude >= least ||
           accuse_detector(
               pass, record,
               "swings far less than from black to white. Turn the digitiser's averaging off",
               error);
}

bool pb_prove_flicker_picture(PbPass *pass, GError **error) {
    const PbPattern checker = pb_model_flicker(pass->bench->model);
    const PbReading *const record = pb_pass_find(
        pass, PB_ROLE_WAVEFORM,
        &(PbAcquisition){.kind = PB_READ_WAVEFORM, .pattern = checker, .place = PB_CENTER});
    double by_meter = NAN;
    double by_detector = NAN;
    if ((has_meter(pass) && !pb_share_of_step(pass, PB_ROLE_METER, checker, &by_meter, error)) ||
        (record && !find_record_share(pass, record, &by_detector, error)) ||
        !prove_checker_level(pass, has_meter(pass) ? PB_ROLE_METER : PB_ROLE_WAVEFORM,
                             has_meter(pass) ? by_meter : by_detector, error))
        return false;
    /* The two differ in their colour response, and dark grays are bluer than white. */
    if (fabs(by_detector - by_meter) > 0.2 * by_meter + 0.005)
        return pb_examine(pass, (PbViewpoint){PB_ROLE_METER, PB_CENTER, checker.refresh_hz},
                          error) &&
               pb_pass_accuse(
                   pass, PB_SUSPECTS(PB_ROLE_WAVEFORM, PB_ROLE_PATTERN), error,
                   "the record of flicker is not at the level at which the meter saw that picture. "
                   "Check that the generator draws it each time and the digitiser takes a new "
                   "record, and filter any fast PWM out of the detector's output.");
    if (record &&
        pb_waveform_summarize(record->waveform).min == pb_waveform_summarize(record->waveform).max)
        return accuse_detector(pass, record,
                               "is one constant, which would hide any flicker. Raise the gain "
                               "until the record shows noise, and turn any averaging off",
                               error);
    if (record && !prove_swing(pass, error))
        return false;
    pb_pass_record(pass, PB_PROOF(FLICKER_PICTURE));
    return true;
}
