/* A procedure says which readings an item needs, and computes the item from readings. It touches no
 * instrument, so a run, a readings file and a stored run all go through the same arithmetic. */
#pragma once

#include "reports/records/proofs.h"
#include "station/procedures/evidence.h"
#include "station/procedures/needs.h"

typedef struct {
    void (*declare)(const PbItemSpec *spec, PbNeeds *needs);
    /* Judges the item, or leaves it NOT_MEASURED or ERROR with a remark. */
    void (*measure)(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item);
    /* Asks for more, having seen the first readings. May be NULL. */
    void (*follow_up)(PbEvidence *evidence, PbNeeds *needs);
    /* What the bench must prove for its values. Every procedure has PB_LIGHT_PROOFS. */
    PbProofs proofs;
} PbProcedure;

#define PB_LIGHT_PROOFS (PB_PROOF(PICTURE) | PB_PROOF(PLACE) | PB_PROOF(STEADY_LIGHT))
#define PB_DETECTOR_PROOFS \
    (PB_PROOF(DETECTOR_LINEARITY) | PB_PROOF(FRESH_RECORDS) | PB_PROOF(FRAME_RATE))

extern const PbProcedure PB_LUMINANCE_PROCEDURE, PB_UNIFORMITY_PROCEDURE, PB_CONTRAST_PROCEDURE,
    PB_COLOR_PROCEDURE, PB_CROSSTALK_PROCEDURE, PB_FLICKER_PROCEDURE, PB_RESPONSE_PROCEDURE,
    PB_VIEWING_ANGLE_PROCEDURE, PB_ELECTRICAL_PROCEDURE, PB_GAMMA_PROCEDURE,
    PB_GRAY_TO_GRAY_PROCEDURE;
