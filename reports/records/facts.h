/* What a run records beside its items and readings. Strings are the run's, and a fact that a run
 * does not have is NULL, NAN, false or empty. docs/results.md has them as JSON. */
#pragma once

#include "reports/records/proofs.h"
#include "reports/records/uncertainty.h"

#include <stdbool.h>

/* A further attempt that somebody answers for. */
typedef struct {
    const char *by, *reason;
    const char *overrules; /* the rule that it was allowed in spite of; may be NULL */
} PbRetest;

/* A person's decision to fail a unit that was not measured. */
typedef struct {
    const char *code; /* such as no_light */
    const char *by, *reason;
} PbRejection;

typedef struct {
    double temperature_c, lamp_ma, dark_cd_m2, vdd_v, warmup_min;
    const char *warmup; /* how it was made sure of */
    json_t *others;     /* an object with whatever else the factory's system said */
} PbConditions;

/* A meter's four-colour correction, and where it came from. */
typedef struct {
    const char *id; /* of the run that made it */
    const char *made, *meter, *reference, *panel;
    const char *operator_name; /* may be NULL */
    double matrix[9];
} PbCorrectionRecord;

/* A reading that was tried again after a fault. */
typedef struct {
    const char *reading, *fault, *remedy;
} PbRetry;

/* A golden unit against its baseline. */
typedef struct {
    const char *baseline_id;
    const char *drift; /* as a sentence; NULL if nothing drifted */
} PbGoldenCheck;

/* Where a run's time goes. */
typedef enum {
    PB_TIME_SET_UP,
    PB_TIME_POWER,
    PB_TIME_WARM_UP,
    PB_TIME_ZEROING,
    PB_TIME_PATTERN,
    PB_TIME_MOVING,
    PB_TIME_SETTLING,
    PB_TIME_READING,
    PB_TIME_RECOVERY,
    PB_TIME_KINDS,
} PbTimeKind;

typedef struct {
    GPtrArray *waived; /* a sentence for each rule that was waived or cut short */
    PbRetest retest;
    PbRejection rejection;
    const char *account;    /* the system's, of whoever overruled on the command line */
    const char *supervisor; /* who overruled with a PIN */
    PbConditions conditions;
    PbCorrectionRecord correction;
    GPtrArray *simulated_defects; /* their names */
    GArray *retries;              /* of PbRetry */
    PbProofRecord proofs;
    bool stopped_early;  /* at its first failure */
    json_t *instruments; /* an array of what each said of itself; NULL without a bench */
    double time_s[PB_TIME_KINDS], total_s;
    const char *error_code;
    bool interrupted;
    PbUncertaintyRecord uncertainty;
    PbGoldenCheck golden;
    const char *readings_file;
    json_t *unknown; /* an object with what a later version stored */
} PbFacts;

PbFacts pb_facts_make(void);
void pb_facts_clear(PbFacts *facts);

/* The one form in which facts are stored and printed. Text that is read goes into `strings`. */
json_t *pb_facts_to_json(const PbFacts *facts);
void pb_facts_from_json(PbFacts *facts, json_t *json, GStringChunk *strings);

/* The same for single parts. The second adds to the conditions that are there, and the last leaves
 * `id` NULL unless `json` has a correction. */
json_t *pb_conditions_to_json(const PbConditions *conditions);
void pb_conditions_from_json(PbConditions *conditions, json_t *json, GStringChunk *strings);
json_t *pb_correction_record_to_json(const PbCorrectionRecord *correction);
PbCorrectionRecord pb_correction_record_from_json(const json_t *json, GStringChunk *strings);
