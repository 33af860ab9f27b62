#include "station/plots/signal_plots.h"

#include "common/text/number.h"
#include "station/analysis/viewing.h"

#include <math.h>

enum { MAX_COLUMNS = 700 };

/* A sample s at time t is drawn at 1000 (t - origin_s), gain (s - zero). */
typedef struct {
    double origin_s, zero, gain;
} Scale;

/* A long stretch is drawn as the extremes of each column, so that no spike is lost. */
static void add_samples(GArray *series, const PbWaveform *waveform, double from_s, double to_s,
                        Scale scale) {
    const PbSpan span = pb_span_within((PbSpan){0, waveform->count}, from_s * waveform->rate_hz,
                                       to_s * waveform->rate_hz + 1);
    const size_t block = pb_span_length(span) / MAX_COLUMNS + 1;
    for (size_t at = span.from; at < span.to; at += block) {
        const PbWaveformSummary range = pb_waveform_summarize(
            &(PbWaveform){1, MIN(block, span.to - at), waveform->samples + at});
        const double middle = (double)at + (double)(block - 1) / 2;
        const double ms = 1000 * (middle / waveform->rate_hz - scale.origin_s);
        pb_plot_point(series, ms, scale.gain * (range.min - scale.zero));
        if (block > 1)
            pb_plot_point(series, ms, scale.gain * (range.max - scale.zero));
    }
}

static PbPlot *plot_record(const char *title, const PbWaveform *waveform, PbDetector detector,
                           PbInk ink) {
    const double seconds = pb_waveform_seconds(waveform);
    PbPlot *const plot = pb_plot_new(title, "time, ms", "signal");
    plot->x = (PbRange){0, 1000 * seconds};
    add_samples(pb_plot_series(plot, PB_PLOT_THIN_LINE, ink), waveform, 0, seconds,
                (Scale){0, detector.dark, detector.invert ? -1 : 1});
    return plot;
}

PbPlot *pb_plot_waveform(const char *title, const PbWaveform *waveform, PbDetector detector) {
    return plot_record(title, waveform, detector, PB_INK_BLUE);
}

static double level_of(const PbEdge *edge, double part) {
    return edge->from + part * (edge->to - edge->from);
}

PbPlot *pb_plot_response(const PbWaveform *waveform, PbDetector detector,
                         const PbResponse *response) {
    PbPlot *const plot =
        plot_record("The record (gray), and as measured (blue)", waveform, detector, PB_INK_PALE);
    add_samples(pb_plot_series(plot, PB_PLOT_THIN_LINE, PB_INK_BLUE), response->cleaned, 0,
                pb_waveform_seconds(waveform), (Scale){0, 0, 1});
    GArray *const crossings = pb_plot_series(plot, PB_PLOT_DOTS, PB_INK_RED);
    const PbEdge *const edges = &g_array_index(response->edges, PbEdge, 0);
    for (guint i = 0; i < MIN(response->edges->len, 200); i++) {
        g_autofree char *text = g_strdup_printf("%s ms", pb_fixed(edges[i].time_ms, 2).text);
        pb_plot_point(crossings, 1000 * edges[i].start_s, level_of(&edges[i], 0.1));
        pb_plot_point(crossings, 1000 * edges[i].end_s, level_of(&edges[i], 0.9));
        pb_plot_label(plot, (PbPoint){1000 * edges[i].end_s, level_of(&edges[i], 0.6)},
                      PB_INK_BLACK, text);
    }
    pb_plot_level(plot, level_of(edges, 0.1), PB_INK_RED, "10 %");
    pb_plot_level(plot, level_of(edges, 0.9), PB_INK_RED, "90 %");
    return plot;
}

PbPlot *pb_plot_edge(const PbWaveform *waveform, PbDetector detector, const PbResponse *response,
                     bool up, double time_ms) {
    const PbEdge *edge = NULL;
    for (guint i = 0; !edge && i < response->edges->len; i++)
        if (g_array_index(response->edges, PbEdge, i).up == up)
            edge = &g_array_index(response->edges, PbEdge, i);
    if (!edge)
        return NULL;
    g_autofree char *title = g_strdup_printf("%s: %s ms", up ? "Dark to bright" : "Bright to dark",
                                             pb_fixed(time_ms, 2).text);
    PbPlot *const plot = pb_plot_new(title, "time, ms", "% of the step");
    const double seconds = edge->time_ms / 1000;
    const double from_s = edge->start_s - seconds;
    const double to_s = edge->end_s + 2 * seconds;
    const double low = fmin(edge->from, edge->to);
    const double gain = 100 / fabs(edge->to - edge->from);
    const double sign = detector.invert ? -1 : 1;
    plot->x = (PbRange){-edge->time_ms, 3 * edge->time_ms};
    add_samples(pb_plot_series(plot, PB_PLOT_THIN_LINE, PB_INK_PALE), waveform, from_s, to_s,
                (Scale){edge->start_s, detector.dark + sign * low, sign * gain});
    add_samples(pb_plot_series(plot, PB_PLOT_LINE, PB_INK_BLUE), response->cleaned, from_s, to_s,
                (Scale){edge->start_s, low, gain});
    pb_plot_level(plot, 10, PB_INK_RED, "10 %");
    pb_plot_level(plot, 90, PB_INK_RED, "90 %");
    pb_plot_upright(plot, 0, PB_INK_GRAY, NULL);
    pb_plot_upright(plot, edge->time_ms, PB_INK_GRAY, NULL);
    return plot;
}

