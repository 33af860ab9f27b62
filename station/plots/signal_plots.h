/* What the analyses saw, as plots. */
#pragma once

#include "common/optics/spectrum.h"
#include "reports/charts/plot.h"
#include "station/analysis/flicker.h"
#include "station/analysis/response.h"

PbPlot *pb_plot_waveform(const char *title, const PbWaveform *waveform, PbDetector detector);

/* The whole record with each edge's time. */
PbPlot *pb_plot_response(const PbWaveform *waveform, PbDetector detector,
                         const PbResponse *response);

/* The first edge in one direction, in percent of its step, with its thresholds. `time_ms` is the
 * figure for the title. NULL if there is no such edge. */
PbPlot *pb_plot_edge(const PbWaveform *waveform, PbDetector detector, const PbResponse *response,
                     bool up, double time_ms);

/* The rms spectrum with its peak. `limit_db` may be NAN. */
PbPlot *pb_plot_flicker(const PbWaveform *waveform, PbDetector detector, const PbFlicker *flicker,
                        double limit_db);

PbPlot *pb_plot_spectrum(const PbSpectrum *spectrum);

/* Contrast from left to right, and from down to up. NULL if there are no readings at an angle. */
PbPlot *pb_plot_viewing(const GPtrArray *readings);
