/* Runs from the rows of their tables, a batch at a time: each query of the plant's is a trip over
 * the network. */
#pragma once

#include "reports/store/sql.h"

enum { PB_BATCH_RUNS = 64 };

typedef struct {
    size_t count;
    int64_t seqs[PB_BATCH_RUNS];
    PbRun *runs[PB_BATCH_RUNS]; /* the caller's */
} PbRunBatch;

/* What a query must select from `runs`. `selected` is the SQL for `is_selected`. The caller frees
 * it. */
char *pb_run_columns(bool is_brief, const char *selected);

/* The next runs of such a query; fewer than PB_BATCH_RUNS at its end. */
PbRunBatch pb_run_batch_read(PbRows *rows, PbDepth depth);

/* Traces are large, so they are read for one run at a time. */
void pb_run_read_traces(PbStore *store, int64_t seq, PbRun *run);
