#include "common/optics/waveform.h"

#include <gsl/gsl_statistics_float.h>
#include <math.h>

PbWaveform *pb_waveform_new(size_t count, double rate_hz) {
    PbWaveform *const waveform = g_new(PbWaveform, 1);
    *waveform = (PbWaveform){rate_hz, count, g_new0(float, MAX(count, 1))};
    return waveform;
}

void pb_waveform_free(PbWaveform *waveform) {
    if (waveform)
        g_free(waveform->samples);
    g_free(waveform);
}

double pb_waveform_seconds(const PbWaveform *waveform) {
    return (double)waveform->count / waveform->rate_hz;
}

PbWaveformSummary pb_waveform_summarize(const PbWaveform *waveform) {
    double sum = 0;
    float min = waveform->samples[0];
    float max = min;
    for (size_t i = 0; i < waveform->count; i++) {
        const float sample = waveform->samples[i];
        sum += sample;
        min = MIN(min, sample);
        max = MAX(max, sample);
    }
    return (PbWaveformSummary){sum / (double)waveform->count, min, max};
}

PbWaveform *pb_waveform_as_light(const PbWaveform *waveform, PbDetector detector, size_t block) {
    PbWaveform *const light =
        pb_waveform_new(waveform->count / block, waveform->rate_hz / (double)block);
    const double sign = detector.invert ? -1 : 1;
    for (size_t i = 0; i < light->count; i++) {
        double sum = 0;
        for (size_t j = 0; j < block; j++)
            sum += waveform->samples[i * block + j];
        light->samples[i] = (float)(sign * (sum / (double)block - detector.dark));
    }
    return light;
}

/* Second differences see little of the signal. For Gaussian noise their median size is 1.65 times
 * its deviation. */
static double estimate_noise(const PbWaveform *waveform) {
    float sizes[255];
    const size_t count = MIN(G_N_ELEMENTS(sizes), waveform->count / 3);
    for (size_t i = 0; i < count; i++) {
        const float *const at = &waveform->samples[i * (waveform->count / count)];
        sizes[i] = fabsf(at[0] - 2 * at[1] + at[2]);
    }
    return count > 0 ? gsl_stats_float_median(sizes, 1, count) / 1.65 : 0;
}

PbWaveform *pb_waveform_reduce(const PbWaveform *waveform, double rate_hz) {
    const double block = fmin(floor(waveform->rate_hz / rate_hz), (double)waveform->count / 500);
    PbWaveform *const small =
        pb_waveform_as_light(waveform, (PbDetector){0}, (size_t)fmax(block, 1));
    const PbWaveformSummary range = pb_waveform_summarize(small);
    const double coarsest = fmax(estimate_noise(small), (range.max - range.min) / 2000);
    const double step = exp2(floor(log2(coarsest)));
    for (size_t i = 0; step > 0 && i < small->count; i++)
        small->samples[i] = (float)(step * rint(small->samples[i] / step));
    return small;
}
