#include "station/input/waveform_time.h"

#include "common/error.h"
#include "common/text/heading.h"
#include "common/text/number.h"
#include "common/text/text.h"
#include "station/input/headings_above.h"

#include <gsl/gsl_fit.h>
#include <math.h>
#include <string.h>

enum { MAX_FITTED_TIMES = 4096 };

/* A name, perhaps a unit in brackets, perhaps a channel, a number, and perhaps its unit. */
static const char SETTING[] =
    "^[#%; ]*(?:(?<rate>sampl(?:e|ing)[ _]?(?:rate|frequency)|rate|fs|采样率|採樣率)|"
    "(?:time|sampl(?:e|ing))[ _]?(?:interval|step|period|increment)|interval|dt|delta[ _][xt]|"
    "x[ _]?incr(?:ement)?)[ \\t]*(?:[\\[(](?<outer>[^\\])\\n]*)[\\])])?[ \\t:=]+(?:ch\\d:)?"
    "(?<number>[0-9][0-9.,]*(?:e[-+]?\\d+)?)[ \\t]*(?<unit>[^\\s0-9]*)";

/* NAN if it is no unit of a rate. Here an M is always mega. */
static double hertz_in(const char *unit) {
    static const char *const NAMES[] = {"", "hz", "sa/s", "s/s", "sps", "sa", "samples/s", NULL};
    const char *const prefix = *unit ? strchr("kmg", g_ascii_tolower(*unit)) : NULL;
    if (pb_text_index(unit + (prefix != NULL), NAMES) < 0)
        return NAN;
    return !prefix ? 1 : *prefix == 'k' ? 1e3 : *prefix == 'm' ? 1e6 : 1e9;
}

static double interval_in(const GMatchInfo *match) {
    g_autofree char *rate = g_match_info_fetch_named(match, "rate");
    g_autofree char *outer = g_match_info_fetch_named(match, "outer");
    g_autofree char *digits = g_match_info_fetch_named(match, "number");
    g_autofree char *inner = g_match_info_fetch_named(match, "unit");
    const char *const unit = inner && *inner ? inner : outer ? outer : "";
    PbNumber number;
    /* A rate of "20,000" or "20.000" may well have a mark of thousands. */
    if (!pb_number_scan(digits, &number) ||
        (number.ambiguous && rate && *rate && hertz_in(unit) == 1))
        return NAN;
    if (rate && *rate)
        return 1 / (number.value * hertz_in(unit));
    /* With no unit, only a fraction is plainly in seconds. */
    return *unit                 ? number.value * pb_unit_scale(unit, PB_SECOND_NAMES)
           : number.value < 0.01 ? number.value
                                 : NAN;
}

double pb_stated_interval_s(const char *preamble) {
    g_autofree char *plain = pb_text_normalize(preamble);
    g_autoptr(GRegex) regex = g_regex_new(SETTING, G_REGEX_CASELESS | G_REGEX_MULTILINE, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    double interval_s = NAN;
    for (g_regex_match(regex, plain, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        const double stated_s = interval_in(match);
        /* A scope that thins out its export may state both rates. */
        if (fabs(stated_s / interval_s - 1) > 0.001)
            return NAN;
        interval_s = isfinite(stated_s) && stated_s > 0 ? stated_s : interval_s;
    }
    return interval_s;
}

void pb_trend_add(PbTrend *trend, double value) {
    trend->rises += trend->count > 0 && value > trend->last;
    trend->falls += trend->count > 0 && value < trend->last;
    trend->last = value;
    trend->count++;
}

bool pb_trend_is_time(const PbTrend *trend) {
    return trend->rises > 0 && trend->rises >= MIN(trend->count / 2, 20) &&
           trend->falls <= MIN(trend->rises / 50, 3);
}

/* A line through the times, since rounding can spoil any two of them. */
static void fit_times(const double *times, size_t count, double *start, double *step) {
    const size_t stride = count / MAX_FITTED_TIMES + 1;
    const size_t fitted = (count - 1) / stride + 1;
    g_autofree double *indices = g_new(double, fitted);
    for (size_t i = 0; i < fitted; i++)
        indices[i] = (double)(i * stride);
    double unused[4];
    gsl_fit_linear(indices, 1, times, stride, fitted, start, step, &unused[0], &unused[1],
                   &unused[2], &unused[3]);
}

/* The sample where time strays furthest from the line, if by more than rounding explains; else
 * `count`. Times that a spreadsheet has rounded repeat, and the longest run shows how coarsely. */
static size_t find_uneven_time(const double *times, size_t count, double start, double step) {
    size_t longest_run = 1;
    size_t worst = 0;
    double worst_distance = 0;
    double least_gap = INFINITY;
    for (size_t i = 0, run = 0; i < count; i++) {
        if (i > 0 && times[i] < times[i - 1])
            return i;
        run = i > 0 && times[i] == times[i - 1] ? run + 1 : 1;
        least_gap = i > 0 ? MIN(least_gap, times[i] - times[i - 1]) : least_gap;
        longest_run = MAX(longest_run, run);
        const double distance = fabs(times[i] - start - step * (double)i);
        if (distance > worst_distance) {
            worst_distance = distance;
            worst = i;
        }
    }
    const bool too_coarse = longest_run > 1 && longest_run > count / 20;
    /* Jitter of a sample hardly matters in a long record, but it does in a short one. */
    const bool is_irregular = longest_run == 1 && worst_distance > 0.55 * least_gap &&
                              worst_distance > 0.005 * step * (double)count;
    return too_coarse || is_irregular || worst_distance > step * (0.5 + 0.75 * (double)longest_run)
               ? worst
               : count;
}

bool pb_even_step(const char *name, const double *times, size_t count, double *step,
                  GError **error) {
    double start = 0;
    fit_times(times, count, &start, step);
    const size_t uneven = find_uneven_time(times, count, start, *step);
    return uneven == count ||
           pb_fail_at(
               error, name, 0,
               "time is uneven: it does not advance in even steps near sample %zu (time %s). "
               "Export one whole record, with all its digits.",
               uneven + 1, pb_short(times[uneven]).text);
}
