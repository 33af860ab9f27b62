/* Whether a detector or a digitiser has cut an edge off. That shortens its time, and could pass a
 * slow panel. */
#pragma once

#include "station/analysis/edge_fit.h"

typedef struct {
    bool level;       /* a settled level is cut off */
    bool maybe_level; /* it is cut off by a little, or the edge merely ends abruptly */
    bool peak;        /* the overshoot is cut off, but the level is not */
} PbEdgeClipping;

/* `dark` is what was taken off the digitiser's samples to make the fit's raw ones. */
PbEdgeClipping pb_edge_clipping(const PbEdgeFit *fit, double dark);

/* The digitiser's step, if the end level is too quiet to leave one code; else 0. Such a level is
 * known only to half of that. */
double pb_edge_hidden_code(const PbEdgeFit *fit);
