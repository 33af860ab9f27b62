#include "station/line/calibration.h"

#include "common/text/text.h"
#include "instruments/driver/driver.h"
#include "reports/store/line.h"

#include <math.h>

/* A meter is known by its serial number, or failing that by its station. */
static char *name_meter(const PbStation *station, PbRole role) {
    const PbDevice *const meter = station->devices[role];
    const bool has_serial = *meter->identity.serial;
    return g_strjoin(" ", meter->driver->name, has_serial ? "serial" : "at",
                     has_serial ? meter->identity.serial : station->name, NULL);
}

static PbAcquisition color_for(const PbStation *station, const PbModel *model, PbColor color,
                               bool by_second_meter) {
    PbAcquisition what = pb_light_of(pb_model_color(model, color), &PB_CENTER);
    what.wanted_by =
        by_second_meter ? station->second_meter_procedures : ~station->second_meter_procedures;
    return what;
}

GArray *pb_calibration_schedule(const PbStation *station, const PbModel *model,
                                bool by_second_meter) {
    g_auto(PbNeeds) needs = pb_needs_of(station, model);
    for (int i = 0; i < PB_COLOR_COUNT * (1 + by_second_meter); i++) {
        const PbAcquisition what =
            color_for(station, model, (PbColor)(i % PB_COLOR_COUNT), i >= PB_COLOR_COUNT);
        g_array_append_val(needs.wanted, what);
    }
    return pb_schedule_needs(station, &needs);
}

static bool find_colors(const PbEngine *engine, const GPtrArray *readings, bool is_reference,
                        PbLight *lights, GError **error) {
    for (PbColor color = PB_RED; color < PB_COLOR_COUNT; color++) {
        const PbAcquisition what =
            color_for(engine->bench.station, engine->job.model, color, is_reference);
        const PbReading *const reading = pb_readings_find(readings, &what);
        if (!reading || reading->state != PB_READING_TAKEN || isnan(reading->light.xy.x) ||
            (color == PB_WHITE && !(reading->light.luminance_cd_m2 > 0)))
            return pb_fail(
                error, PB_ERROR_INPUT, "the %s has no Lv, x and y of %s at the centre. %s",
                is_reference ? "reference" : "meter", PB_COLOR_NAMES[color],
                reading && reading->remark ? reading->remark : "All four colours are needed.");
        lights[color] = reading->light;
    }
    return true;
}

static bool check_likeness(const PbLight *reference, const PbLight *meter, GError **error) {
    const double ratio = reference[PB_WHITE].luminance_cd_m2 / meter[PB_WHITE].luminance_cd_m2;
    bool is_alike = ratio > 0.8 && ratio < 1.25;
    for (PbColor color = PB_RED; color < PB_COLOR_COUNT; color++)
        is_alike &= hypot(reference[color].xy.x - meter[color].xy.x,
                          reference[color].xy.y - meter[color].xy.y) < 0.04;
    return is_alike || pb_fail(error, PB_ERROR_INPUT,
                               "the meter and the reference differ by more than 20 %% in luminance "
                               "or 0.04 in x and y. "
                               "Check that both saw the same panel, warm and at its centre.");
}

static json_t *colors_to_json(const PbLight *lights) {
    json_t *const json = json_object();
    for (PbColor color = PB_RED; color < PB_COLOR_COUNT; color++)
        json_object_set_new(json, PB_COLOR_NAMES[color],
                            json_pack("{so sf sf}", "Lv",
                                      pb_json_number(lights[color].luminance_cd_m2), "x",
                                      lights[color].xy.x, "y", lights[color].xy.y));
    return json;
}

json_t *pb_calibration_store(PbEngine *engine, const PbRun *run, const GPtrArray *reference,
                             const char *reference_name, GError **error) {
    const PbStation *const station = engine->bench.station;
    PbLight wanted[PB_COLOR_COUNT];
    PbLight seen[PB_COLOR_COUNT];
    PbCorrection correction;
    if (!find_colors(engine, reference ? reference : run->readings, true, wanted, error) ||
        !find_colors(engine, run->readings, false, seen, error) ||
        !check_likeness(wanted, seen, error) ||
        !(pb_correction_find(wanted, seen, &correction) ||
          pb_fail(error, PB_ERROR_INPUT,
                  "red, green and blue span no triangle. Check the generator.")))
        return NULL;
    json_t *const matrix = json_array();
    for (size_t i = 0; i < G_N_ELEMENTS(correction.matrix); i++)
        json_array_append_new(matrix, json_real(correction.matrix[i]));
    g_autofree char *meter = name_meter(station, PB_ROLE_METER);
    g_autofree char *against = reference ? g_utf8_make_valid(reference_name, -1)
                                         : name_meter(station, PB_ROLE_SECOND_METER);
    g_autoptr(json_t) json =
        json_pack("{ss ss ss ss ss ss? so so so}", "id", run->id, "made", run->started, "meter",
                  meter, "reference", against, "panel", run->serial, "operator", run->operator_name,
                  "matrix", matrix, "meter_readings", colors_to_json(seen), "reference_readings",
                  colors_to_json(wanted));
    return pb_store_add_correction(engine->store, run->model, meter, json, error)
               ? g_steal_pointer(&json)
               : NULL;
}

bool pb_calibration_clear(PbEngine *engine, GError **error) {
    g_autofree char *meter = name_meter(engine->bench.station, PB_ROLE_METER);
    g_autofree char *now = pb_utc_now();
    g_autoptr(json_t) json =
        json_pack("{ss ss?}", "cleared", now, "operator", engine->job.operator_name);
    return pb_store_add_correction(engine->store, engine->job.model->name, meter, json, error);
}

bool pb_calibration_apply(PbEngine *engine, PbRun *run, GError **error) {
    PbBench *const bench = &engine->bench;
    const PbDevice *const device = bench->station->devices[PB_ROLE_METER];
    bench->is_corrected = false;
    if (!device || !device->is_open)
        return true;
    g_autofree char *meter = name_meter(bench->station, PB_ROLE_METER);
    g_autoptr(json_t) json = NULL;
    if (!pb_store_correction(engine->store, run->model, meter, &json, error))
        return false;
    const json_t *const matrix = json_object_get(json, "matrix");
    if (!(bench->is_corrected = matrix != NULL))
        return true;
    for (size_t i = 0; i < G_N_ELEMENTS(bench->correction.matrix); i++)
        bench->correction.matrix[i] = pb_json_value(json_array_get(matrix, i));
    const char *const made = json_string_value(json_object_get(json, "made"));
    if (made && pb_utc_seconds_since(made) > 86400.0 * bench->station->rules.correction_warn_days)
        pb_text_add_once(
            run->warnings,
            "The meter's correction dates from %.10s. Renew it with panelbench calibrate.", made);
    json_object_del(json, "meter_readings");
    json_object_del(json, "reference_readings");
    json_object_set(run->details, "correction", json);
    return true;
}
