/* Finding and measuring periodic components. */
#pragma once

#include "station/analysis/signal.h"

/* A sinusoid: amplitude * cos(2 pi frequency * index + phase), on a level of `mean`. */
typedef struct {
    double frequency; /* cycles per sample */
    double amplitude, phase, mean;
} PbTone;

/* Samples under a Hann window, ready to be searched for tones. */
typedef struct PbWindowed PbWindowed;

/* Of at least 8 samples, which are copied. */
PbWindowed *pb_windowed_new(const float *samples, size_t count);
void pb_windowed_free(PbWindowed *windowed);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbWindowed, pb_windowed_free)

/* The weighted least-squares fit of a level and a sinusoid. Unlike a Fourier bin it needs no whole
 * number of periods. */
PbTone pb_tone_at(const PbWindowed *windowed, double frequency);

/* The best such fit between two frequencies, which are a few bins apart at most. */
PbTone pb_tone_between(const PbWindowed *windowed, double low, double high);

/* The amplitude spectrum, padded for a finer grid. */
typedef struct {
    size_t count;
    double step; /* cycles per sample from one amplitude to the next */
    double *amplitudes;
} PbAmplitudes;

PbAmplitudes pb_amplitudes_of(const PbWindowed *windowed, size_t padding);
void pb_amplitudes_clear(PbAmplitudes *spectrum);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PbAmplitudes, pb_amplitudes_clear)

/* The indices between two frequencies that have a neighbour on both sides. */
PbSpan pb_amplitudes_band(const PbAmplitudes *spectrum, double low, double high);
bool pb_amplitudes_is_peak(const PbAmplitudes *spectrum, size_t index);

/* The index of the highest local maximum in a band, or 0 if there is none. */
size_t pb_amplitudes_peak(const PbAmplitudes *spectrum, PbSpan band);

/* The median amplitude in a band: the noise between the lines. 0 for an empty band. */
double pb_amplitudes_floor(const PbAmplitudes *spectrum, PbSpan band);
