#include "station/plots/run_plots.h"

#include "station/plots/signal_plots.h"
#include "station/procedures/detector.h"

#include <math.h>

static void add_plot(GPtrArray *plots, PbPlot *plot) {
    if (plot)
        g_ptr_array_add(plots, plot);
}

static bool find_detector(PbEvidence *evidence, PbProcedureId procedure, const PbReading *reading,
                          const char *pattern, PbDetector *detector) {
    PbItem unused = {.verdict = PB_ITEM_NOT_MEASURED};
    PbDetectorScale scale = {.white = NAN};
    evidence->procedure = procedure;
    const bool found = reading->waveform && g_str_equal(reading->what.pattern.name, pattern) &&
                       pb_detector_find(evidence, reading, &unused, &scale);
    *detector = scale.detector;
    return found;
}

static PbPlot *plot_flicker(const PbRun *run, PbEvidence *evidence) {
    const PbItem *const item = pb_run_item(run, "flicker");
    for (guint i = 0; item && i < run->readings->len; i++) {
        const PbReading *const reading = run->readings->pdata[i];
        const bool is_rms = evidence->model->flicker.method == PB_FLICKER_RMS;
        PbDetector detector;
        PbFlicker flicker;
        if (find_detector(evidence, PB_FLICKER, reading, "flicker", &detector) &&
            pb_flicker_analyze(reading->waveform, detector, evidence->model->flicker.hz, &flicker,
                               NULL))
            return pb_plot_flicker(reading->waveform, detector, &flicker,
                                   is_rms ? item->limits.max : NAN);
    }
    return NULL;
}

/* The last record is the one that counted, where a slow panel was given a second. */
static PbPlot *plot_edge(const PbRun *run, PbEvidence *evidence, bool up) {
    const PbItem *const item =
        pb_run_item(run, up ? "response_black_to_white" : "response_white_to_black");
    PbPlot *plot = NULL;
    for (guint i = run->readings->len; item && !plot && i-- > 0;) {
        const PbReading *const reading = run->readings->pdata[i];
        const char *refusal = NULL;
        PbDetector detector;
        if (!find_detector(evidence, PB_RESPONSE, reading, "response", &detector))
            continue;
        const PbResponse *const response = pb_evidence_edges(evidence, reading, detector, &refusal);
        if (response)
            plot = pb_plot_edge(reading->waveform, detector, response, up, item->value);
        else if (up)
            plot = pb_plot_waveform("Response: no edge measured", reading->waveform, detector);
    }
    return plot;
}

GPtrArray *pb_run_plots(const PbRun *run, const PbModel *model) {
    g_autoptr(GStringChunk) strings = g_string_chunk_new(256);
    g_auto(PbEvidence) evidence = {.model = model, .readings = run->readings, .strings = strings};
    GPtrArray *const plots = pb_plots_new();
    add_plot(plots, plot_flicker(run, &evidence));
    add_plot(plots, plot_edge(run, &evidence, true));
    add_plot(plots, plot_edge(run, &evidence, false));
    add_plot(plots, pb_plot_viewing(run->readings));
    return plots;
}

bool pb_unit_report_save(PbStore *store, const GPtrArray *runs, guint index,
                         const PbLetterhead *letterhead, const char *path, GError **error) {
    const PbRun *const run = runs->pdata[index];
    g_autoptr(PbModel) model = pb_store_model(store, run->model_digest, error);
    g_auto(PbHistory) history = {0};
    if (!model || !pb_history_of_run(store, run, &history, error))
        return false;
    g_autoptr(GPtrArray) others = g_ptr_array_new();
    for (guint i = 0; i < runs->len; i++)
        if (i != index)
            g_ptr_array_add(others, runs->pdata[i]);
    g_autoptr(GPtrArray) plots = pb_run_plots(run, model);
    return pb_certificate_save(&(PbCertificate){run, model, others, plots, &history.outcome},
                               letterhead, path, error);
}
