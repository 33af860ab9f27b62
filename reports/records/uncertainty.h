/* The rule by which a run was judged, and the budgets behind its items' uncertainties. */
#pragma once

#include "reports/records/figures.h"

typedef enum {
    PB_RULE_NOT_RECORDED,
    PB_RULE_SIMPLE_ACCEPTANCE,
    PB_RULE_FIXED_GUARD_BANDS,
    PB_RULE_UNCERTAINTY_GUARD_BANDS, /* on at least one item */
} PbDecisionRule;

/* A line of a budget. Its strings are the run's. */
typedef struct {
    const char *item, *source;
    double standard; /* the standard uncertainty in the item's unit; NAN for one that is left out */
    double degrees_of_freedom; /* INFINITY for a figure that is taken as known */
} PbContribution;

/* Zero-initialised, it records nothing. */
typedef struct {
    PbDecisionRule rule;
    bool marginal_passes;
    PbFigures figures;
    GArray *budget; /* of PbContribution, item by item; may be NULL */
} PbUncertaintyRecord;

void pb_uncertainty_record_clear(PbUncertaintyRecord *record);
void pb_uncertainty_record_add(PbUncertaintyRecord *record, PbContribution contribution);

/* Sets its keys in the object of a run's facts. */
void pb_uncertainty_record_to_json(const PbUncertaintyRecord *record, json_t *facts);

/* Reads one of those keys. False if it is no such key. */
bool pb_uncertainty_record_from_json(PbUncertaintyRecord *record, const char *key, json_t *value,
                                     GStringChunk *strings);

/* The rule in whole sentences, for a report; NULL if the run did not record one. */
const char *pb_decision_rule_text(const PbUncertaintyRecord *record);
