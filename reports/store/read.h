/* What the store's writers read inside their transactions. Faults stay with the store. */
#pragma once

#include "reports/records/outcome.h"
#include "reports/store/sql.h"

/* What the stored results of the run's unit come to: all of them, or for a run that is stored,
 * those before it. The caller clears it. */
PbOutcome pb_read_outcome_before(PbStore *store, const PbRun *run);
