/* What a bench can do of a job, as far as its station file tells. Touches no instrument. */
#pragma once

#include "station/bench/schedule.h"

typedef struct {
    const char *item;   /* lives as long as the model */
    const char *reason; /* a sentence with no capital */
} PbShortfall;

/* An array of PbShortfall: the items that the plan requires and this bench cannot measure. */
GArray *pb_bench_shortfalls(const PbStation *station, const PbModel *model, const PbPlan *plan);

/* Fails with PB_ERROR_INPUT, naming each, if the plan needs patterns that the generator does not
 * hold. */
bool pb_bench_check_patterns(const PbStation *station, const PbModel *model, const PbPlan *plan,
                             GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Sentences that say why no unit of this job can pass, and what to do; NULL if one can. The caller
 * frees them. */
char *pb_bench_incomplete_notice(const PbStation *station, const PbModel *model,
                                 const PbPlan *plan);
