#include "reports/statistics/capability.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

static double within_deviation(const double *values, size_t count, size_t subgroup) {
    /* The mean range of that many normal values, in deviations, as the tables have it. */
    static const double D2[PB_MAX_SUBGROUP + 1] = {[2] = 1.128, 1.693, 2.059, 2.326, 2.534,
                                                   2.704,       2.847, 2.970, 3.078};
    const size_t size = MAX(subgroup, 2);
    double sum = 0;
    size_t ranges = 0;
    for (size_t at = 0; at + size <= count; at += subgroup, ranges++)
        sum += gsl_stats_max(values + at, 1, size) - gsl_stats_min(values + at, 1, size);
    return ranges >= 2 ? sum / (double)ranges / D2[size] : NAN;
}

static double nearer_side(double mean, PbLimits limits, double sigma) {
    return fmin(mean - limits.min, limits.max - mean) / (3 * sigma);
}

/* Bissell (1990). */
static PbRange interval_of(double cpk, double n) {
    const double half =
        gsl_cdf_ugaussian_Qinv(0.025) * sqrt(1 / (9 * n) + cpk * cpk / (2 * (n - 1)));
    return (PbRange){cpk - half, cpk + half};
}

static const char *obstacle_to(const PbCapability *figures, PbLimits limits) {
    if (!pb_limits_bound(&limits))
        return "no limit";
    if (figures->n < PB_LEAST_FOR_CAPABILITY || isnan(figures->within))
        return "too few units";
    return figures->within > 0 ? NULL : "no variation";
}

PbCapability pb_capability(const double *values, size_t count, PbLimits limits, size_t subgroup) {
    PbCapability figures = {count, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, {NAN, NAN}, NULL};
    if (count > 0) {
        gsl_stats_minmax(&figures.min, &figures.max, values, 1, count);
        figures.mean = gsl_stats_mean(values, 1, count);
    }
    if (count > 1)
        figures.stdev =
            figures.min == figures.max ? 0 : gsl_stats_sd_m(values, 1, count, figures.mean);
    if (count >= PB_LEAST_FOR_CAPABILITY)
        figures.within = within_deviation(values, count, subgroup);
    if ((figures.remark = obstacle_to(&figures, limits)))
        return figures;
    figures.cp = (limits.max - limits.min) / (6 * figures.within);
    figures.pp = (limits.max - limits.min) / (6 * figures.stdev);
    figures.cpk = nearer_side(figures.mean, limits, figures.within);
    figures.ppk = nearer_side(figures.mean, limits, figures.stdev);
    figures.cpk_interval = interval_of(figures.cpk, (double)count);
    figures.remark = count < PB_ENOUGH_FOR_CAPABILITY ? "preliminary" : NULL;
    return figures;
}

const char *const PB_RUN_RULES[5] = {NULL, "a point beyond 3 deviations",
                                     "2 of 3 beyond 2 on one side", "4 of 5 beyond 1 on one side",
                                     "8 in a row on one side"};

static int broken_rule(const double *values, size_t index, double mean, double sigma) {
    static const struct {
        size_t count, of;
        double beyond;
    } RULES[] = {{1, 1, 3}, {2, 3, 2}, {4, 5, 1}, {8, 8, 0}};
    const double side = values[index] > mean ? 1 : -1;
    for (size_t rule = 0; rule < G_N_ELEMENTS(RULES); rule++) {
        const double edge = RULES[rule].beyond * sigma;
        size_t found = 0;
        for (size_t back = 0; back < RULES[rule].of && back <= index; back++)
            found += side * (values[index - back] - mean) > edge;
        if (found >= RULES[rule].count && side * (values[index] - mean) > edge)
            return (int)rule + 1;
    }
    return 0;
}

GArray *pb_control_signals(const double *values, size_t count, double mean, double sigma) {
    GArray *signals = g_array_new(FALSE, FALSE, sizeof(PbSignal));
    for (size_t i = 0; sigma > 0 && i < count; i++) {
        const PbSignal signal = {i, broken_rule(values, i, mean, sigma)};
        if (signal.rule > 0)
            g_array_append_val(signals, signal);
    }
    return signals;
}
