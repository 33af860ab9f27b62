#include "station/uncertainty/observed.h"

#include "common/text/number.h"
#include "station/uncertainty/bounds.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

/* As the instrument gave it, before any correction. */
static double as_given(const PbReading *reading, PbReadingPart part) {
    PbReading copy = *reading;
    copy.light = isnan(reading->raw.luminance_cd_m2) ? reading->light : reading->raw;
    return pb_reading_part(&copy, part);
}

static bool has_figures(const PbReading *reading) {
    return reading->state != PB_READING_SKIPPED && reading->state != PB_READING_FAULT;
}

static double leading_place(double figure) {
    return floor(log10(fmax(fabs(figure), 1e-9)));
}

/* One reading may end in zeros, so the digits are counted over all of its kind. An instrument has
 * both a number of digits and a last decimal place. */
double pb_observed_resolution(const GPtrArray *readings, const PbReading *reading,
                              PbReadingPart part) {
    double decimals = 0;
    double digits = 1;
    for (guint i = 0; i < readings->len; i++) {
        const PbReading *const other = readings->pdata[i];
        const double figure = as_given(other, part);
        if (!has_figures(other) || other->what.kind != reading->what.kind || isnan(figure) ||
            g_strcmp0(other->role, reading->role) != 0)
            continue;
        decimals = fmax(decimals, pb_decimals_needed(figure));
        digits = fmax(digits, leading_place(figure) + 1 + pb_decimals_needed(figure));
    }
    return pow(10, fmax(-decimals, leading_place(as_given(reading, part)) + 1 - digits));
}

static bool is_white_of(const PbReading *reading, const char *role, PbReadingPart part) {
    const PbPattern white = {.refresh_hz = reading->what.pattern.refresh_hz, .first = pb_gray(255)};
    return has_figures(reading) && !pb_reading_is_bound(reading) &&
           g_strcmp0(reading->role, role) == 0 &&
           pb_pattern_equal(&reading->what.pattern, &white) && pb_reading_part(reading, part) > 0;
}

/* Successive differences, whose variance is twice that of one reading. */
PbRepeatability pb_observed_repeatability(const GPtrArray *readings, const char *role,
                                          PbReadingPart part) {
    double squares = 0;
    double count = 0;
    for (guint i = 0; i < readings->len; i++) {
        const PbReading *const first = readings->pdata[i];
        for (guint j = i + 1; is_white_of(first, role, part) && j < readings->len; j++) {
            const PbReading *const next = readings->pdata[j];
            if (!is_white_of(next, role, part) || !pb_acquisition_equal(&first->what, &next->what))
                continue;
            const double figure = pb_reading_part(first, part);
            squares += pow((pb_reading_part(next, part) - figure) /
                               (part == PB_PART_LUMINANCE ? figure : 1),
                           2);
            count++;
            break;
        }
    }
    if (count == 0)
        return (PbRepeatability){NAN, 0};
    const double student = gsl_cdf_tdist_Pinv(gsl_cdf_ugaussian_P(2), count) / 2;
    return (PbRepeatability){student * sqrt(squares / (2 * count)), count};
}