PbPlot *pb_plot_flicker(const PbWaveform *waveform, PbDetector detector, const PbFlicker *flicker,
                        double limit_db) {
    const double peak_db = pb_flicker_value(flicker, PB_FLICKER_RMS);
    PbPlot *const plot = pb_plot_new("Flicker spectrum", "frequency, Hz", "rms over DC, dB");
    plot->x = (PbRange){0, fmax(130, 2.2 * flicker->hz)};
    plot->y = (PbRange){fmin(-90, peak_db - 20), 0};
    double step_hz = 0;
    g_autoptr(GArray) levels_db = pb_flicker_spectrum_db(waveform, detector, plot->x.max, &step_hz);
    GArray *const line = pb_plot_series(plot, PB_PLOT_THIN_LINE, PB_INK_BLUE);
    for (guint i = 0; i < levels_db->len; i++)
        pb_plot_point(line, i * step_hz, g_array_index(levels_db, double, i));
    g_autofree char *text =
        g_strdup_printf("%s dB, %s Hz", pb_fixed(peak_db, 1).text, pb_fixed(flicker->hz, 1).text);
    pb_plot_point(pb_plot_series(plot, PB_PLOT_DOTS, PB_INK_BLACK), flicker->hz, peak_db);
    pb_plot_label(plot, (PbPoint){flicker->hz, peak_db}, PB_INK_BLACK, text);
    pb_plot_level(plot, limit_db, PB_INK_RED, "limit");
    return plot;
}

PbPlot *pb_plot_spectrum(const PbSpectrum *spectrum) {
    PbPlot *const plot = pb_plot_new("Spectral radiance", "wavelength, nm", "W/(sr m2 nm)");
    GArray *const line = pb_plot_series(plot, PB_PLOT_LINE, PB_INK_BLUE);
    size_t peak = 0;
    for (size_t i = 0; i < spectrum->count; i++) {
        pb_plot_point(line, spectrum->wavelengths_nm[i], spectrum->radiances[i]);
        peak = spectrum->radiances[i] > spectrum->radiances[peak] ? i : peak;
    }
    const PbPoint top = {spectrum->wavelengths_nm[peak], spectrum->radiances[peak]};
    g_autofree char *text = g_strdup_printf("peak at %s nm", pb_short(top.x).text);
    pb_plot_point(pb_plot_series(plot, PB_PLOT_DOTS, PB_INK_BLACK), top.x, top.y);
    pb_plot_label(plot, top, PB_INK_BLACK, text);
    return plot;
}

PbPlot *pb_plot_viewing(const GPtrArray *readings) {
    g_autoptr(PbPlot) plot =
        pb_plot_new("Contrast: across (solid), upward (dashed)",
                    "theta, degrees; left and down negative", "log10 of contrast");
    plot->x = (PbRange){-90, 90};
    bool has_angles = false;
    for (PbDirection direction = PB_RIGHT; direction < PB_DIRECTION_COUNT; direction++) {
        g_autoptr(GArray) points = pb_viewing_points(readings, direction);
        const bool is_across = direction == PB_RIGHT || direction == PB_LEFT;
        const double sign = direction == PB_LEFT || direction == PB_DOWN ? -1 : 1;
        GArray *const line = pb_plot_series(plot, is_across ? PB_PLOT_LINE : PB_PLOT_DASHES,
                                            is_across ? PB_INK_BLUE : PB_INK_BLACK);
        for (guint i = 0; i < points->len; i++)
            pb_plot_point(line, sign * g_array_index(points, PbViewPoint, i).theta_deg,
                          log10(g_array_index(points, PbViewPoint, i).contrast));
        has_angles |= points->len > 1;
    }
    pb_plot_level(plot, 1, PB_INK_RED, "10");
    pb_plot_level(plot, log10(5), PB_INK_RED, "5");
    return has_angles ? g_steal_pointer(&plot) : NULL;
}
