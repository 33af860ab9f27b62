/* Flicker from a record of a steady pattern. docs/methods.md describes the methods. */
#pragma once

#include "common/optics/waveform.h"
#include "limits/methods.h"

typedef struct {
    double hz;        /* where the component was found */
    double amplitude; /* its peak over the DC level */
    double jeita;     /* the largest weighted peak over DC; NAN if the record is too short */
    double fma_percent;
    /* A stronger component near the one asked for, as from a wrong frame rate; else 0. */
    double stray_hz;
    bool clipped; /* many samples sit at one end of the range, or all are equal */
} PbFlicker;

/* Measures the component within 2.5 % of `hz`, or for 0 the most visible one up to 150 Hz. Fails
 * with PB_ERROR_SIGNAL on a record that is too short, too slowly sampled or without light. */
bool pb_flicker_analyze(const PbWaveform *waveform, PbDetector detector, double hz,
                        PbFlicker *flicker, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* What a meter's FMA reading comes to, if the flicker is a sine at `hz`. */
PbFlicker pb_flicker_from_fma(double fma_percent, double hz);

/* In dB, or in percent for PB_FLICKER_FMA. */
double pb_flicker_value(const PbFlicker *flicker, PbFlickerMethod method);

/* The rms spectrum over DC in dB, from 0 Hz in steps of *step_hz, as an array of double. For a
 * record that pb_flicker_analyze() accepted. */
GArray *pb_flicker_spectrum_db(const PbWaveform *waveform, PbDetector detector, double up_to_hz,
                               double *step_hz);
