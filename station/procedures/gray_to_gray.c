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
    double sum_ms = 0;
    double longest_ms = 0;
    int slowest[2] = {0, 0};
    for (size_t i = 0; i < count; i++) {
        const PbPattern *const pair = &pairs[i / 2];
        const size_t falls = i % 2;
        const double time_ms = pb_transition_ms(evidence, *pair, !falls, item);
        sum_ms += time_ms;
        if (time_ms > longest_ms) {
            longest_ms = time_ms;
            slowest[falls] = pair->first.level[0];
            slowest[1 - falls] = pair->second.level[0];
        }
    }
    item->method = NULL;
    if (isnan(sum_ms))
        return;
    const bool is_mean = spec->kind.quantity == PB_MEAN_GRAY_TIME;
    item->method = is_mean ? pb_evidence_text(evidence, "mean of %zu transitions", count)
                           : pb_evidence_text(evidence, "from %d to %d", slowest[0], slowest[1]);
    pb_item_judge(item, is_mean ? sum_ms / (double)count : longest_ms);
}

const PbProcedure PB_GRAY_TO_GRAY_PROCEDURE = {declare, measure, follow_up};
