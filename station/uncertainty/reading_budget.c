#include "station/uncertainty/reading_budget.h"

#include "station/uncertainty/combination.h"
#include "station/uncertainty/observed.h"

#include <math.h>

/* Which readings have one and the same error. Those errors add before they are squared, and so
 * cancel in a ratio or a difference. */
typedef enum {
    SHARED_BY_INSTRUMENT,
    SHARED_BY_COLOR, /* the error of a colorimeter's filters depends on the spectrum */
    NOT_SHARED,
} Sharing;

typedef struct {
    const char *name;
    PbReadKind kind;
    unsigned parts;  /* a bit for each PbReadingPart */
    PbFigure figure; /* PB_FIGURE_COUNT for the resolution, which the readings show */
    Sharing sharing;
    bool is_calibration; /* without it there is no uncertainty to state */
} Source;

enum {
    LUMINANCE = 1 << PB_PART_LUMINANCE,
    XY = 1 << PB_PART_X | 1 << PB_PART_Y,
    VALUE = 1 << PB_PART_VALUE
};

/* clang-format off */
static const Source SOURCES[] = {
    {"luminance calibration", PB_READ_LIGHT, LUMINANCE, PB_FIGURE_LUMINANCE, SHARED_BY_INSTRUMENT, true},
    {"linearity", PB_READ_LIGHT, LUMINANCE, PB_FIGURE_LINEARITY, SHARED_BY_INSTRUMENT, false},
    {"zero", PB_READ_LIGHT, LUMINANCE, PB_FIGURE_ZERO, SHARED_BY_INSTRUMENT, false},
    {"luminance repeatability", PB_READ_LIGHT, LUMINANCE, PB_FIGURE_LUMINANCE_REPEATABILITY, NOT_SHARED, false},
    {"luminance resolution", PB_READ_LIGHT, LUMINANCE, PB_FIGURE_COUNT, NOT_SHARED, false},
    {"chromaticity calibration", PB_READ_LIGHT, XY, PB_FIGURE_XY, SHARED_BY_COLOR, true},
    {"chromaticity repeatability", PB_READ_LIGHT, XY, PB_FIGURE_XY_REPEATABILITY, NOT_SHARED, false},
    {"chromaticity resolution", PB_READ_LIGHT, XY, PB_FIGURE_COUNT, NOT_SHARED, false},
    {"flicker calibration", PB_READ_FMA, VALUE, PB_FIGURE_FLICKER, SHARED_BY_INSTRUMENT, true},
    {"flicker resolution", PB_READ_FMA, VALUE, PB_FIGURE_COUNT, NOT_SHARED, false},
    {"current calibration", PB_READ_CURRENT, VALUE, PB_FIGURE_CURRENT, SHARED_BY_INSTRUMENT, true},
    {"current resolution", PB_READ_CURRENT, VALUE, PB_FIGURE_COUNT, NOT_SHARED, false},
    {"voltage calibration", PB_READ_VOLTAGE, VALUE, PB_FIGURE_VOLTAGE, SHARED_BY_INSTRUMENT, true},
};
/* clang-format on */

/* Readings from a file are taken to come from the station's first instrument of their kind. */
static const char *role_of(const PbReading *reading) {
    if (reading->role)
        return reading->role;
    return pb_read_is_optical(reading->what.kind) ? "meter" : "supply";
}

/* 0 at the instrument's brightest reading, and 1 from a tenth of that down. */
static double depth_below_white(const GPtrArray *readings, const PbReading *reading) {
    double brightest = 0;
    for (guint i = 0; i < readings->len; i++) {
        const PbReading *const other = readings->pdata[i];
        if (other->state == PB_READING_TAKEN && g_strcmp0(other->role, reading->role) == 0)
            brightest = fmax(brightest, other->light.luminance_cd_m2);
    }
    return fmin(log10(brightest / reading->light.luminance_cd_m2), 1);
}

/* The standard uncertainty that a source gives one figure of one reading; NAN if it is not known.
 */
static double standard_of(const Source *source, const PbEvidence *evidence, const PbSensitivity *at,
                          double *degrees_of_freedom) {
    const PbReading *const reading = at->reading;
    if (source->figure == PB_FIGURE_COUNT)
        return pb_observed_resolution(evidence->readings, reading, at->part) / sqrt(12);
    double standard =
        pb_figure(evidence->figures, role_of(reading), source->figure) / PB_COVERAGE_FACTOR;
    if (isnan(standard) && source->sharing == NOT_SHARED) {
        const PbRepeatability seen =
            pb_observed_repeatability(evidence->readings, reading->role, at->part);
        standard = seen.standard_deviation;
        *degrees_of_freedom = isnan(standard) ? INFINITY : seen.degrees_of_freedom;
    }
    if (source->figure == PB_FIGURE_LINEARITY)
        standard *= depth_below_white(evidence->readings, reading);
    return pb_figure_is_share(source->figure) ? standard * pb_reading_part(reading, at->part)
                                              : standard;
}

