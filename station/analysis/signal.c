#include "station/analysis/signal.h"

#include <gsl/gsl_statistics_float.h>
#include <math.h>

PbSpan pb_span_within(PbSpan bounds, double from, double to) {
    const double first = fmin(fmax(ceil(from), (double)bounds.from), (double)bounds.to);
    const double end = fmin(fmax(floor(to), first), (double)bounds.to);
    return (PbSpan){(size_t)first, (size_t)end};
}

size_t pb_span_length(PbSpan span) {
    return span.to - span.from;
}

double pb_signal_mean(const float *samples, PbSpan span) {
    double sum = 0;
    for (size_t i = span.from; i < span.to; i++)
        sum += samples[i];
    return sum / (double)pb_span_length(span);
}

double pb_signal_median(const float *samples, PbSpan span) {
    g_autofree float *copy = g_memdup2(samples + span.from, pb_span_length(span) * sizeof(float));
    return gsl_stats_float_median(copy, 1, pb_span_length(span));
}

PbTrend pb_signal_trend(const float *samples, PbSpan span) {
    const double count = (double)pb_span_length(span);
    const double mean = pb_signal_mean(samples, span);
    const double middle = (double)(span.from + span.to - 1) / 2;
    double moment = 0;
    double squares = 0;
    for (size_t i = span.from; i < span.to; i++) {
        moment += ((double)i - middle) * (samples[i] - mean);
        squares += (samples[i] - mean) * (samples[i] - mean);
    }
    const double slope = count > 1 ? moment * 12 / (count * (count * count - 1)) : 0;
    return (PbTrend){mean, slope, sqrt(fmax(squares - slope * moment, 0) / count)};
}

/* The integral up to a position, each sample holding for one unit. */
static double integral_to(const double *sums, const float *samples, size_t count, double position) {
    const size_t whole = MIN((size_t)position, count - 1);
    return sums[whole] + (position - (double)whole) * samples[whole];
}

float *pb_signal_smooth(const float *samples, size_t count, double width) {
    g_autofree double *sums = g_new(double, count);
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sums[i] = sum;
        sum += samples[i];
    }
    width = CLAMP(width, 1, (double)count);
    const double last_start = (double)count - width;
    float *const smooth = g_new(float, count);
    for (size_t i = 0; i < count; i++) {
        const double wanted = (double)i + 0.5 - width / 2;
        const double start = CLAMP(wanted, 0, last_start);
        smooth[i] = (float)((integral_to(sums, samples, count, start + width) -
                             integral_to(sums, samples, count, start)) /
                            width);
    }
    return smooth;
}

double pb_signal_crossing(const float *samples, PbSpan span, double level, double sign) {
    double area = 0;
    double largest = -INFINITY;
    size_t last_before = span.from;
    for (size_t i = span.from; i < span.to; i++) {
        area += sign * (level - samples[i]);
        if (area > largest) {
            largest = area;
            last_before = i;
        }
    }
    if (last_before + 1 >= span.to || samples[last_before + 1] == samples[last_before])
        return (double)last_before;
    const double part =
        (level - samples[last_before]) / (samples[last_before + 1] - samples[last_before]);
    return (double)last_before + CLAMP(part, 0, 1);
}

double pb_signal_steady_level(const float *samples, size_t count) {
    double sum = 0;
    double weights = 0;
    for (size_t i = 0; i < count; i++) {
        const double weight = 1 - cos(2 * G_PI * ((double)i + 0.5) / (double)count);
        sum += weight * samples[i];
        weights += weight;
    }
    return sum / weights;
}
