/* The mean and the longest time between every pair of gray levels, both ways. */
#include "station/procedures/transition.h"

#include <math.h>

enum { MAX_PAIRS = PB_MAX_LEVELS * (PB_MAX_LEVELS - 1) / 2 };

static size_t list_pairs(const PbModel *model, PbPattern *pairs) {
    const PbLevels *const grays = &model->gray_to_gray_levels;
    size_t count = 0;
    for (size_t low = 0; low < grays->count; low++)
        for (size_t high = low + 1; high < grays->count; high++)
            pairs[count++] = pb_model_gray_to_gray(model, grays->levels[low], grays->levels[high]);
    return count;
}

static void declare(const PbItemSpec *spec, PbNeeds *needs) {
    (void)spec;
    PbPattern pairs[MAX_PAIRS];
    for (size_t i = 0, count = list_pairs(needs->model, pairs); i < count; i++)
        pb_transition_declare(needs, pairs[i]);
}

static void follow_up(PbEvidence *evidence, PbNeeds *needs) {
    PbPattern pairs[MAX_PAIRS];
    for (size_t i = 0, count = list_pairs(needs->model, pairs); i < count; i++)
        pb_transition_follow_up(evidence, needs, pairs[i]);
}

static void measure(const PbItemSpec *spec, PbEvidence *evidence, PbItem *item) {
    PbPattern pairs[MAX_PAIRS];
    const size_t count = 2 * list_pairs(evidence->model, pairs);
    PbTransitionTime mean = {0};
    PbTransitionTime longest = {0};
    double longest_high_ms = 0;
    int slowest[2] = {0, 0};
    for (size_t i = 0; i < count; i++) {
        const PbPattern *const pair = &pairs[i / 2];
        const size_t falls = i % 2;
        const PbTransitionTime time = pb_transition_time(evidence, *pair, !falls, item);
        pb_transition_add(&mean, time, 1 / (double)count);
        longest_high_ms = fmax(longest_high_ms, time.high_ms);
        if (time.ms > longest.ms) {
            longest = time;
            slowest[falls] = pair->first.level[0];
            slowest[1 - falls] = pair->second.level[0];
        }
    }
    item->method = NULL;
    if (isnan(mean.ms))
        return;
    /* Any pair that is in doubt could be the slowest. */
    longest.high_ms = longest_high_ms;
    longest.doubt = mean.doubt;
    longest.at_least = mean.at_least;
    const bool is_mean = spec->kind.quantity == PB_MEAN_GRAY_TIME;
    item->method = is_mean ? pb_evidence_text(evidence, "mean of %zu transitions", count)
                           : pb_evidence_text(evidence, "from %d to %d", slowest[0], slowest[1]);
    pb_transition_judge(evidence, is_mean ? mean : longest, item);
}

const PbProcedure PB_GRAY_TO_GRAY_PROCEDURE = {declare, measure, follow_up,
                                               .proofs = PB_DETECTOR_PROOFS};
