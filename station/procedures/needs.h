/* The readings that a plan asks of a bench. */
#pragma once

#include "limits/patterns.h"

typedef struct {
    const PbModel *model;
    bool has_detector;       /* there is something to record waveforms with */
    bool knows_detector;     /* the station file gives its dark level and polarity */
    bool with_witnesses;     /* the schedule is to have those of the procedures' proofs too */
    PbProcedureId procedure; /* whose turn it is */
    GArray *wanted;          /* of PbAcquisition, with repeats */
} PbNeeds;

void pb_needs_clear(PbNeeds *needs);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PbNeeds, pb_needs_clear)

void pb_needs_add(PbNeeds *needs, PbAcquisition what);

/* A meter's reading of a pattern at a place, and of a gray level at the centre. */
PbAcquisition pb_light_of(PbPattern pattern, const PbPlace *place);
PbAcquisition pb_gray_at_center(const PbModel *model, int level);

/* Declares a pattern at each of the item's points; and the same for its own gray, mostly white. */
void pb_declare_points(const PbItemSpec *spec, PbPattern pattern, PbNeeds *needs);
void pb_declare_white_points(const PbItemSpec *spec, PbNeeds *needs);
