#include "station/analysis/flicker.h"

#include "common/error.h"
#include "station/analysis/fma.h"

#include <math.h>

static const double MIN_PERIODS = 2.95; /* three, less the rounding of a record's length */
static const double RATE_TOLERANCE = 0.025;
static const double HIGHEST_FLICKER_HZ = 150; /* backlight PWM lies above */
static const double LEAST_AMPLITUDE = 1e-6;   /* keeps a perfectly steady light finite in dB */
static const double DISTINCT = 5;             /* times the noise floor */

/* One stretch of the record. Frequencies are in cycles per sample unless named _hz. */
typedef struct {
    const float *samples;
    size_t count;
    double rate_hz;
    PbWindowed *windowed;
    PbAmplitudes spectrum;
} Segment;

static Segment segment_new(const PbWaveform *light, size_t from, size_t count) {
    PbWindowed *const windowed = pb_windowed_new(light->samples + from, count);
    return (Segment){light->samples + from, count, light->rate_hz, windowed,
                     pb_amplitudes_of(windowed, 2)};
}

static void segment_clear(Segment *segment) {
    pb_windowed_free(segment->windowed);
    pb_amplitudes_clear(&segment->spectrum);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Segment, segment_clear)

/* The eye's response as JEITA weights it. A component within the tolerance of a frame rate takes
 * the weight of the nominal frequency: between 59.4 and 60 Hz the table alone changes by 7 dB. */
static double eye_weight(double hz) {
    static const double KNOTS_HZ[] = {20, 30, 40, 50, 60};
    static const double WEIGHTS[] = {1, 0.708, 0.501, 0.251, 0.010};
    for (size_t i = 0; i < G_N_ELEMENTS(KNOTS_HZ); i++) {
        if (fabs(hz / KNOTS_HZ[i] - 1) <= 0.015)
            return WEIGHTS[i];
        if (hz < KNOTS_HZ[i])
            return i == 0 ? WEIGHTS[0]
                          : WEIGHTS[i] + (WEIGHTS[i - 1] - WEIGHTS[i]) * (KNOTS_HZ[i] - hz) / 10;
    }
    return 0;
}

static double hz_at(const Segment *segment, size_t index) {
    return (double)index * segment->spectrum.step * segment->rate_hz;
}

/* From the lowest frequency that the segment can tell from DC. */
static PbSpan band_hz(const Segment *segment, double low_hz, double high_hz) {
    const double lowest = (MIN_PERIODS - 0.25) / (double)segment->count;
    return pb_amplitudes_band(&segment->spectrum, fmax(low_hz / segment->rate_hz, lowest),
                              high_hz / segment->rate_hz);
}

static PbTone tone_near(const Segment *segment, size_t index) {
    return pb_tone_between(segment->windowed, ((double)index - 1) * segment->spectrum.step,
                           ((double)index + 1) * segment->spectrum.step);
}

static double noise_floor(const Segment *segment) {
    return pb_amplitudes_floor(&segment->spectrum, band_hz(segment, 0, 4 * HIGHEST_FLICKER_HZ));
}

/* Of the lines within 20 dB of the strongest, the one that the eye weights most; 0 for none. */
static double most_visible_hz(const Segment *segment) {
    const PbAmplitudes *const spectrum = &segment->spectrum;
    const PbSpan band = band_hz(segment, 0, HIGHEST_FLICKER_HZ);
    size_t best = pb_amplitudes_peak(spectrum, band);
    if (best == 0)
        return 0;
    const double least = fmax(spectrum->amplitudes[best] / 10, DISTINCT * noise_floor(segment));
    for (size_t i = band.from; i < band.to; i++)
        if (spectrum->amplitudes[i] >= least && pb_amplitudes_is_peak(spectrum, i) &&
            spectrum->amplitudes[i] * fmax(eye_weight(hz_at(segment, i)), 0.01) >
                spectrum->amplitudes[best] * fmax(eye_weight(hz_at(segment, best)), 0.01))
            best = i;
    return tone_near(segment, best).frequency * segment->rate_hz;
}

static double largest_weighted(const Segment *segment, const PbTone *flicker) {
    const PbAmplitudes *const spectrum = &segment->spectrum;
    const PbSpan band = band_hz(segment, 0, 62);
    if (pb_span_length(band) == 0)
        return NAN;
    double largest = flicker->amplitude * eye_weight(flicker->frequency * segment->rate_hz);
    for (size_t i = band.from; i < band.to; i++) {
        const double rough_weight = eye_weight(hz_at(segment, i - 1));
        if (!pb_amplitudes_is_peak(spectrum, i) ||
            1.1 * spectrum->amplitudes[i] * rough_weight < largest)
            continue;
        const PbTone tone = tone_near(segment, i);
        largest = fmax(largest, tone.amplitude * eye_weight(tone.frequency * segment->rate_hz));
    }
    return largest;
}

