#include "station/analysis/steps.h"

#include <math.h>

enum { BLOCKS_IN_BLUR = 8 };

typedef struct {
    size_t block; /* samples of the record in each one here */
    size_t count;
    float *samples;
    double low, high;
    double scatter; /* the mean distance of a sample from its level */
} Blurred;

/* Two passes of 1/120 s null the ripple of a 120 Hz frame and leave a twentieth of PWM at 180 Hz.
 */
static Blurred blur(const PbWaveform *light) {
    const double width = fmin(light->rate_hz / 120, (double)light->count / 20);
    const size_t block = (size_t)fmax(width / BLOCKS_IN_BLUR, 1);
    g_autoptr(PbWaveform) blocks = pb_waveform_as_light(light, (PbDetector){0}, block);
    g_autofree float *once =
        pb_signal_smooth(blocks->samples, blocks->count, width / (double)block);
    return (Blurred){.block = block,
                     .count = blocks->count,
                     .samples = pb_signal_smooth(once, blocks->count, width / (double)block)};
}

/* Takes the medians either side of a threshold for the levels, and moves the threshold between
 * them. Returns the mean distance of a sample from its level; INFINITY if a side is empty. */
static double split_from(Blurred *blurred, double threshold) {
    g_autofree float *sides = g_new(float, blurred->count);
    size_t lows = 0;
    for (int round = 0; round < 3; round++) {
        size_t highs = lows = 0;
        for (size_t i = 0; i < blurred->count; i++)
            sides[blurred->samples[i] < threshold ? lows++ : blurred->count - ++highs] =
                blurred->samples[i];
        if (lows == 0 || highs == 0)
            return INFINITY;
        blurred->low = pb_signal_median(sides, (PbSpan){0, lows});
        blurred->high = pb_signal_median(sides, (PbSpan){lows, blurred->count});
        threshold = (blurred->low + blurred->high) / 2;
    }
    double distance = 0;
    for (size_t i = 0; i < blurred->count; i++)
        distance += fabs(sides[i] - (i < lows ? blurred->low : blurred->high));
    return distance / (double)blurred->count;
}

/* Medians, which overshoot does not move. An overshoot as high as the step puts the middle of the
 * range on a level, so other thresholds are tried too. */
static bool find_levels(Blurred *blurred) {
    static const double PARTS[] = {0.5, 0.25, 0.75};
    const PbWaveformSummary range =
        pb_waveform_summarize(&(PbWaveform){1, blurred->count, blurred->samples});
    blurred->scatter = INFINITY;
    for (size_t i = 0; i < G_N_ELEMENTS(PARTS); i++) {
        Blurred other = *blurred;
        other.scatter = split_from(&other, range.min + PARTS[i] * (range.max - range.min));
        if (other.scatter < 0.7 * blurred->scatter)
            *blurred = other;
    }
    return isfinite(blurred->scatter);
}

/* Above what the blur took out; or, under PWM that is deeper than the step, above what it left. */
static bool stands_out(const PbWaveform *light, const Blurred *blurred) {
    double squares = 0;
    for (size_t i = 0; i < blurred->count; i++) {
        for (size_t j = i * blurred->block; j < (i + 1) * blurred->block; j++) {
            const double rest = light->samples[j] - blurred->samples[i];
            squares += rest * rest;
        }
    }
    const double step = blurred->high - blurred->low;
    const double rest = sqrt(squares / (double)light->count);
    return step > 1.5 * rest || (step > 0.1 * rest && step > 8 * blurred->scatter);
}

/* The places where the signal has got well into the other level, between 0 and the count. */
static GArray *find_boundaries(const Blurred *blurred, double *first_sign) {
    GArray *boundaries = g_array_new(FALSE, TRUE, sizeof(size_t));
    g_array_set_size(boundaries, 1);
    double side = 0;
    size_t last_on_side = 0;
    for (size_t i = 0; i < blurred->count; i++) {
        const double part = (blurred->samples[i] - blurred->low) / (blurred->high - blurred->low);
        if (part > 0.3 && part < 0.7)
            continue;
        const double now = part > 0.5 ? 1 : -1;
        if (side == 0) {
            *first_sign = -now;
        } else if (now != side) {
            const size_t middle = (last_on_side + i + 1) / 2;
            g_array_append_val(boundaries, middle);
        }
        side = now;
        last_on_side = i;
    }
    g_array_append_val(boundaries, blurred->count);
    return boundaries;
}

