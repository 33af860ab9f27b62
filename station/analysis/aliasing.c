#include "station/analysis/aliasing.h"

#include "station/analysis/lines.h"

#include <math.h>

enum { MAX_SAMPLES = 1 << 17, MAX_HARMONIC = 2000 };

/* The largest change from one sample to the next, if it is much of the range, comes again and
 * again, and is far beyond the usual changes; else 0. */
static double find_jump(const PbWaveform *waveform) {
    const PbWaveformSummary range = pb_waveform_summarize(waveform);
    const float *const samples = waveform->samples;
    float jump = 0;
    for (size_t i = 1; i < waveform->count; i++)
        jump = MAX(jump, fabsf(samples[i] - samples[i - 1]));
    size_t jumps = 0;
    size_t small = 0;
    for (size_t i = 1; i < waveform->count; i++) {
        const float change = fabsf(samples[i] - samples[i - 1]);
        jumps += change > 0.7F * jump;
        small += change > 0 && change < 0.12F * jump;
    }
    /* A signal of a few codes has no small changes, and noise has too few of them. */
    const bool stands_out = small > (waveform->count - jumps) * 3 / 5;
    return jump > 0.35 * (range.max - range.min) && jumps >= 3 && stands_out ? jump : 0;
}

/* A jump in each period gives the n-th harmonic at most 2 / (pi n) of its height. */
double pb_alias_amplitude(const PbWaveform *waveform, double hz, double seconds) {
    const PbWaveform start = {waveform->rate_hz, MIN(waveform->count, MAX_SAMPLES),
                              waveform->samples};
    const double jump = find_jump(&start);
    if (jump == 0)
        return 0;
    g_auto(PbLines) lines = pb_lines_of(&start, 0, start.count);
    const double line_hz = pb_lines_strongest(&lines, 0, start.rate_hz).frequency * start.rate_hz;
    const double reach_hz = PB_FLICKER_HZ_TOLERANCE * hz + 2 / seconds;
    for (int harmonic = 1; line_hz > 0 && harmonic <= MAX_HARMONIC; harmonic++)
        if (fabs(fabs(remainder(harmonic * line_hz, start.rate_hz)) - hz) < reach_hz)
            return 2 * jump / (G_PI * harmonic);
    return 0;
}
