/* How often a guard band lets a bad unit through or turns a good one away, as in JCGM 106. */
#pragma once

#include "limits/model.h"

typedef enum { PB_PROCESS_NORMAL, PB_PROCESS_GAMMA } PbProcessShape;
extern const char *const PB_PROCESS_SHAPE_NAMES[];

typedef struct {
    PbProcessShape shape; /* of the units' true values; a gamma needs a mean above zero */
    double mean, standard_deviation;
    PbLimits limits;
    double standard_uncertainty; /* of a measurement; above zero */
} PbRiskCase;

/* As shares of all units. */
typedef struct {
    double out_of_tolerance, falsely_accepted, falsely_rejected;
} PbRisks;

PbRisks pb_risks_of(const PbRiskCase *risk_case, double guard_band);

/* The narrowest guard band, 0 or more, at which no more than that share is falsely accepted. */
double pb_guard_band_for(const PbRiskCase *risk_case, double falsely_accepted);
