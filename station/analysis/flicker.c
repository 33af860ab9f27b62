#include "station/analysis/flicker.h"

#include "common/error.h"
#include "station/analysis/aliasing.h"
#include "station/analysis/fma.h"

#include <math.h>

static const double LEAST_AMPLITUDE = 1e-6; /* keeps a perfectly steady light finite in dB */
/* In standard deviations of the noise: a line below the first may be noise alone, and its true
 * amplitude is then at most the second above what was found. */
static const double FLOOR_DEVIATIONS = 4;
static const double BOUND_DEVIATIONS = 2;
static const double BURST_PERIODS = 3;

static bool refuse_ac_coupling(GError **error) {
    return pb_fail(
        error, PB_ERROR_SIGNAL,
        "the light falls to the dark level or below it, so the input is AC-coupled or the "
        "dark level is wrong. Set DC coupling, and check the dark level and the "
        "detector's polarity.");
}

/* A line beside the one asked for lends that some of its own amplitude, so it need only be
 * stronger. Further off, it must be well so. */
static bool is_stray(const PbTone *line, const PbTone *flicker, double nominal) {
    const double off = fabs(line->frequency / nominal - 1);
    return off > PB_FLICKER_HZ_TOLERANCE && line->amplitude > 1e-3 * flicker->mean &&
           line->amplitude > (off < 0.25 ? 1.01 : 1.4) * flicker->amplitude;
}

static void find_stray(const PbLines *lines, double hz, const PbTone *tone, const PbTone *strongest,
                       PbFlicker *flicker) {
    /* Frame rates from 48 to 85 Hz, taken for 60, put the flicker in the first band. */
    const PbTone near = pb_lines_strongest(lines, 0.75 * hz, 1.45 * hz);
    const double nominal = hz / lines->rate_hz;
    if (is_stray(&near, tone, nominal))
        flicker->stray_hz = near.frequency * lines->rate_hz;
    if (is_stray(strongest, tone, nominal)) {
        flicker->stronger_hz = strongest->frequency * lines->rate_hz;
        flicker->stronger_amplitude = strongest->amplitude / tone->mean;
    }
}

/* The window all but hides the ends of a record, so flicker that comes and goes is looked for in
 * stretches of a few periods. */
static double find_burst(const PbLines *lines, const PbTone *tone) {
    const double period = 1 / tone->frequency;
    const size_t length = (size_t)(BURST_PERIODS * period);
    if (2 * length > lines->count)
        return 0;
    const size_t steps = (size_t)((double)(lines->count - length) / period);
    double largest = 0;
    double smallest = INFINITY;
    for (size_t i = 0; i <= steps; i++) {
        g_autoptr(PbWindowed) stretch =
            pb_windowed_new(lines->samples + (lines->count - length) * i / steps, length);
        const double amplitude = pb_tone_at(stretch, tone->frequency).amplitude;
        largest = fmax(largest, amplitude);
        smallest = fmin(smallest, amplitude);
    }
    const double noise = lines->noise * sqrt((double)lines->count / (double)length);
    /* A steady line nearby leaks into every stretch, and beats with the flicker by less than this.
     */
    return largest > 2 * (tone->amplitude + smallest) + 6 * noise ? largest / tone->mean : 0;
}

static bool measure_segment(const PbLines *lines, double hz, PbFlicker *flicker, GError **error) {
    const double nominal = hz / lines->rate_hz;
    const PbTone tone = pb_tone_between(lines->windowed, nominal * (1 - PB_FLICKER_HZ_TOLERANCE),
                                        nominal * (1 + PB_FLICKER_HZ_TOLERANCE));
    if (!(tone.mean > 0) || tone.amplitude > 2 * tone.mean)
        return refuse_ac_coupling(error);
    const PbTone other = pb_lines_strongest(lines, 0, PB_HIGHEST_FLICKER_HZ);
    const PbTone *const strongest = other.amplitude > 1.001 * tone.amplitude ? &other : &tone;
    const PbTone pwm = pb_lines_pwm(lines, strongest);
    const PbFma fma = pb_fma_of(lines, strongest, &pwm);
    if (fma.goes_negative)
        return refuse_ac_coupling(error);
    if (fma.clipping == PB_CLIPPED)
        return pb_fail(error, PB_ERROR_SIGNAL,
                       "the record is clipped, which hides flicker. Widen the vertical range or "
                       "lower the detector's gain.");
    const PbTone visible = pb_lines_largest_weighted(lines, &tone);
    *flicker = (PbFlicker){
        .hz = tone.frequency * lines->rate_hz,
        .amplitude = tone.amplitude / tone.mean,
        .jeita = visible.amplitude / tone.mean,
        .jeita_hz = visible.frequency * lines->rate_hz,
        .fma_percent = fma.percent,
        .periodic_fma_percent = fma.periodic_percent,
        .noise = lines->noise / tone.mean,
        .fma_noise_percent = fma.noise_percent,
        .pwm_hz = pwm.amplitude > tone.amplitude ? pwm.frequency * lines->rate_hz : 0,
        .fma_is_blurred = fma.is_blurred,
        .clipped = fma.clipping == PB_MAYBE_CLIPPED,
    };
    find_stray(lines, hz, &tone, strongest, flicker);
    flicker->burst = find_burst(lines, &tone);
    return true;
}

