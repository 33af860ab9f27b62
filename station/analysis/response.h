/* Response times from a record of one edge or many. docs/methods.md describes the method. */
#pragma once

#include "station/analysis/edge.h"

typedef struct {
    size_t count;
    double mean_ms, min_ms, max_ms; /* NAN with no edge */
    double stdev_ms;                /* NAN with fewer than two */
    double noise_ms;                /* the standard uncertainty of the mean */
    /* How far its edges' doubts could move the mean, each way. Both are 0 or more. */
    double maybe_shorter_ms, maybe_longer_ms;
    bool creeps;         /* a longer hold would lift a doubt */
    double at_least_ms;  /* the shortest of edges that had not settled; NAN with none */
    const char *refusal; /* why edges in this direction were left out; else NULL */
} PbEdgeSummary;

/* Whether noise leaves the mean less certain than 3 %. */
bool pb_edges_are_noisy(const PbEdgeSummary *edges);

typedef struct {
    GArray *edges; /* of PbEdge, in order; at least one */
    PbEdgeSummary up, down;
    GPtrArray *warnings; /* of strings */
    PbWaveform *cleaned; /* the light with the ripple taken out, for plots */
} PbResponse;

/* Fails with PB_ERROR_SIGNAL and the reason when no edge can be measured. */
PbResponse *pb_response_analyze(const PbWaveform *waveform, PbDetector detector, GError **error);

/* For a record whose edges in one direction did not settle: what their time is at least, since the
 * light was still on its way. NAN if the record shows no such thing. */
double pb_response_at_least_ms(const PbWaveform *waveform, PbDetector detector, bool up);

void pb_response_free(PbResponse *response);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbResponse, pb_response_free)
