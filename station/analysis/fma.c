#include "station/analysis/fma.h"

#include <math.h>

/* No liquid crystal makes a shorter single pulse, and interference does. */
static const double SHORTEST_PULSE_S = 0.0005;

static bool has_line(const PbLines *lines, const PbTone *strongest, double multiple) {
    const double frequency = multiple * strongest->frequency;
    return frequency < 0.45 && frequency * (double)lines->count > 2 &&
           fabs(frequency - strongest->frequency) * (double)lines->count > 2.5 &&
           pb_tone_at(lines->windowed, frequency).amplitude >
               fmax(0.01 * strongest->amplitude, 4.5 * lines->noise);
}

/* How many periods of the strongest line the light takes to repeat. */
static int periods_in_cycle(const PbLines *lines, const PbTone *strongest) {
    for (int periods = 4; periods > 1; periods--)
        if (has_line(lines, strongest, 1.0 / periods))
            return periods;
    return 1;
}

static bool has_harmonics(const PbLines *lines, const PbTone *strongest) {
    for (int harmonic = 2; harmonic <= 4; harmonic++)
        if (has_line(lines, strongest, harmonic))
            return true;
    return false;
}

/* The samples as means over one period of the PWM, and without the ends where that does not fit.
 * The mean flattens the strongest line by a known amount, which is given back. */
static PbWaveform *without_pwm(const PbLines *lines, const PbTone *strongest, double width) {
    g_autofree float *smooth = pb_signal_smooth(lines->samples, lines->count, width);
    const double half_turn = G_PI * (width - 1) * strongest->frequency;
    const double lost = half_turn > 0 ? 1 - sin(half_turn) / half_turn : 0;
    const size_t margin = MIN((size_t)(width / 2), lines->count / 4);
    PbWaveform *const light = pb_waveform_new(lines->count - 2 * margin, lines->rate_hz);
    for (size_t i = 0; i < light->count; i++) {
        const double angle =
            2 * G_PI * strongest->frequency * (double)(i + margin) + strongest->phase;
        light->samples[i] =
            smooth[i + margin] + (lost > 0 ? (float)(lost * strongest->amplitude * cos(angle)) : 0);
    }
    return light;
}

/* The extremes that the record itself surely reaches, whether it repeats or not. */
static PbSwing sure_swing(const PbWaveform *light, double sample_noise) {
    PbSwing swing = {.min = INFINITY, .max = -INFINITY};
    const size_t least = (size_t)ceil(SHORTEST_PULSE_S * light->rate_hz);
    for (size_t width = least; width == least || width < light->count / 16; width *= 3) {
        g_autofree float *smooth = pb_signal_smooth(light->samples, light->count, (double)width);
        const PbWaveformSummary range =
            pb_waveform_summarize(&(PbWaveform){1, light->count, smooth});
        const double margin = 4 * sample_noise / sqrt((double)width);
        swing.min = fmin(swing.min, range.min + margin);
        swing.max = fmax(swing.max, range.max - margin);
    }
    return swing;
}

/* The standard deviation of noise from the median size of second differences over `lag` samples,
 * which is 1.65 times as much. */
static double noise_at_lag(const PbWaveform *light, size_t lag) {
    if (lag == 0 || 2 * lag >= light->count)
        return INFINITY;
    const size_t count = light->count - 2 * lag;
    const float *const samples = light->samples;
    g_autofree float *sizes = g_new(float, count);
    for (size_t i = 0; i < count; i++)
        sizes[i] = fabsf(samples[i] - 2 * samples[i + lag] + samples[i + 2 * lag]);
    return pb_signal_median(sizes, (PbSpan){0, count}) / 1.65;
}

/* Noise is what neither repeats nor lasts. The spectrum's floor has the skirts of harmonics in it,
 * but is all there is once PWM has been averaged out. Under a Hann window, white noise gives an
 * amplitude 3 / count times its own variance. */
static double noise_of_samples(const PbLines *lines, const PbWaveform *light, double period,
                               bool is_smoothed) {
    const double by_spectrum = lines->noise * sqrt((double)lines->count / 3);
    const double by_lags =
        fmin(noise_at_lag(light, (size_t)lround(period)),
             noise_at_lag(light, (size_t)ceil(SHORTEST_PULSE_S * light->rate_hz)));
    return is_smoothed || !isfinite(by_lags) ? by_spectrum : fmax(by_lags, by_spectrum / 50);
}

static double percent_of(PbSwing swing) {
    return 200 * fmax(swing.max - swing.min, 0) / (swing.max + fmax(swing.min, 0));
}

PbFma pb_fma_of(const PbLines *lines, const PbTone *strongest, const PbTone *pwm) {
    const double width = pwm->amplitude > 0 ? 1 / pwm->frequency : 1;
    g_autoptr(PbWaveform) light = without_pwm(lines, strongest, width);
    const int periods = periods_in_cycle(lines, strongest);
    const double sample_noise =
        noise_of_samples(lines, light, periods / strongest->frequency, width > 1);
    const bool is_sine = periods == 1 && !has_harmonics(lines, strongest);
    g_autofree PbProfile *profile =
        pb_profile_new(light, strongest->frequency / periods, sample_noise);
    const PbSwing swing = is_sine
                              ? (PbSwing){strongest->mean - strongest->amplitude,
                                          strongest->mean + strongest->amplitude, 2 * lines->noise}
                              : pb_profile_swing(profile);
    /* A flank of the PWM falls between two samples, which leaves a little of it in the mean. */
    PbSwing single = sure_swing(light, sample_noise);
    single.min += 2 * pwm->amplitude / width;
    single.max -= 2 * pwm->amplitude / width;
    const double periodic = percent_of(swing);
    return (PbFma){
        .percent = percent_of(single) > 1.02 * periodic ? percent_of(single) : periodic,
        .periodic_percent = periodic,
        .noise_percent = 100 * swing.noise / strongest->mean,
        .is_blurred = !is_sine && width * strongest->frequency > 0.02 && width > 1,
        .goes_negative = swing.min < -0.04 * swing.max - 3 * swing.noise,
        .clipping = is_sine || periods > 1 ? PB_NOT_CLIPPED : pb_profile_clipping(profile, swing),
    };
}
