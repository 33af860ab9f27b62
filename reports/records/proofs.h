/* What a run proved of its bench. docs/methods.md has each proof. */
#pragma once

#include "common/json.h"

#include <stdbool.h>

typedef enum {
    PB_PROOF_PICTURE,      /* the generator follows, and the meter's readings are fresh */
    PB_PROOF_PLACE,        /* the probe is where it was sent */
    PB_PROOF_STEADY_LIGHT, /* white reads the same at the end as at the start */
    PB_PROOF_METER_LINEARITY,
    PB_PROOF_DETECTOR_LINEARITY,
    PB_PROOF_FLICKER_PICTURE,
    PB_PROOF_FRAME_RATE,
    PB_PROOF_FRESH_RECORDS,
    PB_PROOF_ZERO,
    PB_PROOF_ANGLE,
    PB_PROOF_CURRENT,
} PbProof;
extern const char *const PB_PROOF_NAMES[];

/* A set of them, a bit each. */
typedef unsigned PbProofs;
#define PB_PROOF(name) (1U << PB_PROOF_##name)

/* A failing item that was measured again. */
typedef struct {
    const char *item;
    double first, second; /* NAN where there was no value */
    int decimals;
} PbConfirmation;

/* Strings are the run's. */
typedef struct {
    bool is_recorded; /* false for a run that no bench made, or that an older version did */
    PbProofs held;
    GPtrArray *doubts;     /* what looked wrong and was then proved right, a sentence each */
    GArray *confirmations; /* of PbConfirmation */
    GPtrArray *suspects;   /* the roles of which one was found unsound, the likeliest first */
    GPtrArray *simulated_lies;
} PbProofRecord;

PbProofRecord pb_proof_record_make(void);
void pb_proof_record_clear(PbProofRecord *record);

/* NULL unless it is recorded. Text that is read goes into `strings`. */
json_t *pb_proof_record_to_json(const PbProofRecord *record);
void pb_proof_record_from_json(PbProofRecord *record, const json_t *json, GStringChunk *strings);
