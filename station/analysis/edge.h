/* One edge, measured between the settled levels on either side of it. */
#pragma once

#include "station/analysis/steps.h"

/* Why an edge gives no time. Where a record has several, the last in this list is reported. */
typedef enum {
    PB_EDGE_OK,
    PB_EDGE_IN_NOISE,
    PB_EDGE_STARTS_UNSETTLED,
    PB_EDGE_ENDS_UNSETTLED,
    PB_EDGE_UNDER_PWM,
    PB_EDGE_TOO_FEW_SAMPLES,
    PB_EDGE_LEVEL_CLIPPED,
} PbEdgeFault;

enum { PB_EDGE_MIN_SAMPLES = 5 };

typedef struct {
    bool up;
    double time_ms;           /* between 10 % and 90 % of the step */
    double start_s, end_s;    /* those two crossings, from the record's start */
    double from, to;          /* the settled levels */
    double overshoot_percent; /* of the step; 0 if it does not stand out from the noise */
    double ripple_hz;         /* 0 if none was removed */
    bool peak_clipped;        /* the overshoot was cut off, but the level was not */
    double noise_ms;          /* the standard deviation that noise and ripple leave in the time */
    /* Doubts too slight for a refusal, as what each may add to the time; else 0. */
    double creep_ms;    /* the end level still moves; negative if that is an overshoot's tail */
    double clipping_ms; /* the edge runs abruptly into a flat level */
    /* With PB_EDGE_ENDS_UNSETTLED: the light was still on its way, so the time is at least this. */
    bool is_lower_bound;
} PbEdge;

/* `cleaned` has room for the step's `whole` span and receives it with the ripple taken out.
 * `dark` is what was taken off the digitiser's samples to make `light`. */
PbEdgeFault pb_edge_measure(const PbWaveform *light, double dark, const PbStep *step,
                            float *cleaned, PbEdge *edge);
