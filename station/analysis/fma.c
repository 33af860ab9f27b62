#include "station/analysis/fma.h"

#include <math.h>

enum { MAX_BINS = 48, MIN_BINS = 12 };

static bool is_a_sine(const PbFmaInput *input) {
    const double least = fmax(0.01 * input->flicker.amplitude, 4 * input->noise_floor);
    for (int harmonic = 2; harmonic <= 4; harmonic++) {
        const double frequency = harmonic * input->flicker.frequency;
        if (frequency < 0.45 && pb_tone_at(input->windowed, frequency).amplitude > least)
            return false;
    }
    return true;
}

/* What is left of a sinusoid after averaging over that share of its period. */
static double gain_of_average(double periods) {
    return periods > 0 ? sin(G_PI * periods) / (G_PI * periods) : 1;
}

/* Fewer bins hold more samples each, until their noise is small beside the flicker. */
static size_t bin_count(const PbFmaInput *input) {
    const double by_noise =
        pow(0.02 * input->flicker.amplitude / fmax(input->noise_floor, 1e-30), 2);
    const double bins = fmin(CLAMP(by_noise, MIN_BINS, MAX_BINS), 1 / input->flicker.frequency);
    return (size_t)bins;
}

double pb_fma_percent(const PbFmaInput *input) {
    const PbTone *const flicker = &input->flicker;
    if (is_a_sine(input))
        return 200 * flicker->amplitude / flicker->mean;

    const double width = input->pwm_frequency > 0 ? 1 / input->pwm_frequency : 1;
    g_autofree float *smooth = pb_signal_smooth(input->samples, input->count, width);
    const size_t bins = bin_count(input);
    /* The two averages flatten the fundamental by a known amount, which is given back. */
    const double lost =
        1 - gain_of_average((width - 1) * flicker->frequency) * gain_of_average(1 / (double)bins);
    double sums[MAX_BINS] = {0};
    size_t counts[MAX_BINS] = {0};
    const size_t margin = (size_t)(width / 2);
    for (size_t i = margin; i + margin < input->count; i++) {
        const double cycles = (double)i * flicker->frequency + flicker->phase / (2 * G_PI);
        const double centred = cycles + 0.5 / (double)bins;
        const size_t bin = (size_t)((centred - floor(centred)) * (double)bins) % bins;
        sums[bin] += smooth[i] + lost * flicker->amplitude * cos(2 * G_PI * cycles);
        counts[bin]++;
    }
    double min = INFINITY;
    double max = -INFINITY;
    for (size_t bin = 0; bin < bins; bin++) {
        if (counts[bin] > 0) {
            min = fmin(min, sums[bin] / (double)counts[bin]);
            max = fmax(max, sums[bin] / (double)counts[bin]);
        }
    }
    return 200 * (max - min) / (max + fmax(min, 0));
}
