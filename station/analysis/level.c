#include "station/analysis/level.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum { FOOT_BLOCKS = 24, CREEP_BLOCKS = 12, BLOCKS_IN_THIRD = CREEP_BLOCKS / 3 };

/* As shares of the step. Real backlights wander by less. */
static const double LEAST_FOOT = 0.004;
static const double LEAST_CREEP = 0.0015;
/* A creep that does not slow down is taken to go on for about three times the stretch. */
static const double SLOWEST_DECAY = 0.9;

static PbSpan block_of(PbSpan stretch, size_t index, size_t count) {
    const size_t length = pb_span_length(stretch);
    return (PbSpan){stretch.from + length * index / count,
                    stretch.from + length * (index + 1) / count};
}

static void take_block_means(const float *samples, PbSpan stretch, double *means, size_t count) {
    for (size_t i = 0; i < count; i++)
        means[i] = pb_signal_mean(samples, block_of(stretch, i, count));
}

/* Whether the blocks after `start` stand well off the quiet ones before it. */
static bool foot_starts_at(const double *means, size_t start, double next_step) {
    const size_t quiet_count = 6;
    const double *const quiet = means + start - quiet_count;
    const double level = gsl_stats_mean(quiet, 1, quiet_count);
    const double least =
        fmax(LEAST_FOOT * fabs(next_step), 10 * gsl_stats_sd(quiet, 1, quiet_count));
    for (size_t i = MIN(start + 1, FOOT_BLOCKS - 1); i < FOOT_BLOCKS; i++)
        if (copysign(1, next_step) * (means[i] - level) < least)
            return false;
    return true;
}

PbSpan pb_level_without_foot(const float *samples, PbSpan stretch, double next_step) {
    if (pb_span_length(stretch) < 2 * (size_t)FOOT_BLOCKS)
        return stretch;
    double means[FOOT_BLOCKS];
    take_block_means(samples, stretch, means, FOOT_BLOCKS);
    for (size_t start = FOOT_BLOCKS / 2; start < FOOT_BLOCKS; start++)
        if (foot_starts_at(means, start, next_step))
            return (PbSpan){stretch.from, block_of(stretch, start - 1, FOOT_BLOCKS).from};
    return stretch;
}

/* Second differences see little of a smooth tail. Of white noise their variance is 6 times its. */
static double noise_of_blocks(const double *means, size_t count) {
    double squares = 0;
    for (size_t i = 2; i < count; i++)
        squares += pow(means[i] - 2 * means[i - 1] + means[i - 2], 2);
    return sqrt(squares / (6 * (double)(count - 2)));
}

PbCreep pb_level_creep(const float *samples, PbSpan stretch, double step) {
    PbCreep creep = {.last_third = block_of(stretch, 2, 3)};
    if (pb_span_length(stretch) < 2 * (size_t)CREEP_BLOCKS)
        return creep;
    double means[CREEP_BLOCKS];
    take_block_means(samples, stretch, means, CREEP_BLOCKS);
    double thirds[3];
    for (size_t i = 0; i < 3; i++)
        thirds[i] = gsl_stats_mean(means + i * BLOCKS_IN_THIRD, 1, BLOCKS_IN_THIRD);
    const double white = pb_signal_trend(samples, creep.last_third).scatter /
                         sqrt((double)pb_span_length(stretch) / CREEP_BLOCKS);
    const double noise =
        fmax(noise_of_blocks(means, CREEP_BLOCKS), white) * sqrt(2.0 / BLOCKS_IN_THIRD);
    const double early = thirds[1] - thirds[0];
    const double late = thirds[2] - thirds[1];
    if (early * late <= 0 || fabs(late) < 2 * noise ||
        fabs(early + late) < fmax(4.5 * noise, LEAST_CREEP * fabs(step)))
        return creep;
    const double decay = fmin(late / early, SLOWEST_DECAY);
    creep.moved = early + late;
    creep.remaining = late * decay / (1 - decay);
    return creep;
}

double pb_level_noise(const float *samples, PbSpan stretch, double width) {
    const size_t count = pb_span_length(stretch);
    const double usable_width = CLAMP(width, 1, fmax((double)count / 6, 1));
    g_autofree float *smooth = pb_signal_smooth(samples + stretch.from, count, usable_width);
    return pb_signal_trend(smooth, (PbSpan){0, count}).scatter *
           sqrt(usable_width / fmax(width, 1));
}
