/* The spectral lines of one stretch of a flicker record. */
#pragma once

#include "common/optics/waveform.h"
#include "station/analysis/tones.h"

/* Three, less the rounding of a record's length. */
#define PB_FLICKER_MIN_PERIODS 2.95
/* Backlight PWM lies above. */
#define PB_HIGHEST_FLICKER_HZ 150.0
/* A line is looked for within this share of its nominal frequency. */
#define PB_FLICKER_HZ_TOLERANCE 0.025

/* Frequencies are in cycles per sample unless named _hz. */
typedef struct {
    const float *samples; /* the caller's */
    size_t count;
    double rate_hz;
    PbWindowed *windowed;
    PbAmplitudes spectrum;
    double noise; /* the standard deviation that noise gives the amplitude of any line */
} PbLines;

PbLines pb_lines_of(const PbWaveform *light, size_t from, size_t count);
void pb_lines_clear(PbLines *lines);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PbLines, pb_lines_clear)

/* The eye's response as JEITA weights it. */
double pb_eye_weight(double hz);

/* The strongest line between two frequencies; of no amplitude if none stands out from the noise. */
PbTone pb_lines_strongest(const PbLines *lines, double low_hz, double high_hz);

/* Of the lines within 20 dB of the strongest, the one that the eye weights most. With none in the
 * flicker band, the strongest at a higher frame rate; else 0. */
double pb_lines_most_visible_hz(const PbLines *lines);

/* The line whose amplitude is largest under the eye's weight, with its amplitude so weighted. That
 * is NAN if the stretch is too short to tell. `flicker` is a line that is known already. */
PbTone pb_lines_largest_weighted(const PbLines *lines, const PbTone *flicker);

/* The strongest line above the flicker band that is no harmonic of `flicker`; it may have no
 * amplitude. */
PbTone pb_lines_pwm(const PbLines *lines, const PbTone *flicker);
