/* Runs that were judged from a file, on their way into a store. */
#pragma once

#include "reports/store/store.h"
#include "station/setup/job.h"

/* Stores in one transaction those of `runs` that the rules for retests admit, and gives each its
 * unit's standing. The others are taken out of the array, and a message for each is added to
 * `refusals`, which owns its strings. Fails, with nothing stored, as the store and pb_admit_model()
 * do. */
bool pb_import_runs(PbStore *store, const PbJob *job, GPtrArray *runs, GPtrArray *refusals,
                    GError **error) G_GNUC_WARN_UNUSED_RESULT;
