/* A panel that gives no light looks like a fault of the bench, until a person says otherwise. */
#pragma once

#include "station/engine/engine.h"

/* Whether a production run ended in ERROR because its first white was dark. */
bool pb_run_saw_no_light(const PbRun *run);

/* Rejects the unit of such a run as no_light, in that person's name. Returns the stored record. */
PbRun *pb_engine_confirm_dead(PbEngine *engine, const PbRun *dark, const char *operator_name,
                              GError **error);
