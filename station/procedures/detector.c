#include "station/procedures/detector.h"

#include <math.h>

PbAcquisition pb_detector_level_of(PbPattern pattern) {
    /* Three periods of mains hum are enough for a weighted mean. The rate is one that no
     * backlight's PWM keeps step with. */
    return (PbAcquisition){PB_READ_LEVEL, pattern, PB_CENTER, .seconds = 0.06, .rate_hz = 23173};
}

static PbAcquisition level_of(const PbModel *model, int level) {
    return pb_detector_level_of(pb_model_gray(model, level));
}

void pb_detector_declare(PbNeeds *needs, bool for_dark) {
    if (!needs->has_detector || needs->knows_detector)
        return;
    for (int level = 255; level >= 0; level -= 255) {
        pb_needs_add(needs, level_of(needs->model, level));
        if (for_dark)
            pb_needs_add(needs, pb_gray_at_center(needs->model, level));
    }
}

/* Black's share of the step from black to white; 0 if no meter has read both. */
static double leak_of_black(const PbEvidence *evidence) {
    const PbReading *const white =
        pb_evidence_peek(evidence, pb_gray_at_center(evidence->model, 255));
    const PbReading *const black =
        pb_evidence_peek(evidence, pb_gray_at_center(evidence->model, 0));
    if (!white || !black)
        return 0;
    return black->light.luminance_cd_m2 /
           (white->light.luminance_cd_m2 - black->light.luminance_cd_m2);
}

/* A wholly negative record most likely comes from a detector wired negative. Read as it stands, its
 * edges would change places. */
static bool check_stated(PbEvidence *evidence, const PbReading *reading, PbItem *item) {
    const PbWaveformSummary range = pb_waveform_summarize(reading->waveform);
    const PbDetector detector = reading->detector;
    const double above = range.max - detector.dark;
    const double below = detector.dark - range.min;
    if (detector.invert ? below > above : above > below)
        return true;
    pb_evidence_refuses(evidence, item,
                        "the record lies on the dark side of the dark level. Give the detector's "
                        "true %s.",
                        reading->role ? "dark and invert under [waveform]" : "--dark or --invert");
    return false;
}

bool pb_detector_find(PbEvidence *evidence, const PbReading *reading, PbItem *item,
                      PbDetectorScale *scale) {
    *scale = (PbDetectorScale){reading->detector, NAN};
    if (!isnan(reading->detector.dark))
        return check_stated(evidence, reading, item);
    const PbReading *const white = pb_evidence_need(evidence, level_of(evidence->model, 255), item);
    const PbReading *const black = pb_evidence_need(evidence, level_of(evidence->model, 0), item);
    if (!white || !black)
        return false;
    const double step = white->value - black->value;
    if (!(fabs(step) > 0.05 * fabs(black->value))) {
        pb_evidence_refuses(evidence, item,
                            "the detector gives nearly the same on white and on black. Check that "
                            "it is powered, faces the panel and is DC-coupled.");
        return false;
    }
    scale->detector = (PbDetector){black->value - step * leak_of_black(evidence), step < 0};
    scale->white = fabs(white->value - scale->detector.dark);
    return true;
}
