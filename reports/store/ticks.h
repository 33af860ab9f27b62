/* Putting runs in their true order where a clock was wrong.
 *
 * Within one store the ticks are in the true order whatever the clock said. Between stores they are
 * compared as times, so before runs meet those of another store, each spoiled tick gets a
 * correction. Faults stay with the store. */
#pragma once

#include "reports/store/sql.h"

/* A JSON object of corrected ticks by run id: those on record for runs after `after_seq`, and any
 * that are newly due by the trusted time `now_us`. Only for a bench's store. */
json_t *pb_ticks_correct(PbStore *store, int64_t after_seq, int64_t now_us);

/* Puts them on record. A run that has a correction keeps it. */
void pb_ticks_save(PbStore *store, json_t *corrections);
