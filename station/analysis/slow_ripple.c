#include "station/analysis/slow_ripple.h"

#include <math.h>

enum { BLOCKS = 96, TREND_TERMS = 4, MAX_TONES = 5 };

static const double MIN_PERIODS = 1.4;
static const double MAX_PERIODS = 24;
static const double SCAN_STEP_PERIODS = 0.15;
static const double NEGLIGIBLE_SCATTER = 0.001; /* of the step */
static const double LEAST_EXPLAINED = 0.55;     /* of the variance that the trend leaves */

/* A stretch as the means of equal blocks. */
typedef struct {
    size_t block;        /* samples in each; 0 if the stretch is too short */
    double start;        /* the position of the first block's middle */
    double rest[BLOCKS]; /* the means less their trend */
    double variance;     /* the sum of their squares */
} Blocks;

typedef struct {
    double trend[TREND_TERMS][BLOCKS]; /* orthonormal */
    Blocks sides[2];                   /* before and after */
} Stretches;

/* along_cos * cos(2 pi f i) + along_sin * sin(2 pi f i) at sample i. */
typedef struct {
    double along_cos, along_sin;
    double explained;
} Sinusoid;

static double dot(const double *a, const double *b) {
    double sum = 0;
    for (size_t i = 0; i < BLOCKS; i++)
        sum += a[i] * b[i];
    return sum;
}

static void remove_trend(const Stretches *stretches, size_t terms, double *values) {
    for (size_t term = 0; term < terms; term++) {
        const double share = dot(values, stretches->trend[term]);
        for (size_t i = 0; i < BLOCKS; i++)
            values[i] -= share * stretches->trend[term][i];
    }
}

/* A level, a drift, and a fast and a slow tail. */
static void make_trend(Stretches *stretches) {
    for (size_t term = 0; term < TREND_TERMS; term++) {
        double *const values = stretches->trend[term];
        for (size_t i = 0; i < BLOCKS; i++) {
            const double along = (double)i / BLOCKS;
            values[i] = term == 0 ? 1 : term == 1 ? along : exp(along * (term == 2 ? -24 : -8));
        }
        remove_trend(stretches, term, values);
        const double length = sqrt(dot(values, values));
        for (size_t i = 0; i < BLOCKS; i++)
            values[i] /= length;
    }
}

static Blocks take_blocks(const Stretches *stretches, const float *samples, PbSpan span) {
    Blocks blocks = {.block = pb_span_length(span) / BLOCKS};
    const size_t from = span.to - blocks.block * BLOCKS;
    blocks.start = (double)from + ((double)blocks.block - 1) / 2;
    for (size_t i = 0; blocks.block > 0 && i < BLOCKS; i++)
        blocks.rest[i] = pb_signal_mean(
            samples, (PbSpan){from + i * blocks.block, from + (i + 1) * blocks.block});
    remove_trend(stretches, TREND_TERMS, blocks.rest);
    blocks.variance = dot(blocks.rest, blocks.rest);
    return blocks;
}

static bool can_fit(const Blocks *blocks, double frequency) {
    return frequency * (double)(blocks->block * BLOCKS) >= MIN_PERIODS;
}

static Sinusoid fit_sinusoid(const Stretches *stretches, const Blocks *blocks, double frequency) {
    if (!can_fit(blocks, frequency))
        return (Sinusoid){0};
    const double half_turn = G_PI * frequency * (double)blocks->block;
    const double gain = sin(half_turn) / ((double)blocks->block * sin(G_PI * frequency));
    double cosines[BLOCKS];
    double sines[BLOCKS];
    for (size_t i = 0; i < BLOCKS; i++) {
        const double angle = 2 * G_PI * frequency * blocks->start + 2 * half_turn * (double)i;
        cosines[i] = gain * cos(angle);
        sines[i] = gain * sin(angle);
    }
    remove_trend(stretches, TREND_TERMS, cosines);
    remove_trend(stretches, TREND_TERMS, sines);
    const double cc = dot(cosines, cosines);
    const double ss = dot(sines, sines);
    const double cs = dot(cosines, sines);
    const double yc = dot(blocks->rest, cosines);
    const double ys = dot(blocks->rest, sines);
    const double a = (yc * ss - ys * cs) / (cc * ss - cs * cs);
    const double b = (ys * cc - yc * cs) / (cc * ss - cs * cs);
    return (Sinusoid){a, b, a * yc + b * ys};
}

/* A short stretch counts for less. */
static double explained_at(const Stretches *stretches, double frequency) {
    double sum = 0;
    for (const Blocks *side = stretches->sides; side < stretches->sides + 2; side++)
        sum += (double)side->block * fit_sinusoid(stretches, side, frequency).explained;
    return sum;
}

