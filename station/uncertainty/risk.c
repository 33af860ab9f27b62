#include "station/uncertainty/risk.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

const char *const PB_PROCESS_SHAPE_NAMES[] = {"normal", "gamma", NULL};

enum { SLICES = 2000 };

/* Further than this many standard uncertainties from a limit, no measurement crosses it. */
static const double REACH = 8;

static double share_below(const PbRiskCase *risk_case, double value) {
    const double deviation = risk_case->standard_deviation;
    if (risk_case->shape == PB_PROCESS_NORMAL)
        return gsl_cdf_gaussian_P(value - risk_case->mean, deviation);
    const double scale = deviation * deviation / risk_case->mean;
    return gsl_cdf_gamma_P(value, risk_case->mean / scale, scale);
}

static double chance_of_acceptance(const PbRiskCase *risk_case, double guard_band, double value) {
    const PbLimits *const limits = &risk_case->limits;
    const double uncertainty = risk_case->standard_uncertainty;
    const double too_high =
        isnan(limits->max) ? 0 : gsl_cdf_gaussian_Q(limits->max - guard_band - value, uncertainty);
    const double too_low =
        isnan(limits->min) ? 0 : gsl_cdf_gaussian_P(limits->min + guard_band - value, uncertainty);
    return fmax(1 - too_high - too_low, 0);
}

/* The share of all units that lie between two values and are accepted, or else rejected. */
static double share_between(const PbRiskCase *risk_case, double guard_band, double from, double to,
                            bool accepted) {
    const double width = (to - from) / SLICES;
    double sum = 0;
    double below = share_below(risk_case, from);
    for (int slice = 1; slice <= SLICES; slice++) {
        const double up_to = share_below(risk_case, from + slice * width);
        const double chance =
            chance_of_acceptance(risk_case, guard_band, from + (slice - 0.5) * width);
        sum += fabs(up_to - below) * (accepted ? chance : 1 - chance);
        below = up_to;
    }
    return sum;
}

PbRisks pb_risks_of(const PbRiskCase *risk_case, double guard_band) {
    const PbLimits *const limits = &risk_case->limits;
    const double outside = REACH * risk_case->standard_uncertainty;
    const double inside = fmin(outside + guard_band, (limits->max - limits->min) / 2);
    PbRisks risks = {0};
    for (int outward = -1; outward <= 1; outward += 2) {
        const double limit = outward > 0 ? limits->max : limits->min;
        if (isnan(limit))
            continue;
        const double below = share_below(risk_case, limit);
        risks.out_of_tolerance += outward > 0 ? 1 - below : below;
        risks.falsely_accepted +=
            share_between(risk_case, guard_band, limit, limit + outward * outside, true);
        risks.falsely_rejected +=
            share_between(risk_case, guard_band, limit, limit - outward * inside, false);
    }
    return risks;
}

double pb_guard_band_for(const PbRiskCase *risk_case, double falsely_accepted) {
    double low = 0;
    double high = REACH * risk_case->standard_uncertainty;
    if (pb_risks_of(risk_case, 0).falsely_accepted <= falsely_accepted)
        return 0;
    for (int round = 0; round < 24; round++) {
        const double middle = (low + high) / 2;
        *(pb_risks_of(risk_case, middle).falsely_accepted > falsely_accepted ? &low : &high) =
            middle;
    }
    return high;
}
