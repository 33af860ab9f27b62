#include "station/analysis/tones.h"

#include <gsl/gsl_fft_real.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

struct PbWindowed {
    size_t count;
    double mean;      /* under the window */
    double *weighted; /* the samples less that mean, times the window */
};

/* Turns by a fixed angle at each step, which spares a sine and a cosine a sample. */
typedef struct {
    double cos, sin, step_cos, step_sin;
} Rotor;

static Rotor rotor_new(double start, double step) {
    return (Rotor){cos(start), sin(start), cos(step), sin(step)};
}

static void rotor_turn(Rotor *rotor) {
    const double turned = rotor->cos * rotor->step_cos - rotor->sin * rotor->step_sin;
    rotor->sin = rotor->sin * rotor->step_cos + rotor->cos * rotor->step_sin;
    rotor->cos = turned;
}

PbWindowed *pb_windowed_new(const float *samples, size_t count) {
    PbWindowed *const windowed = g_new(PbWindowed, 1);
    double *const weighted = g_new(double, count);
    Rotor rotor = rotor_new(G_PI / (double)count, 2 * G_PI / (double)count);
    double sum = 0;
    for (size_t i = 0; i < count; i++, rotor_turn(&rotor)) {
        weighted[i] = (1 - rotor.cos) / (double)count; /* sums to one */
        sum += weighted[i] * samples[i];
    }
    for (size_t i = 0; i < count; i++)
        weighted[i] *= samples[i] - sum;
    *windowed = (PbWindowed){count, sum, weighted};
    return windowed;
}

void pb_windowed_free(PbWindowed *windowed) {
    g_free(windowed->weighted);
    g_free(windowed);
}

/* The mean of cos(2 pi f t) over the record, t counted from its middle. */
static double dirichlet(double frequency, double count) {
    const double divisor = count * sin(G_PI * frequency);
    if (fabs(divisor) < 1e-9)
        return cos(G_PI * frequency * count) / cos(G_PI * frequency);
    return sin(G_PI * frequency * count) / divisor;
}

/* The same under the Hann window. */
static double window_response(double frequency, double count) {
    return dirichlet(frequency, count) +
           (dirichlet(frequency - 1 / count, count) + dirichlet(frequency + 1 / count, count)) / 2;
}

/* With time counted from the middle the window is even, so that the sine is orthogonal to the
 * cosine and to the level, and the normal equations solve by division. */
static PbTone fit_tone(const PbWindowed *windowed, double frequency, double *explained) {
    const double count = (double)windowed->count;
    const double step = 2 * G_PI * frequency;
    const double start = -step * (count - 1) / 2;
    Rotor rotor = rotor_new(start, step);
    double along_cos = 0;
    double along_sin = 0;
    for (size_t i = 0; i < windowed->count; i++, rotor_turn(&rotor)) {
        along_cos += windowed->weighted[i] * rotor.cos;
        along_sin += windowed->weighted[i] * rotor.sin;
    }
    const double mean_cos = window_response(frequency, count);
    const double mean_double_cos = window_response(2 * frequency, count);
    const double a = along_cos / fmax((1 + mean_double_cos) / 2 - mean_cos * mean_cos, 1e-3);
    const double b = along_sin / fmax((1 - mean_double_cos) / 2, 1e-3);
    *explained = a * along_cos + b * along_sin;
    return (PbTone){frequency, hypot(a, b), start - atan2(b, a), windowed->mean - a * mean_cos};
}

PbTone pb_tone_at(const PbWindowed *windowed, double frequency) {
    double explained = 0;
    return fit_tone(windowed, frequency, &explained);
}

static double log_explained(const PbWindowed *windowed, double frequency) {
    double explained = 0;
    fit_tone(windowed, frequency, &explained);
    return log(fmax(explained, 1e-300));
}

/* A Hann peak is close to a Gaussian, so that a parabola through three logarithms finds its top. */
static double climb(const PbWindowed *windowed, double frequency, double reach) {
    const double left = log_explained(windowed, frequency - reach);
    const double middle = log_explained(windowed, frequency);
    const double right = log_explained(windowed, frequency + reach);
    const double curvature = 2 * middle - left - right;
    if (curvature <= 0)
        return frequency + copysign(reach, right - left);
    const double shift = (right - left) / (2 * curvature);
    return frequency + reach * CLAMP(shift, -2, 2);
}

PbTone pb_tone_between(const PbWindowed *windowed, double low, double high) {
    const double bin = 1 / (double)windowed->count;
    const int steps = (int)ceil((high - low) / bin);
    double best = (low + high) / 2;
    double highest = -INFINITY;
    for (int step = 0; steps > 1 && step < steps; step++) {
        const double frequency = low + (high - low) * (step + 0.5) / steps;
        const double height = log_explained(windowed, frequency);
        if (height > highest) {
            highest = height;
            best = frequency;
        }
    }
    best = climb(windowed, best, bin / 2);
    best = climb(windowed, CLAMP(best, low, high), bin / 8);
    return pb_tone_at(windowed, CLAMP(best, low, high));
}

PbAmplitudes pb_amplitudes_of(const PbWindowed *windowed, size_t padding) {
    size_t size = 8;
    while (size < windowed->count * padding)
        size *= 2;
    double *const data = g_new0(double, size);
    for (size_t i = 0; i < windowed->count; i++)
        data[i] = windowed->weighted[i];
    gsl_fft_real_radix2_transform(data, 1, size);
    data[0] = 0;
    for (size_t i = 1; i < size / 2; i++)
        data[i] = 2 * sqrt(data[i] * data[i] + data[size - i] * data[size - i]);
    return (PbAmplitudes){size / 2, 1 / (double)size, data};
}

void pb_amplitudes_clear(PbAmplitudes *spectrum) {
    g_clear_pointer(&spectrum->amplitudes, g_free);
}

PbSpan pb_amplitudes_band(const PbAmplitudes *spectrum, double low, double high) {
    return pb_span_within((PbSpan){1, spectrum->count - 1}, low / spectrum->step,
                          high / spectrum->step + 1);
}

bool pb_amplitudes_is_peak(const PbAmplitudes *spectrum, size_t index) {
    const double *const at = &spectrum->amplitudes[index];
    return at[0] > at[-1] && at[0] >= at[1];
}

size_t pb_amplitudes_peak(const PbAmplitudes *spectrum, PbSpan band) {
    size_t peak = 0;
    for (size_t i = band.from; i < band.to; i++)
        if (spectrum->amplitudes[i] > spectrum->amplitudes[peak] &&
            pb_amplitudes_is_peak(spectrum, i))
            peak = i;
    return peak;
}

double pb_amplitudes_floor(const PbAmplitudes *spectrum, PbSpan band) {
    const size_t count = pb_span_length(band);
    g_autofree double *copy = g_memdup2(spectrum->amplitudes + band.from, count * sizeof(double));
    return count > 0 ? gsl_stats_median(copy, 1, count) : 0;
}
