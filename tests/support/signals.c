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

static double shape_at(FlickerShape shape, double phase) {
    const double values[] = {[SINE] = sin(2 * G_PI * phase),
                             [SQUARE] = phase < 0.5 ? 1 : -1,
                             [SAWTOOTH] = 2 * phase - 1,
                             [TRIANGLE] = 4 * fabs(phase - 0.5) - 1,
                             [DIP] = 1 - 2 * exp(-pow((phase - 0.5) / 0.06, 2))};
    return values[shape];
}

PbWaveform *make_shaped_flicker(FlickerShape shape, double amplitude, double hz, double seconds,
                                double rate_hz) {
    PbWaveform *waveform = pb_waveform_new((size_t)(seconds * rate_hz), rate_hz);
    for (size_t i = 0; i < waveform->count; i++)
        waveform->samples[i] =
            (float)(1 + amplitude * shape_at(shape, fmod(0.13 + hz * (double)i / rate_hz, 1)));
    return waveform;
}

static const double FRAME_MS = 1000.0 / 60;

/* The two parts of a liquid crystal's state, each from 0 to 1. */
typedef struct {
    double fast, slow;
} Crystal;

static double advance(Crystal *crystal, const HardEdges *edges, double target, double ms) {
    crystal->fast = target + (crystal->fast - target) * pow(9, -ms / edges->ms);
    if (edges->tail_share > 0)
        crystal->slow = target + (crystal->slow - target) * exp(-ms / edges->tail_ms);
    return crystal->fast + edges->tail_share * (crystal->slow - crystal->fast);
}

PbWaveform *make_hard_edges(HardEdges edges, gsl_rng *random) {
    const double hold_ms = edges.hold_ms > 0 ? edges.hold_ms : 100;
    const double sample_ms = 0.02;
    const long count = lround(5 * hold_ms / sample_ms);
    const double flicker = edges.flicker_hz > 0 ? G_SQRT2 * pow(10, edges.flicker_db / 20) : 0;
    const double phase = 7 * gsl_rng_uniform(random);
    PbWaveform *waveform = pb_waveform_new((size_t)count, 1000 / sample_ms);
    Crystal crystal = {0.5, 0.5};
    /* The pattern has been running before the record starts. */
    for (long i = -count / 2; i < count; i++) {
        double ms = (double)i * sample_ms + edges.shift_ms + 10.5 * hold_ms;
        double since_ms = fmod(ms, hold_ms);
        bool is_bright = fmod(ms, 2 * hold_ms) > hold_ms;
        double target = is_bright;
        target += since_ms > hold_ms - FRAME_MS ? edges.foot * (1 - 2 * target) : 0;
        target += since_ms < FRAME_MS && is_bright ? edges.overshoot : 0;
        double light = edges.low + (1 - edges.low) * advance(&crystal, &edges, target, sample_ms);
        light *= 1 + flicker * sin(2 * G_PI * edges.flicker_hz * ms / 1000 + phase);
        if (i >= 0)
            waveform->samples[i] =
                (float)(edges.clipped_at > 0 ? fmin(light, edges.clipped_at) : light);
    }
    spoil(waveform, (Spoilage){edges.pwm_hz, edges.pwm_hz > 0, edges.pwm_duty, 0.001}, random);
    return waveform;
}

double hard_edge_ms(HardEdges edges, bool up) {
    const double step_ms = edges.ms / 1000;
    Crystal crystal = {edges.foot, edges.foot};
    int steps = 0;
    for (double part = 0; part<0.9; steps += part> 0.1)
        part = advance(&crystal, &edges, up ? 1 + edges.overshoot : 1, step_ms);
    return steps * step_ms;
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