/* A frame rate wanders, which would smear the line of a long record and flatter the panel. So the
 * record is cut into segments, and their powers are averaged. */
static size_t segment_count(const PbWaveform *light, double hz) {
    return (size_t)fmax(pb_waveform_seconds(light) / fmax(1, 30 / hz), 1);
}

static void add_segment(PbFlicker *all, const PbFlicker *part, double share) {
    const double weight = sqrt(share);
    if (!(weight * part->jeita <= all->jeita))
        all->jeita_hz = part->jeita_hz;
    all->hz += share * part->hz;
    all->amplitude = hypot(all->amplitude, weight * part->amplitude);
    all->jeita = hypot(all->jeita, weight * part->jeita);
    all->noise = hypot(all->noise, weight * part->noise);
    all->fma_percent += share * part->fma_percent;
    all->periodic_fma_percent += share * part->periodic_fma_percent;
    all->fma_noise_percent += share * part->fma_noise_percent;
    all->stray_hz = fmax(all->stray_hz, part->stray_hz);
    all->burst = fmax(all->burst, part->burst);
    all->pwm_hz = fmax(all->pwm_hz, part->pwm_hz);
    if (part->stronger_amplitude > all->stronger_amplitude) {
        all->stronger_hz = part->stronger_hz;
        all->stronger_amplitude = part->stronger_amplitude;
    }
    all->fma_is_blurred |= part->fma_is_blurred;
    all->clipped |= part->clipped;
}

static bool measure_segments(const PbWaveform *light, double hz, PbFlicker *flicker,
                             GError **error) {
    const size_t count = segment_count(light, hz);
    const size_t length = light->count / count;
    PbFlicker all = {0};
    for (size_t i = 0; i < count; i++) {
        g_auto(PbLines) lines = pb_lines_of(light, i * length, length);
        PbFlicker part = {0};
        if (!measure_segment(&lines, hz, &part, error))
            return false;
        add_segment(&all, &part, 1 / (double)count);
    }
    *flicker = all;
    return true;
}

/* Noise thins out towards the extremes of a record; clipping piles samples up at one of them. A
 * noiseless square wave or a signal of a few codes does too, and is let through. */
static bool piles_up(const PbWaveform *waveform) {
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
    return false;
}

static PbWaveform *averaged_light(const PbWaveform *waveform, PbDetector detector, double hz) {
    const double enough_hz = fmax(8000, 64 * hz);
    const double block = fmin(waveform->rate_hz / enough_hz, (double)waveform->count / 64);
    return pb_waveform_as_light(waveform, detector, (size_t)fmax(block, 1));
}

static bool check_record(const PbWaveform *waveform, double hz, GError **error) {
    const double seconds = pb_waveform_seconds(waveform);
    if (seconds * hz < PB_FLICKER_MIN_PERIODS)
        return pb_fail(error, PB_ERROR_SIGNAL,
                       "the record is too short to tell %.4g Hz apart: it lasts %.3g ms, and "
                       "three periods take %.3g ms. Record for longer.",
                       hz, 1000 * seconds, 3000 / hz);
    if (waveform->rate_hz < 8 * hz)
        return pb_fail(error, PB_ERROR_SIGNAL,
                       "%.4g samples a second are too few for %.4g Hz. Take at least %.4g.",
                       waveform->rate_hz, hz, 8 * hz);
    const PbWaveformSummary range = pb_waveform_summarize(waveform);
    if (range.min == range.max)
        return pb_fail(error, PB_ERROR_SIGNAL,
                       "every sample is the same, so the record is clipped or is no measurement. "
                       "Set the vertical range to the signal.");
    return true;
}

