/* One pass over a unit's readings: the first, or the one that confirms a failure. A pass is proved
 * from its own readings alone. Here is what all proofs share. */
#pragma once

#include "station/bench/bench.h"
#include "station/bench/witnesses.h"

typedef struct {
    PbBench *bench;
    guint first;        /* the index of its first reading in the run */
    bool is_confirming; /* its readings are repeats, and each place gets the whole examination */
    bool is_waived;     /* somebody answers for going on without proofs */
    bool has_second_records; /* a record was not good enough, and was taken again */
    bool has_asked;          /* the operator, about a doubt that no patch could settle */
    PbProofs needed;         /* by the procedures whose readings it has taken */
} PbPass;

typedef struct {
    PbRole roles[3];
    size_t count;
} PbSuspects;

/* The likeliest first. */
#define PB_SUSPECTS(...) \
    ((PbSuspects){{__VA_ARGS__}, sizeof((PbRole[]){__VA_ARGS__}) / sizeof(PbRole)})

size_t pb_pass_count(const PbPass *pass);
PbReading *pb_pass_reading(const PbPass *pass, size_t index);

/* The same pass, but with none of the readings so far, so that all that it needs is read anew. */
PbPass pb_pass_afresh(const PbPass *pass);

/* Whether that instrument took it, and it has its figures. */
bool pb_reading_is_by(const PbReading *reading, PbRole role);

/* Whether an item's value, or its confirmation, rests on it. */
bool pb_reading_gives_value(const PbReading *reading);

/* Turns a reading into a witness, so that no item uses it. */
void pb_reading_set_aside(PbReading *reading);

/* A meter's luminance, or a detector's level. */
double pb_reading_level(const PbReading *reading);

/* Takes a witness now, in spite of faults on the wire. NULL if that fails. */
PbReading *pb_pass_witness(PbPass *pass, PbRole role, PbAcquisition what, GError **error);

/* The latest reading of the pass that is of that, or NULL. */
const PbReading *pb_pass_find(const PbPass *pass, PbRole role, const PbAcquisition *what);

/* That reading, or else a witness that is taken now. */
const PbReading *pb_pass_need(PbPass *pass, PbRole role, PbAcquisition what, GError **error);

/* The meter's first reading of white at the centre, at any refresh rate; or NULL. */
const PbReading *pb_pass_opening_white(const PbPass *pass, PbRole role);

/* Whether the bench has such an instrument, and it is not the operator who does its work. */
bool pb_pass_has_machine(const PbPass *pass, PbRole role);

void pb_pass_record(const PbPass *pass, PbProofs proofs);

/* Fails with PB_ERROR_SIGNAL, and names those of the suspects that the bench has, in the message
 * and on the run. */
bool pb_pass_accuse(const PbPass *pass, PbSuspects suspects, GError **error, const char *format,
                    ...) G_GNUC_PRINTF(4, 5);

/* Whether two readings by a meter differ by at most that share, and by little in colour. What the
 * meter cannot resolve counts for nothing. */
bool pb_pass_lights_agree(const PbPass *pass, PbRole role, const PbReading *a, const PbReading *b,
                          double share);

/* A luminance for a message. */
PbNumberText pb_cd_m2_text(double cd_m2);
