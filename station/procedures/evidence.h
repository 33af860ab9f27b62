/* One unit's readings, as procedures see them. */
#pragma once

#include "limits/judge.h"
#include "reports/records/figures.h"
#include "station/analysis/response.h"

typedef struct {
    const PbModel *model;
    const GPtrArray *readings; /* may grow between calls */
    GPtrArray *warnings;       /* of strings; the caller's */
    GStringChunk *strings;     /* the caller's, for the items' remarks and methods */
    const PbFigures *figures;  /* of the instruments; may be NULL */
    PbProcedureId procedure;   /* whose turn it is */
    GHashTable *analyses;      /* each waveform is analysed once */
} PbEvidence;

void pb_evidence_clear(PbEvidence *evidence);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PbEvidence, pb_evidence_clear)

/* A formatted string that lives as long as the evidence's strings. */
const char *pb_evidence_text(PbEvidence *evidence, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Leave an item without a value, and say why. An ERROR is not overwritten. */
void pb_evidence_lacks(PbEvidence *evidence, PbItem *item, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
void pb_evidence_refuses(PbEvidence *evidence, PbItem *item, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

/* The reading, if it was taken and can be believed; else NULL. The second then marks the item. */
const PbReading *pb_evidence_peek(const PbEvidence *evidence, PbAcquisition what);
const PbReading *pb_evidence_need(PbEvidence *evidence, PbAcquisition what, PbItem *item);

/* These mark the item and are false if the figure is not there. */
bool pb_evidence_luminance(PbEvidence *evidence, PbAcquisition what, PbItem *item, double *cd_m2);
bool pb_evidence_xy(PbEvidence *evidence, PbAcquisition what, PbItem *item, PbChromaticity *xy);

/* The luminance of white at each of the item's points. */
bool pb_evidence_white_points(PbEvidence *evidence, const PbItemSpec *spec, PbItem *item,
                              double *cd_m2);

/* The mean luminance of a gray over the item's points; NAN, with the item marked, if one is
 * missing. */
double pb_evidence_mean_luminance(PbEvidence *evidence, const PbItemSpec *spec, int level,
                                  PbItem *item);

/* The edges of a waveform reading, owned by the evidence. NULL, with the reason in *refusal, if
 * there are none to be trusted. */
const PbResponse *pb_evidence_edges(PbEvidence *evidence, const PbReading *reading,
                                    PbDetector detector, const char **refusal);
