#include "tests/support/signals.h"

#include <gsl/gsl_randist.h>
#include <math.h>

/* How far an edge has got after `elapsed` times its 10 to 90 % time. */
static double progress(EdgeShape shape, double elapsed) {
    if (elapsed <= 0)
        return 0;
    if (shape == EXPONENTIAL)
        return 1 - pow(9, -elapsed);
    if (shape == LOGISTIC)
        return 1 / (1 + pow(81, 1.75 - elapsed));
    return fmin(0.8 * elapsed, 1);
}

PbWaveform *make_edges(Edges edges, double seconds, double rate_hz) {
    PbWaveform *waveform = pb_waveform_new((size_t)(seconds * rate_hz), rate_hz);
    for (size_t i = 0; i < waveform->count; i++) {
        double since_first_s = (double)i / rate_hz - edges.first_s;
        double number = fmax(floor(since_first_s / edges.hold_s), 0);
        bool up = (fmod(number, 2) == 0) != edges.starts_bright;
        double part = progress(edges.shape, 1000 * (since_first_s - number * edges.hold_s) /
                                                (up ? edges.up_ms : edges.down_ms));
        waveform->samples[i] = (float)(0.02 + 0.98 * (up ? part : 1 - part));
    }
    return waveform;
}

PbWaveform *make_flicker(double amplitude, double hz, double phase, double seconds,
                         double rate_hz) {
    PbWaveform *waveform = pb_waveform_new((size_t)(seconds * rate_hz), rate_hz);
    for (size_t i = 0; i < waveform->count; i++)
        waveform->samples[i] =
            (float)(1 + amplitude * sin(2 * G_PI * hz * (double)i / rate_hz + phase));
    return waveform;
}

void spoil(PbWaveform *waveform, Spoilage spoilage, gsl_rng *random) {
    double start = gsl_rng_uniform(random);
    for (size_t i = 0; i < waveform->count; i++) {
        double cycle = fmod(start + spoilage.pwm_hz * (double)i / waveform->rate_hz, 1);
        double dip =
            spoilage.pwm_duty > 0 ? cycle >= spoilage.pwm_duty : (1 + sin(2 * G_PI * cycle)) / 2;
        double value = waveform->samples[i] * (1 - spoilage.pwm_depth * dip) + spoilage.dark +
                       gsl_ran_gaussian_ziggurat(random, spoilage.noise);
        waveform->samples[i] =
            (float)(spoilage.code > 0 ? spoilage.code * rint(value / spoilage.code) : value);
    }
}

gsl_rng *seeded(unsigned long seed) {
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    gsl_rng_set(random, seed);
    return random;
}

double draw_between(gsl_rng *random, double low, double high) {
    return low * pow(high / low, gsl_rng_uniform(random));
}

int trial_count(int usual) {
    const char *factor = g_getenv("PANELBENCH_TRIALS");
    return usual * (factor ? (int)g_ascii_strtoll(factor, NULL, 10) : 1);
}
