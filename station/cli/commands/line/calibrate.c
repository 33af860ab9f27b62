#include "station/cli/commands/line/commands.h"
#include "station/cli/session.h"
#include "station/cli/text_table.h"
#include "station/input/readings/readings_file.h"
#include "station/line/calibration.h"

static void print_correction(const json_t *correction) {
    g_autoptr(PbTextTable) table = pb_text_table_new("lrrrrrr");
    pb_text_table_row(table, "", "meter Lv", "x", "y", "reference Lv", "x", "y");
    for (PbColor color = PB_RED; color < PB_COLOR_COUNT; color++) {
        PbNumberText cells[6];
        for (size_t i = 0; i < 6; i++) {
            const json_t *const side =
                json_object_get(correction, i < 3 ? "meter_readings" : "reference_readings");
            const json_t *const light = json_object_get(side, PB_COLOR_NAMES[color]);
            cells[i] = pb_fixed(pb_json_value(json_object_get(light, i % 3 == 0   ? "Lv"
                                                                     : i % 3 == 1 ? "x"
                                                                                  : "y")),
                                i % 3 ? 4 : 2);
        }
        pb_text_table_row(table, PB_COLOR_NAMES[color], cells[0].text, cells[1].text, cells[2].text,
                          cells[3].text, cells[4].text, cells[5].text);
    }
    pb_text_table_print(table, stdout, "  ");
    printf("The correction of %s against %s is in force for this model from now on.\n",
           json_string_value(json_object_get(correction, "meter")),
           json_string_value(json_object_get(correction, "reference")));
}

static bool load_reference(PbInvocation *invocation, const PbSession *session, GPtrArray **readings,
                           GError **error) {
    const char *const serial = pb_invocation_text(invocation, "serial");
    const char *const path = pb_invocation_text(invocation, "reference");
    if (!path)
        return session->station->devices[PB_ROLE_SECOND_METER] ||
               pb_fail(error, PB_ERROR_INPUT,
                       "there is no reference. Give --reference a readings file, or the station a "
                       "[second_meter].");
    g_autoptr(GPtrArray) units = pb_readings_load(
        path, session->model,
        &(PbReadingsOptions){.serial = serial, .decoding = &invocation->decoding}, error);
    for (guint i = 0; units && i < units->len; i++)
        if (g_str_equal(((const PbUnitReadings *)units->pdata[i])->serial, serial))
            *readings = g_ptr_array_ref(((const PbUnitReadings *)units->pdata[i])->readings);
    return units &&
           (*readings || pb_fail_at(error, path, 0, "there are no readings of %s.", serial));
}

bool pb_command_calibrate(PbInvocation *invocation, GError **error) {
    g_auto(PbSession) session = {0};
    g_autoptr(GPtrArray) reference = NULL;
    const bool clears = pb_invocation_has(invocation, "clear");
    if (!pb_session_prepare(&session, invocation, error))
        return false;
    if (!session.station->devices[PB_ROLE_METER] ||
        (!clears && !pb_invocation_has(invocation, "serial")))
        return pb_fail(error, PB_ERROR_INPUT,
                       "this needs a [meter], and the --serial of the panel that is on the bench.");
    session.job.purpose = PB_FOR_CALIBRATION;
    if ((!clears && !load_reference(invocation, &session, &reference, error)) ||
        !pb_session_start(
            &session, invocation,
            pb_calibration_schedule(session.station, session.model, !clears && !reference), error))
        return false;
    if (clears)
        return pb_device_open(session.station->devices[PB_ROLE_METER], error) &&
               pb_calibration_clear(session.store, session.station, &session.job, error);
    g_autoptr(PbRun) run =
        pb_engine_read(session.engine, pb_invocation_text(invocation, "serial"), error);
    pb_terminal_wipe(&session.terminal);
    g_autoptr(json_t) correction =
        run ? pb_calibration_store(session.store, session.station, session.model, run, reference,
                                   pb_invocation_text(invocation, "reference"), error)
            : NULL;
    if (correction && pb_invocation_has(invocation, "json"))
        pb_print_json(json_incref(correction));
    else if (correction)
        print_correction(correction);
    return correction != NULL;
}