/* Frame rates from 48 to 85 Hz, taken for 60, put the flicker here. Mains light at 50 Hz is not. */
static double find_stray_hz(const Segment *segment, double hz, const PbTone *flicker) {
    const size_t peak =
        pb_amplitudes_peak(&segment->spectrum, band_hz(segment, 0.75 * hz, 1.45 * hz));
    const double least = fmax(fmax(1.4 * flicker->amplitude, 1e-3 * flicker->mean),
                              2 * DISTINCT * noise_floor(segment));
    if (segment->spectrum.amplitudes[peak] <= least)
        return 0;
    return tone_near(segment, peak).frequency * segment->rate_hz;
}

/* The strongest line above the flicker band that is too strong to be a harmonic of the flicker. */
static double find_pwm(const Segment *segment, const PbTone *flicker) {
    const double hz = flicker->frequency * segment->rate_hz;
    const PbSpan band = band_hz(segment, fmax(HIGHEST_FLICKER_HZ, 3.5 * hz), segment->rate_hz);
    const size_t peak = pb_amplitudes_peak(&segment->spectrum, band);
    if (peak == 0 || segment->spectrum.amplitudes[peak] <
                         fmax(1.5 * flicker->amplitude * hz / hz_at(segment, peak),
                              DISTINCT * noise_floor(segment)))
        return 0;
    return tone_near(segment, peak).frequency;
}

static bool measure_segment(const Segment *segment, double hz, PbFlicker *flicker, GError **error) {
    const double nominal = hz / segment->rate_hz;
    const PbTone tone = pb_tone_between(segment->windowed, nominal * (1 - RATE_TOLERANCE),
                                        nominal * (1 + RATE_TOLERANCE));
    if (!(tone.mean > 0) || tone.amplitude > 2 * tone.mean)
        return pb_fail(error, PB_ERROR_SIGNAL,
                       "the DC level is at or below the dark level. Check the dark level, the "
                       "detector's polarity, and that the input is DC-coupled.");
    const PbFmaInput fma = {segment->samples,         segment->count,      segment->windowed, tone,
                            find_pwm(segment, &tone), noise_floor(segment)};
    *flicker = (PbFlicker){
        .hz = tone.frequency * segment->rate_hz,
        .amplitude = tone.amplitude / tone.mean,
        .jeita = largest_weighted(segment, &tone) / tone.mean,
        .fma_percent = pb_fma_percent(&fma),
        .stray_hz = find_stray_hz(segment, hz, &tone),
    };
    return true;
}

/* A frame rate wanders, which would smear the line of a long record and flatter the panel. So the
 * record is cut into segments, and their powers are averaged. */
static size_t segment_count(const PbWaveform *light, double hz) {
    return (size_t)fmax(pb_waveform_seconds(light) / fmax(1, 30 / hz), 1);
}

static bool measure_segments(const PbWaveform *light, double hz, PbFlicker *flicker,
                             GError **error) {
    const size_t count = segment_count(light, hz);
    const size_t length = light->count / count;
    PbFlicker mean = {0};
    for (size_t i = 0; i < count; i++) {
        g_auto(Segment) segment = segment_new(light, i * length, length);
        PbFlicker part;
        if (!measure_segment(&segment, hz, &part, error))
            return false;
        mean.hz += part.hz / (double)count;
        mean.amplitude += part.amplitude * part.amplitude / (double)count;
        mean.jeita += part.jeita * part.jeita / (double)count;
        mean.fma_percent += part.fma_percent / (double)count;
        mean.stray_hz = fmax(mean.stray_hz, part.stray_hz);
    }
    mean.amplitude = sqrt(mean.amplitude);
    mean.jeita = sqrt(mean.jeita);
    *flicker = mean;
    return true;
}

/* Noise thins out towards the extremes of a record; clipping piles samples up at one of them. A
 * noiseless square wave or a signal of a few codes does too, and is let through. */
