/* A person fails a unit that cannot be measured. The record is a run with no readings, whose one
 * item is the code, so it is ordered, sent, delivered and made void as any other run is. */
#pragma once

#include "reports/store/store.h"
#include "station/setup/job.h"

typedef struct {
    const char *serial;
    const char *code;    /* such as no_light */
    const char *station; /* may be NULL */
    bool simulated;
    bool is_to_be_delivered; /* to the station's hook */
} PbReject;

/* Returns the run once it is durably stored. The job gives the model, the lot, the operator and the
 * reason. Fails with PB_ERROR_INPUT for a bad code, or without an operator and a reason. */
PbRun *pb_reject(PbStore *store, const PbJob *job, const PbReject *reject, GError **error);
