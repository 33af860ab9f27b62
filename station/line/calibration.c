#include "station/line/calibration.h"

#include "common/text/text.h"
#include "reports/store/line.h"
#include "station/analysis/correction.h"

#include <math.h>
#include <string.h>

char *pb_meter_name(const PbStation *station, PbRole role) {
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

static bool find_colors(const PbStation *station, const PbModel *model, const GPtrArray *readings,
                        bool is_reference, PbLight *lights, GError **error) {
    for (PbColor color = PB_RED; color < PB_COLOR_COUNT; color++) {
        const PbAcquisition what = color_for(station, model, color, is_reference);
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

static bool check_same_kind(const PbStation *station, GError **error) {
    return pb_device_is_simulated(station->devices[PB_ROLE_METER]) ||
           !pb_device_is_simulated(station->devices[PB_ROLE_SECOND_METER]) ||
           pb_fail(error, PB_ERROR_INPUT,
                   "a real meter cannot be corrected against a simulated one. Give the station a "
                   "real [second_meter], or give --reference.");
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

json_t *pb_calibration_store(PbStore *store, const PbStation *station, const PbModel *model,
                             const PbRun *run, const GPtrArray *reference,
                             const char *reference_name, GError **error) {
    PbLight wanted[PB_COLOR_COUNT];
    PbLight seen[PB_COLOR_COUNT];
    PbCorrection correction;
    if ((!reference && !check_same_kind(station, error)) ||
        !find_colors(station, model, reference ? reference : run->readings, true, wanted, error) ||
        !find_colors(station, model, run->readings, false, seen, error) ||
        !check_likeness(wanted, seen, error) ||
        !(pb_correction_find(wanted, seen, &correction) ||
          pb_fail(error, PB_ERROR_INPUT,
                  "red, green and blue span no triangle. Check the generator.")))
        return NULL;
    g_autofree char *meter = pb_meter_name(station, PB_ROLE_METER);
    g_autofree char *against = reference ? g_utf8_make_valid(reference_name, -1)
                                         : pb_meter_name(station, PB_ROLE_SECOND_METER);
    PbCorrectionRecord record = {run->id, run->started, meter,
                                 against, run->serial,  .operator_name = run->operator_name};
    memcpy(record.matrix, correction.matrix, sizeof record.matrix);
    g_autoptr(json_t) json = pb_correction_record_to_json(&record);
    json_object_update_new(
        json, json_pack("{ss ss*}", "station", station->name, "account", run->facts.account));
    json_object_set_new(json, "meter_readings", colors_to_json(seen));
    json_object_set_new(json, "reference_readings", colors_to_json(wanted));
    g_autofree char *subject = g_strdup_printf("%s for %s", meter, run->model);
    const PbAuthor author = {.name = run->operator_name, .account = run->facts.account};
    return pb_store_log_change(store, "correction made", subject, author, error) &&
                   pb_store_add_correction(store, run->model, meter, json, error)
               ? g_steal_pointer(&json)
               : NULL;
}

static bool is_emulator(const char *meter) {
    return g_str_has_suffix(meter, " " PB_SIMULATED_SERIAL);
}

/* What is stored for the open meter goes to *stored. If nothing is, and the station had a corrected
 * meter, *swap says so. Both are NULL otherwise. */
static bool look_up(PbStore *store, const PbStation *station, const char *model, json_t **stored,
                    char **swap, GError **error) {
    g_autofree char *meter = pb_meter_name(station, PB_ROLE_METER);
    if (!pb_store_correction(store, model, meter, stored, error))
        return false;
    if (*stored)
        return true;
    g_autoptr(GPtrArray) others = pb_store_corrected_meters(store, station->name, model, error);
    for (guint i = 0; others && !*swap && i < others->len; i++)
        if (is_emulator(others->pdata[i]) == is_emulator(meter))
            *swap = g_strdup_printf("the meter %s has no correction for %s, but this bench worked "
                                    "with a corrected one, %s",
                                    meter, model, (const char *)others->pdata[i]);
    return others != NULL;
}

bool pb_calibration_clear(PbStore *store, const PbStation *station, const PbJob *job,
                          GError **error) {
    g_autoptr(json_t) stored = NULL;
    g_autofree char *swap = NULL;
    if (!look_up(store, station, job->model->name, &stored, &swap, error))
        return false;
    if (swap && !job->reason)
        return pb_fail(error, PB_ERROR_NEEDS_REASON,
                       "%s. To run it uncorrected, give --operator and --reason.", swap);
    g_autofree char *meter = pb_meter_name(station, PB_ROLE_METER);
    g_autofree char *now = pb_utc_now();
    g_autofree char *subject = g_strdup_printf("%s for %s", meter, job->model->name);
    g_autoptr(json_t) json = json_pack("{ss ss?}", "cleared", now, "operator", job->operator_name);
    return pb_store_log_change(store, "correction cleared", subject,
                               (PbAuthor){job->operator_name, job->account, job->reason}, error) &&
           pb_store_add_correction(store, job->model->name, meter, json, error);
}

bool pb_calibration_admit(const PbStation *station, const PbJob *job, PbStore *store, PbRun *run,
                          GError **error) {
    const PbDevice *const meter = station->devices[PB_ROLE_METER];
    g_autoptr(json_t) stored = NULL;
    g_autofree char *swap = NULL;
    if (!meter || !meter->is_open)
        return true;
    if (!look_up(store, station, run->model, &stored, &swap, error))
        return false;
    if (swap) {
        g_autofree char *obstacle =
            g_strconcat(swap,
                        ". Correct this one with panelbench calibrate, or allow it to run "
                        "uncorrected with panelbench calibrate --clear.",
                        NULL);
        return pb_waive_or_fail(job, PB_WAIVE_CALIBRATION, run, PB_ERROR_BLOCKED, obstacle, error);
    }
    run->facts.correction = pb_correction_record_from_json(stored, run->strings);
    const char *const made = run->facts.correction.made;
    if (made && fabs(pb_utc_seconds_since(made)) > 86400.0 * station->rules.correction_warn_days)
        pb_text_add_once(
            run->warnings,
            "The meter's correction dates from %.10s. Renew it with panelbench calibrate.", made);
    return true;
}