static bool is_clipped(const PbWaveform *waveform) {
    const PbWaveformSummary range = pb_waveform_summarize(waveform);
    const double edge = (range.max - range.min) / 8;
    size_t at[2] = {0, 0};
    size_t near[2] = {0, 0};
    for (size_t i = 0; i < waveform->count; i++) {
        const double sample = waveform->samples[i];
        at[0] += sample == range.min;
        at[1] += sample == range.max;
        near[0] += sample > range.min && sample < range.min + edge;
        near[1] += sample < range.max && sample > range.max - edge;
    }
    for (size_t end = 0; end < 2; end++)
        if (at[end] > waveform->count / 8 && near[end] > 0 && at[end] > 2 * near[end] &&
            at[end] > 4 * at[1 - end])
            return true;
    return range.min == range.max;
}

static PbWaveform *averaged_light(const PbWaveform *waveform, PbDetector detector, double hz) {
    const double enough_hz = fmax(8000, 64 * hz);
    const double block = fmin(waveform->rate_hz / enough_hz, (double)waveform->count / 64);
    return pb_waveform_as_light(waveform, detector, (size_t)fmax(block, 1));
}

static bool check_record(const PbWaveform *waveform, double hz, GError **error) {
    const double seconds = pb_waveform_seconds(waveform);
    if (seconds * hz < MIN_PERIODS)
        return pb_fail(error, PB_ERROR_SIGNAL,
                       "the record is too short to tell %.4g Hz apart: it lasts %.3g ms, and "
                       "three periods take %.3g ms. Record for longer.",
                       hz, 1000 * seconds, 3000 / hz);
    if (waveform->rate_hz < 8 * hz)
        return pb_fail(error, PB_ERROR_SIGNAL,
                       "%.4g samples a second are too few for %.4g Hz. Take at least %.4g.",
                       waveform->rate_hz, hz, 8 * hz);
    return true;
}

static Segment first_segment(const PbWaveform *light) {
    return segment_new(light, 0, light->count / segment_count(light, HIGHEST_FLICKER_HZ));
}

bool pb_flicker_analyze(const PbWaveform *waveform, PbDetector detector, double hz,
                        PbFlicker *flicker, GError **error) {
    const double usual_hz = 30;
    g_autoptr(PbWaveform) light = averaged_light(waveform, detector, hz);
    if (hz == 0 && light->count >= 32 && light->rate_hz >= 32) {
        g_auto(Segment) segment = first_segment(light);
        hz = most_visible_hz(&segment);
    }
    hz = hz > 0 ? hz : usual_hz;
    if (!check_record(waveform, hz, error) || !measure_segments(light, hz, flicker, error))
        return false;
    flicker->clipped = is_clipped(waveform);
    return true;
}

PbFlicker pb_flicker_from_fma(double fma_percent, double hz) {
    /* A meter shows tenths, so its zero is anything up to half of one. */
    const double amplitude = fmax(fma_percent, 0.05) / 200;
    return (PbFlicker){.hz = hz,
                       .amplitude = amplitude,
                       .jeita = amplitude * eye_weight(hz),
                       .fma_percent = fma_percent};
}

static double decibels(double amplitude, double factor) {
    return isnan(amplitude) ? NAN : 20 * log10(fmax(amplitude, LEAST_AMPLITUDE) * factor);
}

double pb_flicker_value(const PbFlicker *flicker, PbFlickerMethod method) {
    switch (method) {
    case PB_FLICKER_RMS:
        return decibels(flicker->amplitude, 1 / G_SQRT2);
    case PB_FLICKER_PEAK:
        return decibels(flicker->amplitude, 1);
    case PB_FLICKER_PEAK_TO_PEAK:
        return decibels(flicker->amplitude, 2);
    case PB_FLICKER_JEITA:
        return decibels(flicker->jeita, 1 / G_SQRT2);
    case PB_FLICKER_VESA:
        return decibels(flicker->jeita, 1);
    case PB_FLICKER_FMA:
        break;
    }
    return flicker->fma_percent;
}

GArray *pb_flicker_spectrum_db(const PbWaveform *waveform, PbDetector detector, double up_to_hz,
                               double *step_hz) {
    g_autoptr(PbWaveform) light = averaged_light(waveform, detector, up_to_hz / 4);
    g_auto(Segment) segment = first_segment(light);
    g_auto(PbAmplitudes) fine = pb_amplitudes_of(segment.windowed, 8);
    const double level = pb_tone_at(segment.windowed, 0.25).mean;
    *step_hz = fine.step * light->rate_hz;
    GArray *levels_db = g_array_new(FALSE, FALSE, sizeof(double));
    for (size_t i = 0; i < fine.count && (double)i * *step_hz <= up_to_hz; i++) {
        const double db = decibels(fine.amplitudes[i] / level, 1 / G_SQRT2);
        g_array_append_val(levels_db, db);
    }
    return levels_db;
}
