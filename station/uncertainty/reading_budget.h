/* The budget of an item that is computed from single readings. */
#pragma once

#include "reports/records/uncertainty.h"
#include "station/procedures/evidence.h"

/* Appends to an array of PbContribution. False if a calibration figure that it needs is not stated.
 * `missing` gets the station file's keys, separated by commas, of sources that are left out and
 * would be most of it. */
bool pb_reading_budget(const PbItemSpec *spec, const PbEvidence *evidence, GArray *lines,
                       GString *missing);
