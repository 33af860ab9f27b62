/* Witnesses: readings that give no item its value, and are taken to prove the bench. */
#pragma once

#include "reports/records/proofs.h"
#include "station/procedures/needs.h"
#include "station/setup/station.h"

/* A full screen of gray at any refresh rate. */
PbPattern pb_witness_gray(const PbModel *model, int level, double refresh_hz);

/* Every other row at white. It gives half of white's light whatever the panel's gamma. */
PbPattern pb_witness_half_lit(double refresh_hz);

/* Of a steady picture at the centre: the meter's reading or, for PB_READ_LEVEL, the detector's. */
PbAcquisition pb_witness_at_center(PbReadKind kind, PbPattern pattern);

/* Whether it is a record of black and white in turn, which shows the frame rate. */
bool pb_shows_frame_rate(const PbAcquisition *what);

/* False with no generator, and for a picture that it does not hold. An operator is asked only for
 * those that a model names. */
bool pb_witness_can_be_shown(const PbStation *station, const PbPattern *pattern);

/* A picture short of white, on which meter and detector are compared: the brightest that can be
 * shown. */
PbPattern pb_witness_near_white(const PbStation *station, const PbModel *model);

/* The witnesses that the procedures of those acquisitions need, as far as they can be known
 * beforehand and shown. Both are arrays of PbAcquisition, with repeats. */
GArray *pb_witnesses_for(const PbStation *station, const PbModel *model, const GArray *values);