/* 0 for a gray, else a bit for each primary that is on. */
static unsigned color_of(const PbReading *reading) {
    const int *const rgb = reading->what.pattern.first.level;
    return ((unsigned)(rgb[0] > 0) + 2 * (unsigned)(rgb[1] > 0) + 4 * (unsigned)(rgb[2] > 0)) % 7;
}

static bool share_an_error(Sharing sharing, const PbSensitivity *a, const PbSensitivity *b) {
    if (sharing == NOT_SHARED)
        return a == b;
    return a->part == b->part && g_str_equal(role_of(a->reading), role_of(b->reading)) &&
           (sharing == SHARED_BY_INSTRUMENT || color_of(a->reading) == color_of(b->reading));
}

/* False if the source has no bearing on the item. */
static bool contribute(const Source *source, const PbEvidence *evidence,
                       const GArray *sensitivities, PbContribution *line) {
    const PbSensitivity *const all = &g_array_index(sensitivities, PbSensitivity, 0);
    g_autofree double *effects = g_new0(double, sensitivities->len);
    bool bears = false;
    for (guint i = 0; i < sensitivities->len; i++) {
        if (all[i].reading->what.kind != source->kind || !(source->parts & (1U << all[i].part)))
            continue;
        effects[i] =
            all[i].coefficient * standard_of(source, evidence, &all[i], &line->degrees_of_freedom);
        bears = true;
    }
    double variance = 0;
    double uncancelled = 0;
    for (guint i = 0; i < sensitivities->len; i++) {
        uncancelled += effects[i] * effects[i];
        for (guint j = 0; effects[i] != 0 && j < sensitivities->len; j++)
            variance +=
                share_an_error(source->sharing, &all[i], &all[j]) ? effects[i] * effects[j] : 0;
    }
    /* What is left under a thousandth is the error of the sensitivities. */
    line->standard = variance < 1e-6 * uncancelled ? 0 : sqrt(variance);
    return bears;
}

static bool rests_on_dark_reading(const PbEvidence *evidence, const GArray *sensitivities) {
    for (guint i = 0; i < sensitivities->len; i++) {
        const PbSensitivity *const at = &g_array_index(sensitivities, PbSensitivity, i);
        if (at->part == PB_PART_LUMINANCE &&
            depth_below_white(evidence->readings, at->reading) >= 1)
            return true;
    }
    return false;
}

/* The key of a source that would be most of the item's uncertainty; else NULL. */
static const char *key_if_needed(const Source *source, bool is_dark, bool has_cancelled) {
    switch (source->figure) {
    case PB_FIGURE_LINEARITY:
        return is_dark ? "linearity_uncertainty" : NULL;
    case PB_FIGURE_ZERO:
        return is_dark ? "zero_uncertainty" : NULL;
    case PB_FIGURE_LUMINANCE_REPEATABILITY:
        return has_cancelled ? "luminance_repeatability" : NULL;
    case PB_FIGURE_XY_REPEATABILITY:
        return has_cancelled ? "xy_repeatability" : NULL;
    default:
        return NULL;
    }
}

bool pb_reading_budget(const PbItemSpec *spec, const PbEvidence *evidence, GArray *lines,
                       GString *missing) {
    g_autoptr(GArray) sensitivities = pb_item_sensitivities(spec, evidence);
    const bool is_dark = rests_on_dark_reading(evidence, sensitivities);
    bool has_cancelled = false; /* each calibration is listed before its repeatability */
    for (const Source *source = SOURCES;
         sensitivities->len > 0 && source < SOURCES + G_N_ELEMENTS(SOURCES); source++) {
        PbContribution line = {.source = source->name, .degrees_of_freedom = INFINITY};
        if (!contribute(source, evidence, sensitivities, &line))
            continue;
        if (isnan(line.standard) && source->is_calibration)
            return false;
        has_cancelled = source->is_calibration ? line.standard == 0 : has_cancelled;
        const char *const key = key_if_needed(source, is_dark, has_cancelled);
        if (isnan(line.standard) && key)
            g_string_append_printf(missing, "%s%s", missing->len > 0 ? ", " : "", key);
        g_array_append_val(lines, line);
    }
    return lines->len > 0;
}
