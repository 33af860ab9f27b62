/* Response times from a record of one edge or many. docs/methods.md describes the method. */
#pragma once

#include "station/analysis/edge.h"

typedef struct {
    size_t count;
    double mean_ms, min_ms, max_ms; /* NAN with no edge */
    double stdev_ms;                /* NAN with fewer than two */
    const char *refusal;            /* why edges in this direction were left out; else NULL */
} PbEdgeSummary;

typedef struct {
    GArray *edges; /* of PbEdge, in order; at least one */
    PbEdgeSummary up, down;
    GPtrArray *warnings; /* of strings */
    PbWaveform *cleaned; /* the light with the ripple taken out, for plots */
} PbResponse;

/* Fails with PB_ERROR_SIGNAL and the reason when no edge can be measured. */
PbResponse *pb_response_analyze(const PbWaveform *waveform, PbDetector detector, GError **error);

void pb_response_free(PbResponse *response);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbResponse, pb_response_free)