/* The frequency that explains most of both stretches, or 0 if none explains enough. */
static double find_frequency(const Stretches *stretches, double highest) {
    const Blocks *const sides = stretches->sides;
    const double longest = (double)(MAX(sides[0].block, sides[1].block) * BLOCKS);
    const double most_periods = CLAMP(highest * longest, 9, MAX_PERIODS);
    double step = SCAN_STEP_PERIODS / longest;
    double best = 0;
    double most = 0;
    for (int i = 1; MIN_PERIODS + i * SCAN_STEP_PERIODS <= most_periods; i++) {
        const double frequency = MIN_PERIODS / longest + i * step;
        const double explained = explained_at(stretches, frequency);
        best = explained > most ? frequency : best;
        most = fmax(most, explained);
    }
    for (int round = 0; best > 0 && round < 16; round++) {
        step /= round % 2 ? -1 : 2;
        const double explained = explained_at(stretches, best + step);
        best += explained > most ? step : 0;
        most = fmax(most, explained);
    }
    double variance = 0;
    for (size_t i = 0; i < 2; i++)
        variance += can_fit(&sides[i], best) ? (double)sides[i].block * sides[i].variance : 0;
    return most > LEAST_EXPLAINED * variance ? best : 0;
}

static double value_at(const Sinusoid *sinusoid, double frequency, double position) {
    const double angle = 2 * G_PI * frequency * position;
    return sinusoid->along_cos * cos(angle) + sinusoid->along_sin * sin(angle);
}

/* The mean of a stretch's latter half, less what the sinusoid adds to it. */
static double level_under(const float *samples, PbSpan span, const Sinusoid *sinusoid,
                          double frequency) {
    span.from = (span.from + span.to) / 2;
    const double length = (double)pb_span_length(span);
    return pb_signal_mean(samples, span) -
           value_at(sinusoid, frequency, (double)(span.from + span.to - 1) / 2) *
               sin(G_PI * frequency * length) / (length * sin(G_PI * frequency));
}

static bool divide_out(float *samples, size_t count, const PbSpan spans[2],
                       const Stretches *stretches, double frequency) {
    Sinusoid ripples[2];
    double levels[2];
    for (size_t i = 0; i < 2; i++) {
        ripples[i] = fit_sinusoid(stretches, &stretches->sides[i], frequency);
        levels[i] = level_under(samples, spans[i], &ripples[i], frequency);
    }
    /* A stretch too short for a fit of its own takes the other's, in proportion to the light. */
    for (size_t i = 0; i < 2; i++) {
        const double ratio = levels[i] / levels[1 - i];
        if (can_fit(&stretches->sides[i], frequency) || !(ratio > 0 && ratio < 4))
            continue;
        ripples[i] =
            (Sinusoid){ratio * ripples[1 - i].along_cos, ratio * ripples[1 - i].along_sin, 0};
        levels[i] = level_under(samples, spans[i], &ripples[i], frequency);
    }
    const double step = levels[1] - levels[0];
    const Sinusoid difference = {ripples[1].along_cos - ripples[0].along_cos,
                                 ripples[1].along_sin - ripples[0].along_sin, 0};
    if (!(hypot(difference.along_cos, difference.along_sin) < 0.6 * fabs(step)))
        return false;
    for (size_t i = 0; i < count; i++) {
        const double part = (samples[i] - levels[0] - value_at(&ripples[0], frequency, (double)i)) /
                            (step + value_at(&difference, frequency, (double)i));
        samples[i] = (float)(levels[0] + part * step);
    }
    return true;
}

double pb_slow_ripple_remove(float *samples, size_t count, PbSpan before, PbSpan after,
                             double highest) {
    const PbSpan spans[2] = {before, after};
    const double step = pb_signal_mean(samples, after) - pb_signal_mean(samples, before);
    Stretches stretches;
    make_trend(&stretches);
    double strongest = 0;
    for (int tone = 0; tone < MAX_TONES; tone++) {
        for (size_t i = 0; i < 2; i++)
            stretches.sides[i] = take_blocks(&stretches, samples, spans[i]);
        const double variance = fmax(stretches.sides[0].variance, stretches.sides[1].variance);
        if (sqrt(variance / BLOCKS) <= NEGLIGIBLE_SCATTER * fabs(step))
            break;
        const double frequency = find_frequency(&stretches, highest);
        if (frequency == 0 || !divide_out(samples, count, spans, &stretches, frequency))
            break;
        strongest = tone == 0 ? frequency : strongest;
    }
    return strongest;
}
