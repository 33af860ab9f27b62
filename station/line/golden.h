/* Golden units: panels whose results are known, good and bad, by which a bench is checked. */
#pragma once

#include "reports/store/line.h"
#include "station/setup/rules.h"

/* Compares a run with its unit's baseline, and puts the finding in its facts. */
void pb_golden_compare(const PbRules *rules, const PbRun *baseline, PbRun *run);

typedef struct {
    bool is_good;   /* its baseline passed */
    double hours;   /* since it was last tested */
    char *obstacle; /* why it blocks the line, or NULL. The caller frees it. */
} PbGoldenState;

bool pb_golden_state(PbStore *store, const PbRules *rules, const PbGoldenEntry *entry,
                     PbGoldenState *state, GError **error) G_GNUC_WARN_UNUSED_RESULT;
