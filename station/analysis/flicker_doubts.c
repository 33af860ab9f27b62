#include "station/analysis/flicker_doubts.h"

#include "common/text/number.h"

#include <math.h>

static const double DB_TOLERANCE = 0.2;
static const double FMA_TOLERANCE = 0.03;
/* What a flat side is taken to hide at the most, as a factor on the amplitude: 12 dB. */
static const double HIDDEN_BY_CLIPPING = 4;

typedef struct {
    const PbFlicker *flicker;
    PbFlickerMethod method;
    GArray *doubts;
} Review;

static double scaled(const Review *review, double factor) {
    const double value = pb_flicker_value(review->flicker, review->method);
    return review->method == PB_FLICKER_FMA ? value * factor
                                            : value + 20 * log10(fmax(factor, 1e-6));
}

/* The true amplitude lies between those multiples of the one found. */
G_GNUC_PRINTF(5, 6)
static void doubt(const Review *review, PbFlickerDoubtKind kind, double low, double high,
                  const char *format, ...) {
    PbFlickerDoubt made = {kind, scaled(review, fmax(low, 0)), scaled(review, high), ""};
    va_list arguments;
    va_start(arguments, format);
    g_vsnprintf(made.text, sizeof made.text, format, arguments);
    va_end(arguments);
    g_array_append_val(review->doubts, made);
}

static void review_frequency(const Review *review) {
    const PbFlicker *const flicker = review->flicker;
    const double hz = flicker->stray_hz > 0 ? flicker->stray_hz : flicker->stronger_hz;
    if (hz == 0)
        return;
    /* Frames at up to three times the right rate put the flicker there. Beyond lies mains light. */
    const bool could_be_flicker = hz < 3 * flicker->hz && review->method != PB_FLICKER_FMA;
    const double ratio = flicker->stronger_amplitude / fmax(flicker->amplitude, 1e-9);
    doubt(review, PB_DOUBT_FREQUENCY, 1, could_be_flicker ? fmax(ratio, 1) : 1,
          "A stronger component lies at %s Hz. Check the frame rate of the pattern generator.",
          pb_fixed(hz, 1).text);
}

static void review_fma(const Review *review) {
    const PbFlicker *const flicker = review->flicker;
    if (flicker->fma_percent > flicker->periodic_fma_percent)
        doubt(review, PB_DOUBT_SHAPE, flicker->periodic_fma_percent / flicker->fma_percent, 1.05,
              "The light does not repeat from period to period. The FMA is the swing of the whole "
              "record; that of its mean period is %s %%.",
              pb_fixed(flicker->periodic_fma_percent, 1).text);
    if (flicker->fma_is_blurred)
        doubt(review, PB_DOUBT_SHAPE, 1, 1.3,
              "Averaging the PWM out rounds the corners of the flicker, so the FMA may read too "
              "low. Set the backlight to full brightness.");
}

static void review_noise(const Review *review) {
    const bool is_fma = review->method == PB_FLICKER_FMA;
    const char *const name = is_fma ? "FMA" : "level in dB";
    const double value = pb_flicker_value(review->flicker, review->method);
    const double noise = pb_flicker_noise(review->flicker, review->method);
    if (pb_flicker_is_at_floor(review->flicker, review->method))
        doubt(
            review, PB_DOUBT_NOISE, 0, 1,
            "The flicker is at the noise floor, so the %s is at most the figure given. Record for "
            "longer, or raise the detector's gain.",
            name);
    else if (3.5 * noise > (is_fma ? FMA_TOLERANCE * value : DB_TOLERANCE)) {
        const double share = 2 * noise * (is_fma ? 1 / value : G_LN10 / 20);
        doubt(review, PB_DOUBT_NOISE, 1 - share, 1 + share,
              "Noise leaves the %s uncertain. Record for longer, or raise the detector's gain.",
              name);
    }
}

GArray *pb_flicker_doubts(const PbFlicker *flicker, PbFlickerMethod method) {
    const Review review = {flicker, method, g_array_new(FALSE, FALSE, sizeof(PbFlickerDoubt))};
    const double alias = flicker->alias / fmax(flicker->amplitude, 1e-9);
    review_frequency(&review);
    if (20 * log10(1 + alias) > 0.75 * DB_TOLERANCE)
        doubt(&review, PB_DOUBT_ALIASING, 1 - alias, 1 + alias,
              "The light jumps within one sample, as PWM does, so aliasing may have changed the "
              "flicker. Compare a record at another sample rate, or filter the detector's output.");
    if (flicker->clipped)
        doubt(&review, PB_DOUBT_CLIPPING, 1, HIDDEN_BY_CLIPPING,
              "The record is flat on one side. If it is clipped there, the flicker reads too low. "
              "Check the vertical range and the detector's gain.");
    if (flicker->periodic_fma_percent > 100)
        doubt(&review, PB_DOUBT_COUPLING, 0, 1,
              "The flicker is deeper than an LCD's. Check that the input is not AC-coupled, and "
              "that the dark level is right.");
    if (method == PB_FLICKER_FMA)
        review_fma(&review);
    else if (flicker->burst > flicker->amplitude)
        doubt(&review, PB_DOUBT_SHAPE, 1, flicker->burst / fmax(flicker->amplitude, 1e-9),
              "The flicker is much stronger in a part of the record than over the whole. Record "
              "again, on a steady picture.");
    review_noise(&review);
    return review.doubts;
}
