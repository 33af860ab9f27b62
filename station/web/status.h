/* The parts of the state that describe the bench, as docs/api.md has them. */
#pragma once

#include "station/engine/engine.h"

/* An object with `station`, `instruments`, `golden`, `rack`, `supervisors`, `plants` and
 * `store_error`. `engine` is NULL before the first job, and `fault` is the bench's latest or NULL.
 */
json_t *pb_status_of_bench(const PbStation *station, PbStore *store, const PbEngine *engine,
                           const char *fault);

/* `model_key` is what the model was asked for by. */
json_t *pb_status_of_job(const PbEngine *engine, const char *model_key);

json_t *pb_status_of_progress(const PbProgress *progress);

/* The run's JSON, with its `readings`, its `caveats`, its `worst_points`, `no_light`, and the texts
 * of the items that did not pass.
 */
json_t *pb_status_of_run(const PbRun *run, const PbModel *model);