static PbLines first_segment(const PbWaveform *light) {
    return pb_lines_of(light, 0, light->count / segment_count(light, PB_HIGHEST_FLICKER_HZ));
}

bool pb_flicker_analyze(const PbWaveform *waveform, PbDetector detector, double hz,
                        PbFlicker *flicker, GError **error) {
    const double usual_hz = 30;
    g_autoptr(PbWaveform) light = averaged_light(waveform, detector, hz);
    if (hz == 0 && light->count >= 32 && light->rate_hz >= 32) {
        g_auto(PbLines) lines = first_segment(light);
        hz = pb_lines_most_visible_hz(&lines);
    }
    hz = hz > 0 ? hz : usual_hz;
    if (!check_record(waveform, hz, error) || !measure_segments(light, hz, flicker, error))
        return false;
    const double segment_s = pb_waveform_seconds(light) / (double)segment_count(light, hz);
    flicker->alias =
        pb_alias_amplitude(waveform, hz, segment_s) / fabs(pb_waveform_summarize(light).mean);
    flicker->clipped |= piles_up(waveform);
    return true;
}

PbFlicker pb_flicker_from_fma(double fma_percent, double hz) {
    /* A meter shows tenths, so its zero is anything up to half of one. */
    const double amplitude = fmax(fma_percent, 0.05) / 200;
    return (PbFlicker){.hz = hz,
                       .amplitude = amplitude,
                       .jeita = amplitude * pb_eye_weight(hz),
                       .jeita_hz = hz,
                       .fma_percent = fma_percent,
                       .periodic_fma_percent = fma_percent};
}

static double decibels(double amplitude, double factor) {
    return isnan(amplitude) ? NAN : 20 * log10(fmax(amplitude, LEAST_AMPLITUDE) * factor);
}

static bool is_weighted(PbFlickerMethod method) {
    return method == PB_FLICKER_JEITA || method == PB_FLICKER_VESA;
}

double pb_flicker_hz(const PbFlicker *flicker, PbFlickerMethod method) {
    return is_weighted(method) ? flicker->jeita_hz : flicker->hz;
}

/* A figure before it is put in dB, with its noise. */
typedef struct {
    double size, noise;
} Figure;

static Figure figure_of(const PbFlicker *flicker, PbFlickerMethod method) {
    if (method == PB_FLICKER_FMA)
        return (Figure){flicker->fma_percent, flicker->fma_noise_percent};
    if (is_weighted(method))
        return (Figure){flicker->jeita, flicker->noise * pb_eye_weight(flicker->jeita_hz)};
    return (Figure){flicker->amplitude, flicker->noise};
}

bool pb_flicker_is_at_floor(const PbFlicker *flicker, PbFlickerMethod method) {
    const Figure figure = figure_of(flicker, method);
    return figure.size < FLOOR_DEVIATIONS * figure.noise;
}

double pb_flicker_noise(const PbFlicker *flicker, PbFlickerMethod method) {
    const Figure figure = figure_of(flicker, method);
    return method == PB_FLICKER_FMA
               ? figure.noise
               : 20 / G_LN10 * figure.noise / fmax(figure.size, LEAST_AMPLITUDE);
}

double pb_flicker_value(const PbFlicker *flicker, PbFlickerMethod method) {
    static const double FACTORS[] = {[PB_FLICKER_RMS] = 1 / G_SQRT2,
                                     [PB_FLICKER_PEAK] = 1,
                                     [PB_FLICKER_PEAK_TO_PEAK] = 2,
                                     [PB_FLICKER_JEITA] = 1 / G_SQRT2,
                                     [PB_FLICKER_VESA] = 1};
    const Figure figure = figure_of(flicker, method);
    /* The largest of many lines is an upper bound as it stands. */
    const bool needs_margin = pb_flicker_is_at_floor(flicker, method) && !is_weighted(method);
    const double size = figure.size + (needs_margin ? BOUND_DEVIATIONS * figure.noise : 0);
    return method == PB_FLICKER_FMA ? size : decibels(size, FACTORS[method]);
}

GArray *pb_flicker_spectrum_db(const PbWaveform *waveform, PbDetector detector, double up_to_hz,
                               double *step_hz) {
    g_autoptr(PbWaveform) light = averaged_light(waveform, detector, up_to_hz / 4);
    g_auto(PbLines) segment = first_segment(light);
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
