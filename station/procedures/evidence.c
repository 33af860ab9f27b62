#include "station/procedures/evidence.h"

#include "station/procedures/needs.h"

#include <math.h>

typedef struct {
    PbResponse *response;
    GError *refusal;
} Analysis;

static void free_analysis(void *data) {
    Analysis *const analysis = data;
    g_clear_pointer(&analysis->response, pb_response_free);
    g_clear_error(&analysis->refusal);
    g_free(analysis);
}

void pb_evidence_clear(PbEvidence *evidence) {
    g_clear_pointer(&evidence->analyses, g_hash_table_unref);
}

G_GNUC_PRINTF(2, 0)
static const char *keep(PbEvidence *evidence, const char *format, va_list arguments) {
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    return g_string_chunk_insert_const(evidence->strings, text);
}

const char *pb_evidence_text(PbEvidence *evidence, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *const text = keep(evidence, format, arguments);
    va_end(arguments);
    return text;
}

void pb_evidence_lacks(PbEvidence *evidence, PbItem *item, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (!item->remark)
        item->remark = keep(evidence, format, arguments);
    va_end(arguments);
}

void pb_evidence_refuses(PbEvidence *evidence, PbItem *item, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (item->verdict != PB_ITEM_ERROR)
        item->remark = keep(evidence, format, arguments);
    item->verdict = PB_ITEM_ERROR;
    va_end(arguments);
}

static const PbReading *find(const PbEvidence *evidence, PbAcquisition what) {
    what.wanted_by = PB_ONLY(evidence->procedure);
    const PbReading *const reading = pb_readings_find(evidence->readings, &what);
    /* With two meters, one's reading does not stand in for the other's. */
    return reading && reading->role && !(reading->what.wanted_by & what.wanted_by) ? NULL : reading;
}

const PbReading *pb_evidence_peek(const PbEvidence *evidence, PbAcquisition what) {
    const PbReading *const reading = find(evidence, what);
    return reading && reading->state == PB_READING_TAKEN ? reading : NULL;
}

const PbReading *pb_evidence_need(PbEvidence *evidence, PbAcquisition what, PbItem *item) {
    const PbReading *const reading = find(evidence, what);
    if (reading && reading->state == PB_READING_TAKEN)
        return reading;
    g_autofree char *description = pb_acquisition_describe(&what);
    if (!reading)
        pb_evidence_lacks(evidence, item, "there is no %s%s.",
                          what.kind == PB_READ_LIGHT ? "reading of " : "", description);
    else if (reading->state == PB_READING_SKIPPED)
        pb_evidence_lacks(evidence, item, "%s", reading->remark);
    else
        pb_evidence_refuses(evidence, item, "%s", reading->remark);
    return NULL;
}

static bool has_figure(PbEvidence *evidence, const PbReading *reading, PbItem *item, double figure,
                       const char *name) {
    if (!isnan(figure))
        return true;
    g_autofree char *description = pb_acquisition_describe(&reading->what);
    if (reading->role)
        pb_evidence_refuses(evidence, item, "the meter gave no usable %s for %s. Check it.", name,
                            description);
    else
        pb_evidence_lacks(evidence, item, "%s has no %s.", description, name);
    return false;
}

bool pb_evidence_luminance(PbEvidence *evidence, PbAcquisition what, PbItem *item, double *cd_m2) {
    const PbReading *const reading = pb_evidence_need(evidence, what, item);
    *cd_m2 = reading ? reading->light.luminance_cd_m2 : NAN;
    return reading && has_figure(evidence, reading, item, *cd_m2, "Lv");
}

bool pb_evidence_xy(PbEvidence *evidence, PbAcquisition what, PbItem *item, PbChromaticity *xy) {
    const PbReading *const reading = pb_evidence_need(evidence, what, item);
    *xy = reading ? reading->light.xy : (PbChromaticity){NAN, NAN};
    return reading && has_figure(evidence, reading, item, xy->x + xy->y, "x and y");
}

bool pb_evidence_white_points(PbEvidence *evidence, const PbItemSpec *spec, PbItem *item,
                              double *cd_m2) {
    const PbPattern white = pb_model_gray(evidence->model, 255);
    bool complete = true;
    for (size_t i = 0; i < spec->point_count; i++)
        complete &=
            pb_evidence_luminance(evidence, pb_light_of(white, spec->points[i]), item, &cd_m2[i]);
    return complete;
}

double pb_evidence_mean_luminance(PbEvidence *evidence, const PbItemSpec *spec, int level,
                                  PbItem *item) {
    const PbPattern gray = pb_model_gray(evidence->model, level);
    double sum = 0;
    for (size_t i = 0; i < spec->point_count; i++) {
        double cd_m2 = NAN;
        pb_evidence_luminance(evidence, pb_light_of(gray, spec->points[i]), item, &cd_m2);
        sum += cd_m2;
    }
    return sum / (double)spec->point_count;
}

const PbResponse *pb_evidence_edges(PbEvidence *evidence, const PbReading *reading,
                                    PbDetector detector, const char **refusal) {
    if (!evidence->analyses)
        evidence->analyses = g_hash_table_new_full(NULL, NULL, NULL, free_analysis);
    Analysis *analysis = g_hash_table_lookup(evidence->analyses, reading->waveform);
    if (!analysis) {
        analysis = g_new0(Analysis, 1);
        analysis->response = pb_response_analyze(reading->waveform, detector, &analysis->refusal);
        g_hash_table_insert(evidence->analyses, reading->waveform, analysis);
    }
    if (analysis->refusal)
        *refusal = analysis->refusal->message;
    return analysis->response;
}
