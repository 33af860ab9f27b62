/* A procedure says which readings an item needs, and computes the item from readings. It touches no
 * instrument, so a run, a readings file and a stored run all go through the same arithmetic. */
#pragma once

#include "limits/patterns.h"
#include "station/procedures/evidence.h"

/* What a plan asks of a bench. */
typedef struct {
    const PbModel *model;
    bool has_detector;       /* there is something to record waveforms with */
    bool knows_detector;     /* the station file gives its dark level and polarity */
    PbProcedureId procedure; /* whose turn it is */
    GArray *wanted;          /* of PbAcquisition, with repeats */
} PbNeeds;

void pb_needs_clear(PbNeeds *needs);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PbNeeds, pb_needs_clear)

void pb_needs_add(PbNeeds *needs, PbAcquisition what);

typedef struct {
    void (*declare)(const PbItemSpec *spec, PbNeeds *needs);
    /* Judges the item, or leaves it NOT_MEASURED or ERROR with a remark. */
    void (*measure)(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item);
    /* Asks for more, having seen the first readings. May be NULL. */
    void (*follow_up)(PbEvidence *evidence, PbNeeds *needs);
} PbProcedure;

extern const PbProcedure PB_LUMINANCE_PROCEDURE, PB_UNIFORMITY_PROCEDURE, PB_CONTRAST_PROCEDURE,
    PB_COLOR_PROCEDURE, PB_CROSSTALK_PROCEDURE, PB_FLICKER_PROCEDURE, PB_RESPONSE_PROCEDURE,
    PB_VIEWING_ANGLE_PROCEDURE, PB_ELECTRICAL_PROCEDURE, PB_GAMMA_PROCEDURE,
    PB_GRAY_TO_GRAY_PROCEDURE;

const PbProcedure *pb_procedure(PbProcedureId id);

/* A meter's reading of a pattern at a place, and of a gray level at the centre. */
PbAcquisition pb_light_of(PbPattern pattern, const PbPlace *place);
PbAcquisition pb_gray_at_center(const PbModel *model, int level);

/* Declares white at each of the item's points. */
void pb_declare_white_points(const PbItemSpec *spec, PbNeeds *needs);
