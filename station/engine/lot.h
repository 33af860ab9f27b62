/* The course of a lot on one bench: which units are done, how it is going, and when to stop. */
#pragma once

#include "station/engine/engine.h"

typedef struct {
    PbEngine *engine;
    GHashTable *sightings; /* how often each serial with no pass has come up, by serial */
    size_t counts[PB_INCOMPLETE + 1]; /* of this sitting's runs */
    size_t skipped;
    int errors_in_a_row;
    GHashTable *streaks; /* for each item, the units in a row that it has failed */
    double cycle_s;      /* a running mean; 0 before the first unit */
    int64_t lap_us;
} PbLot;

PbLot pb_lot_make(PbEngine *engine);
void pb_lot_clear(PbLot *lot);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PbLot, pb_lot_clear)

/* Whether a unit needs no test, so that a lot can be resumed by the same list: the n-th time that a
 * serial comes up, it is done if it has n results of this lot, revision and plan, or has one and
 * stands passed. Its standing then goes to *verdict. */
bool pb_lot_is_done(PbLot *lot, const char *serial, bool *is_done, PbVerdict *verdict,
                    GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Counts a run. Fails with PB_ERROR_BLOCKED if the line must stop. */
bool pb_lot_count(PbLot *lot, const PbRun *run, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Passes over results, in this sitting; NAN with none. */
double pb_lot_yield(const PbLot *lot);
