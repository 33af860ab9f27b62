#include "common/optics/reading.h"

#include "common/text/number.h"

#include <math.h>
#include <string.h>

const char *const PB_READ_KIND_NAMES[] = {"light",    "fma",     "waveform", "level",
                                          "contrast", "current", "voltage",  NULL};
const char *const PB_READING_STATE_NAMES[] = {"taken",   "skipped", "fault",
                                              "witness", "repeat",  NULL};

const PbPlace PB_CENTER = {.name = "center", .x = 0.5, .y = 0.5};

static bool near(double a, double b) {
    return fabs(a - b) < 1e-6;
}

bool pb_place_same_spot(const PbPlace *a, const PbPlace *b) {
    return near(a->x, b->x) && near(a->y, b->y);
}

bool pb_place_equal(const PbPlace *a, const PbPlace *b) {
    return pb_place_same_spot(a, b) && near(a->theta_deg, b->theta_deg) &&
           (a->theta_deg == 0 || near(a->phi_deg, b->phi_deg));
}

bool pb_acquisition_equal(const PbAcquisition *a, const PbAcquisition *b) {
    return a->kind == b->kind && pb_place_equal(&a->place, &b->place) &&
           pb_pattern_equal(&a->pattern, &b->pattern);
}

bool pb_read_is_optical(PbReadKind kind) {
    return kind != PB_READ_CURRENT && kind != PB_READ_VOLTAGE;
}

char *pb_acquisition_describe(const PbAcquisition *acquisition) {
    static const char *const PREFIXES[] = {"",
                                           "FMA of ",
                                           "waveform of ",
                                           "detector level of ",
                                           "contrast on ",
                                           "supply current on ",
                                           "supply voltage on "};
    const PbPlace *const place = &acquisition->place;
    GString *text = g_string_new(PREFIXES[acquisition->kind]);
    g_string_append(text, acquisition->pattern.name);
    if (pb_read_is_optical(acquisition->kind))
        g_string_append_printf(text, " at %s%s", g_ascii_isdigit(place->name[0]) ? "point " : "",
                               place->name);
    if (place->theta_deg != 0)
        g_string_append_printf(text, ", theta %s, phi %s", pb_short(place->theta_deg).text,
                               pb_short(place->phi_deg).text);
    return g_string_free(text, FALSE);
}

static void free_reading(void *data) {
    PbReading *const reading = data;
    g_free(reading->remark);
    pb_waveform_free(reading->waveform);
    pb_spectrum_free(reading->spectrum);
    g_free(reading);
}

GPtrArray *pb_readings_new(void) {
    return g_ptr_array_new_with_free_func(free_reading);
}

PbReading *pb_readings_add(GPtrArray *readings, const PbAcquisition *what) {
    PbReading *const reading = g_new(PbReading, 1);
    *reading = (PbReading){
        .what = *what, .light = {NAN, {NAN, NAN}}, .raw = {NAN, {NAN, NAN}}, .value = NAN};
    g_ptr_array_add(readings, reading);
    return reading;
}

PbReading *pb_readings_find(const GPtrArray *readings, const PbAcquisition *what) {
    PbReading *found = NULL;
    int best_fit = -1;
    for (guint i = 0; i < readings->len; i++) {
        PbReading *const reading = readings->pdata[i];
        if (reading->what.is_witness || reading->state > PB_READING_FAULT ||
            !pb_acquisition_equal(&reading->what, what))
            continue;
        const int fit = 2 * ((reading->what.wanted_by & what->wanted_by) != 0) +
                        g_str_equal(reading->what.place.name, what->place.name);
        if (fit > best_fit) {
            best_fit = fit;
            found = reading;
        }
    }
    return found;
}

double pb_reading_floor_cd_m2(const PbReading *reading) {
    /* A file does not name its meter. This is the last digit of a CA-210. */
    static const double USUAL_CD_M2 = 0.001;
    return !isnan(reading->value) ? reading->value : reading->role ? 0 : USUAL_CD_M2;
}

void pb_reading_mark(PbReading *reading, PbReadingState state, const char *remark) {
    char *const copy = g_strdup(remark);
    g_free(reading->remark);
    reading->remark = copy;
    reading->state = state;
    reading->is_under_range = remark && strstr(remark, PB_UNDER_RANGE_REMARK);
}
