#include "station/analysis/profile.h"

#include <gsl/gsl_linalg.h>
#include <math.h>

enum { BINS = 1024 };

struct PbProfile {
    /* Running totals over two periods, so that a window may wrap around. */
    double sums[2 * BINS + 1], counts[2 * BINS + 1];
    double sample_noise;
};

PbProfile *pb_profile_new(const PbWaveform *light, double frequency, double sample_noise) {
    PbProfile *const profile = g_new0(PbProfile, 1);
    profile->sample_noise = sample_noise;
    for (size_t i = 0; i < light->count; i++) {
        const size_t bin = (size_t)((double)i * frequency * BINS) % BINS;
        for (size_t at = bin + 1; at <= 2 * (size_t)BINS; at += BINS) {
            profile->sums[at] += light->samples[i];
            profile->counts[at]++;
        }
    }
    for (size_t at = 1; at <= 2 * (size_t)BINS; at++) {
        profile->sums[at] += profile->sums[at - 1];
        profile->counts[at] += profile->counts[at - 1];
    }
    return profile;
}

typedef struct {
    double mean, noise; /* NAN and INFINITY for a window with no sample */
} Window;

static Window window_at(const PbProfile *profile, size_t from, size_t width) {
    const double count = profile->counts[from + width] - profile->counts[from];
    if (count == 0)
        return (Window){NAN, INFINITY};
    return (Window){(profile->sums[from + width] - profile->sums[from]) / count,
                    profile->sample_noise / sqrt(count)};
}

/* The window whose mean is most surely high, or for a `sign` of -1 low. */
static Window find_extreme(const PbProfile *profile, double sign) {
    Window best = {NAN, INFINITY};
    double surest = -INFINITY;
    for (size_t width = 1; width <= BINS / 4; width *= 2) {
        for (size_t from = 0; from < BINS; from++) {
            const Window window = window_at(profile, from, width);
            const double sure = sign * window.mean - 5 * window.noise;
            best = sure > surest ? window : best;
            surest = fmax(surest, sure);
        }
    }
    return best;
}

PbSwing pb_profile_swing(const PbProfile *profile) {
    const Window low = find_extreme(profile, -1);
    const Window high = find_extreme(profile, 1);
    return (PbSwing){low.mean, high.mean, hypot(low.noise, high.noise)};
}

/* How far each phase lies from one extreme, as a share of the swing. False if noise hides that. */
static bool take_depths(const PbProfile *profile, PbSwing swing, bool from_top, double *depths) {
    const double height = swing.max - swing.min;
    for (size_t width = 8; width <= BINS / 16; width *= 2) {
        double noise = 0;
        for (size_t bin = 0; bin < BINS; bin++) {
            const Window window = window_at(profile, bin, width);
            depths[bin] = (from_top ? swing.max - window.mean : window.mean - swing.min) / height;
            noise = fmax(noise, window.noise);
        }
        if (noise < 0.01 * height)
            return true;
    }
    return false;
}

static double share_within(const double *depths, double low, double high) {
    size_t count = 0;
    for (size_t bin = 0; bin < BINS; bin++)
        count += depths[bin] >= low && depths[bin] < high;
    return (double)count / BINS;
}

/* Whether the phases off the flat side lie on a sinusoid that goes well beyond that side. */
static bool rest_is_sinusoid(const double *depths) {
    double normal[3 * 3] = {0};
    double moments[3] = {0};
    double squares = 0;
    for (size_t bin = 0; bin < BINS; bin++) {
        const double angle = 2 * G_PI * (double)bin / BINS;
        const double terms[3] = {1, cos(angle), sin(angle)};
        for (size_t row = 0; depths[bin] > 0.08 && row < 3; row++) {
            squares += row == 0 ? depths[bin] * depths[bin] : 0;
            moments[row] += terms[row] * depths[bin];
            for (size_t column = 0; column < 3; column++)
                normal[3 * row + column] += terms[row] * terms[column];
        }
    }
    const double count = normal[0];
    if (count < 0.2 * BINS)
        return false;
    double fit[3] = {moments[0], moments[1], moments[2]};
    gsl_matrix_view matrix = gsl_matrix_view_array(normal, 3, 3);
    gsl_vector_view vector = gsl_vector_view_array(fit, 3);
    gsl_linalg_HH_svx(&matrix.matrix, &vector.vector);
    for (size_t i = 0; i < 3; i++)
        squares -= fit[i] * moments[i];
    return squares < count * pow(0.02, 2) && fit[0] - hypot(fit[1], fit[2]) < -0.04;
}

static PbClipping side_clipping(const PbProfile *profile, PbSwing swing, bool is_top) {
    double depths[BINS];
    if (!take_depths(profile, swing, is_top, depths))
        return PB_NOT_CLIPPED;
    /* A free sinusoid spends 0.11 of its period in the first band, and in the second 1.5 times as
     * long as in the third. A square wave has two flat sides. */
    const double flat = share_within(depths, -1, 0.03);
    const double near = share_within(depths, 0.03, 0.13);
    const double further = share_within(depths, 0.13, 0.23);
    if (flat < 0.16)
        return PB_NOT_CLIPPED;
    if (rest_is_sinusoid(depths) && share_within(depths, 0.97, 2) < 0.15)
        return PB_CLIPPED;
    const bool is_slanted = share_within(depths, 0.1, 0.9) > 2.5 * share_within(depths, 0.97, 2);
    return is_slanted && near < 1.35 * further ? PB_MAYBE_CLIPPED : PB_NOT_CLIPPED;
}

PbClipping pb_profile_clipping(const PbProfile *profile, PbSwing swing) {
    const PbClipping top = side_clipping(profile, swing, true);
    /* A light that goes out has a flat bottom by nature. */
    const PbClipping bottom =
        swing.min > 0.05 * swing.max ? side_clipping(profile, swing, false) : PB_NOT_CLIPPED;
    return MAX(top, bottom);
}
