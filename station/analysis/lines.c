#include "station/analysis/lines.h"

#include <math.h>

static const double HIGHEST_FRAME_HZ = 500;
static const double DISTINCT = 6;             /* times the noise */
static const double RAYLEIGH_MEDIAN = 1.1774; /* in standard deviations of either part */

static double hz_at(const PbLines *lines, size_t index) {
    return (double)index * lines->spectrum.step * lines->rate_hz;
}

/* From the lowest frequency that the stretch can tell from DC. */
static PbSpan band_hz(const PbLines *lines, double low_hz, double high_hz) {
    const double lowest = (PB_FLICKER_MIN_PERIODS - 0.25) / (double)lines->count;
    return pb_amplitudes_band(&lines->spectrum, fmax(low_hz / lines->rate_hz, lowest),
                              high_hz / lines->rate_hz);
}

static PbTone tone_near(const PbLines *lines, size_t index) {
    return pb_tone_between(lines->windowed, ((double)index - 1) * lines->spectrum.step,
                           ((double)index + 1) * lines->spectrum.step);
}

PbLines pb_lines_of(const PbWaveform *light, size_t from, size_t count) {
    PbWindowed *const windowed = pb_windowed_new(light->samples + from, count);
    PbLines lines = {light->samples + from,         count, light->rate_hz, windowed,
                     pb_amplitudes_of(windowed, 2), 0};
    /* Wide enough for the lines and their skirts to be the lesser part. */
    const double up_to_hz = fmax(4 * PB_HIGHEST_FLICKER_HZ, 100 * light->rate_hz / (double)count);
    lines.noise =
        pb_amplitudes_floor(&lines.spectrum, band_hz(&lines, 0, up_to_hz)) / RAYLEIGH_MEDIAN;
    return lines;
}

void pb_lines_clear(PbLines *lines) {
    pb_windowed_free(lines->windowed);
    pb_amplitudes_clear(&lines->spectrum);
}

/* A component within the tolerance of a frame rate takes
 * the weight of the nominal frequency: between 59.4 and 60 Hz the table alone changes by 7 dB. */
double pb_eye_weight(double hz) {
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

PbTone pb_lines_strongest(const PbLines *lines, double low_hz, double high_hz) {
    const size_t peak = pb_amplitudes_peak(&lines->spectrum, band_hz(lines, low_hz, high_hz));
    return lines->spectrum.amplitudes[peak] > DISTINCT * lines->noise ? tone_near(lines, peak)
                                                                      : (PbTone){0};
}

static double visibility(const PbLines *lines, size_t index) {
    return lines->spectrum.amplitudes[index] * fmax(pb_eye_weight(hz_at(lines, index)), 0.01);
}

double pb_lines_most_visible_hz(const PbLines *lines) {
    const PbAmplitudes *const spectrum = &lines->spectrum;
    const PbSpan band = band_hz(lines, 0, PB_HIGHEST_FLICKER_HZ);
    size_t best = pb_amplitudes_peak(spectrum, band);
    if (spectrum->amplitudes[best] <= DISTINCT * lines->noise) {
        const PbTone frames = pb_lines_strongest(lines, PB_HIGHEST_FLICKER_HZ,
                                                 fmin(HIGHEST_FRAME_HZ, lines->rate_hz / 8.5));
        /* Anything deeper is the backlight's PWM. */
        if (frames.amplitude > 0 && frames.amplitude < 0.03 * frames.mean)
            return frames.frequency * lines->rate_hz;
    }
    if (best == 0)
        return 0;
    const double least = fmax(spectrum->amplitudes[best] / 10, DISTINCT * lines->noise);
    for (size_t i = band.from; i < band.to; i++)
        if (spectrum->amplitudes[i] >= least && pb_amplitudes_is_peak(spectrum, i) &&
            visibility(lines, i) > visibility(lines, best))
            best = i;
    return tone_near(lines, best).frequency * lines->rate_hz;
}

static PbTone weighted(const PbLines *lines, PbTone tone) {
    tone.amplitude *= pb_eye_weight(tone.frequency * lines->rate_hz);
    return tone;
}

PbTone pb_lines_largest_weighted(const PbLines *lines, const PbTone *flicker) {
    const PbAmplitudes *const spectrum = &lines->spectrum;
    const PbSpan band = band_hz(lines, 0, 62);
    if (pb_span_length(band) == 0)
        return (PbTone){NAN, NAN, NAN, NAN};
    PbTone largest = weighted(lines, *flicker);
    for (size_t i = band.from; i < band.to; i++) {
        const double rough_weight = pb_eye_weight(hz_at(lines, i - 1));
        if (!pb_amplitudes_is_peak(spectrum, i) ||
            1.1 * spectrum->amplitudes[i] * rough_weight < largest.amplitude)
            continue;
        const PbTone tone = weighted(lines, tone_near(lines, i));
        largest = tone.amplitude > largest.amplitude ? tone : largest;
    }
    return largest;
}

PbTone pb_lines_pwm(const PbLines *lines, const PbTone *flicker) {
    const double hz = flicker->frequency * lines->rate_hz;
    const PbTone line =
        pb_lines_strongest(lines, fmax(PB_HIGHEST_FLICKER_HZ, 2.5 * hz), lines->rate_hz);
    if (line.amplitude <= 0.01 * flicker->amplitude)
        return (PbTone){0};
    /* PWM may be locked to the frames, but it has no row of harmonics leading up to it. Those of a
     * square wave are odd, so the two before it are looked at. */
    double lead_in = 0;
    for (int back = 1; back <= 2; back++)
        lead_in =
            fmax(lead_in,
                 pb_tone_at(lines->windowed, line.frequency - back * flicker->frequency).amplitude);
    return lead_in > 0.5 * line.amplitude ? (PbTone){0} : line;
}
