/* The count, yield and latest units of the lot on the bench, kept up unit by unit. */
#pragma once

#include "station/engine/engine.h"

typedef struct PbTally PbTally;

/* It starts from what the store has of the job's lot, model and revision; with no lot, from
 * nothing. */
PbTally *pb_tally_new(PbEngine *engine, GError **error);
void pb_tally_free(PbTally *tally);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbTally, pb_tally_free)

void pb_tally_add(PbTally *tally, const PbRun *run);

json_t *pb_tally_to_json(const PbTally *tally);
