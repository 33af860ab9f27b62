/* A simulated LCD: the light that it gives for the pixels it is sent. */
#pragma once

#include "common/optics/reading.h"

typedef struct {
    PbPixels pixels;
    double width_mm, height_mm;

    double white_cd_m2, contrast; /* at the centre */
    PbChromaticity colors[4];     /* as measured on red, green, blue and white */
    double gamma;

    double droop;       /* the share of light lost at the very corners */
    double tilt[2];     /* the share gained at the right edge, and at the bottom edge */
    double corner_loss; /* a further share lost towards the bottom left */
    double tint;        /* how far x rises at the right edge */

    /* The share by which light changes for each unit of mean drive (0 to 1) by which a pixel's
     * column differs from the pixel. Rows couple less. */
    double coupling;

    PbLayout inversion;
    double flicker; /* the peak over the mean of a mid-gray sub-pixel, at half the frame rate */

    double rise_ms, fall_ms;    /* from 10 to 90 % between black and white */
    double tail_share, tail_ms; /* the last part of a rise that creeps in, and its time constant */
    double gray_slowness;       /* how many times as long the smallest step between grays takes */

    double angles_deg[2][4]; /* where contrast falls to 10 and to 5: right, left, up, down */

    double vdd_v, current_a; /* on black at 60 Hz */
} PbSimPanel;

/* The mean over time of what a probe sees. */
PbXyz pb_sim_panel_xyz(const PbSimPanel *panel, const PbPattern *pattern, const PbPlace *place);

/* The peak of the polarity flicker there, over the mean. It cancels unless the pattern lights
 * sub-pixels of one polarity. */
double pb_sim_panel_flicker(const PbSimPanel *panel, const PbPattern *pattern,
                            const PbPlace *place);

/* Fills a waveform with the luminance there, from `start_s` after a picture began. */
void pb_sim_panel_record(const PbSimPanel *panel, const PbPattern *pattern, const PbPlace *place,
                         double start_s, PbWaveform *waveform);

/* The current on a pattern, as a share of `current_a`. */
double pb_sim_panel_load(const PbPattern *pattern);
