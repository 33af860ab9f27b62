/* A detector's signal, evenly sampled. */
#pragma once

#include <glib.h>
#include <stdbool.h>

enum { PB_WAVEFORM_MAX_SAMPLES = 25000000 };

typedef struct {
    double rate_hz;
    size_t count;
    float *samples; /* finite; single precision is finer than any digitiser */
} PbWaveform;

/* Of that many zeros. */
PbWaveform *pb_waveform_new(size_t count, double rate_hz);
void pb_waveform_free(PbWaveform *waveform);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbWaveform, pb_waveform_free)

double pb_waveform_seconds(const PbWaveform *waveform);

typedef struct {
    double mean, min, max;
} PbWaveformSummary;

/* Of at least one sample. */
PbWaveformSummary pb_waveform_summarize(const PbWaveform *waveform);

/* How a detector's output relates to light. Zero-initialised, they are the same. */
typedef struct {
    double dark; /* the output with no light */
    bool invert; /* more light gives a lower output */
} PbDetector;

/* A copy in which no light is zero and more light is more, each sample the mean of `block`
 * samples of the original. Samples that do not fill a last block are left out. */
PbWaveform *pb_waveform_as_light(const PbWaveform *waveform, PbDetector detector, size_t block);

/* A copy for keeping: averaged down to about `rate_hz`, and rounded to a step no coarser than its
 * own noise or a 2000th of its range, whichever is more. Such a record compresses well. */
PbWaveform *pb_waveform_reduce(const PbWaveform *waveform, double rate_hz);
