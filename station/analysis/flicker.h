/* Flicker from a record of a steady pattern. docs/methods.md describes the methods. */
#pragma once

#include "common/optics/waveform.h"
#include "limits/methods.h"

typedef struct {
    double hz;        /* where the component was found */
    double amplitude; /* its peak over the DC level */
    double jeita;     /* the largest weighted peak over DC; NAN if the record is too short */
    double jeita_hz;  /* where that was found */
    double fma_percent;
    double periodic_fma_percent; /* of the mean period; less than the above if it does not repeat */
    /* The standard deviations that noise leaves in `amplitude` and in `fma_percent`. */
    double noise, fma_noise_percent;
    /* A stronger component near the one asked for, as from a wrong frame rate; else 0. */
    double stray_hz;
    /* The strongest component up to 150 Hz, if it is well above the one asked for; else 0. A sound
     * panel with little flicker has one, in the ripple of its frames. */
    double stronger_hz, stronger_amplitude;
    /* The amplitude over the strongest few periods, where that is well above `amplitude`; else 0.
     */
    double burst;
    double pwm_hz; /* of a stronger component above 150 Hz, which counts in no figure; else 0 */
    double alias;  /* how much of `amplitude` can be an alias of something faster */
    bool fma_is_blurred; /* averaging PWM out has rounded the corners of the flicker too */
    bool clipped; /* one side is flat as if cut off, though it could be the light's own shape */
} PbFlicker;

/* Measures the component within 2.5 % of `hz`, or for 0 the most visible one up to 150 Hz. Fails
 * with PB_ERROR_SIGNAL on a record that is too short, too slowly sampled, clipped,
 * AC-coupled or without light. */
bool pb_flicker_analyze(const PbWaveform *waveform, PbDetector detector, double hz,
                        PbFlicker *flicker, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* What a meter's FMA reading comes to, if the flicker is a sine at `hz`. */
PbFlicker pb_flicker_from_fma(double fma_percent, double hz);

/* In dB, or in percent for PB_FLICKER_FMA. At the noise floor it is an upper bound. */
double pb_flicker_value(const PbFlicker *flicker, PbFlickerMethod method);
bool pb_flicker_is_at_floor(const PbFlicker *flicker, PbFlickerMethod method);

/* The standard deviation that noise leaves in that value, in its unit. */
double pb_flicker_noise(const PbFlicker *flicker, PbFlickerMethod method);

/* The frequency that the value belongs to. */
double pb_flicker_hz(const PbFlicker *flicker, PbFlickerMethod method);

/* The rms spectrum over DC in dB, from 0 Hz in steps of *step_hz, as an array of double. For a
 * record that pb_flicker_analyze() accepted. */
GArray *pb_flicker_spectrum_db(const PbWaveform *waveform, PbDetector detector, double up_to_hz,
                               double *step_hz);