typedef struct {
    double start, end; /* in samples of the record */
} Extent;

/* `at` points to the boundaries before, at and after the step. */
static Extent find_extent(const Blurred *blurred, const size_t *at, double sign) {
    const double from = pb_signal_median(blurred->samples, (PbSpan){at[0], at[1]});
    const double to = pb_signal_median(blurred->samples, (PbSpan){at[1], at[2]});
    const PbSpan around = {(at[0] + at[1]) / 2, (at[1] + at[2] + 1) / 2};
    double passes[3];
    for (size_t i = 0; i < 3; i++) {
        const double level = from + (to - from) * (0.1 + 0.4 * (double)i);
        passes[i] = (pb_signal_crossing(blurred->samples, around, level, sign) + 0.5) *
                    (double)blurred->block;
    }
    return (Extent){passes[0] - 0.6 * (passes[1] - passes[0]),
                    passes[2] + 0.6 * (passes[2] - passes[1])};
}

static void add_steps(const PbWaveform *light, const Blurred *blurred, GArray *steps) {
    double sign = 1;
    g_autoptr(GArray) boundaries = find_boundaries(blurred, &sign);
    const size_t count = boundaries->len - 2;
    g_autofree Extent *extents = g_new(Extent, count + 2);
    extents[0] = (Extent){0, 0};
    extents[count + 1] = (Extent){(double)light->count, (double)light->count};
    for (size_t i = 0; i < count; i++)
        extents[i + 1] =
            find_extent(blurred, &g_array_index(boundaries, size_t, i), i % 2 ? -sign : sign);

    const PbSpan record = {0, light->count};
    for (size_t i = 0; i < count; i++) {
        const Extent *const extent = &extents[i + 1];
        PbStep step = {.sign = i % 2 ? -sign : sign};
        step.whole = pb_span_within(record, extent[-1].end, extent[1].start);
        step.before = pb_span_within(step.whole, extent[-1].end, extent->start);
        step.after = pb_span_within(step.whole, extent->end, extent[1].start);
        g_array_append_val(steps, step);
    }
}

/* Small steps at the pace of the frames. No picture is held that briefly. */
static bool is_only_ripple(const PbWaveform *light, const Blurred *blurred, const GArray *steps) {
    const double longest_frame_s = 0.026;
    if (steps->len < 2)
        return false;
    const double first = (double)g_array_index(steps, PbStep, 0).before.to;
    const double last = (double)g_array_index(steps, PbStep, steps->len - 1).before.to;
    const double depth =
        (blurred->high - blurred->low) / fmax(fabs(blurred->high), fabs(blurred->low));
    return (last - first) / (steps->len - 1) < longest_frame_s * light->rate_hz &&
           depth < (steps->len >= 4 ? 0.35 : 0.05);
}

GArray *pb_steps_find(const PbWaveform *light) {
    GArray *steps = g_array_new(FALSE, FALSE, sizeof(PbStep));
    Blurred blurred = blur(light);
    if (find_levels(&blurred) && stands_out(light, &blurred))
        add_steps(light, &blurred, steps);
    if (is_only_ripple(light, &blurred, steps))
        g_array_set_size(steps, 0);
    g_free(blurred.samples);
    return steps;
}

bool pb_steps_are_jumps(const PbWaveform *waveform) {
    const PbWaveformSummary range = pb_waveform_summarize(waveform);
    size_t between = 0;
    size_t jumps = 0;
    int side = 0;
    for (size_t i = 0; range.max > range.min && i < waveform->count; i++) {
        const double part = (waveform->samples[i] - range.min) / (range.max - range.min);
        const int now = (part > 0.8) - (part < 0.2);
        between += now == 0;
        jumps += now * side < 0;
        side = now != 0 ? now : side;
    }
    /* A quiet signal on a coarse digitiser jumps too, but at nearly every sample. */
    return jumps > 0 && between < 3 * jumps && jumps < waveform->count / 10;
}
