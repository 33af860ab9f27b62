/* calibrate, and golden add, list and remove. */
#include "station/line/golden.h"
#include "station/cli/commands/table.h"
#include "station/cli/session.h"
#include "station/cli/text_table.h"
#include "station/input/readings_file.h"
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
               pb_calibration_clear(session.engine, error);
    g_autoptr(PbRun) run =
        pb_engine_read(session.engine, pb_invocation_text(invocation, "serial"), error);
    pb_terminal_wipe(&session.terminal);
    g_autoptr(json_t) correction =
        run ? pb_calibration_store(session.engine, run, reference,
                                   pb_invocation_text(invocation, "reference"), error)
            : NULL;
    if (correction && pb_invocation_has(invocation, "json"))
        pb_print_json(json_incref(correction));
    else if (correction)
        print_correction(correction);
    return correction != NULL;
}

bool pb_command_golden_add(PbInvocation *invocation, GError **error) {
    g_auto(PbSession) session = {0};
    const PbVerdict expected = pb_invocation_has(invocation, "bad") ? PB_FAIL : PB_PASS;
    if (!pb_session_prepare(&session, invocation, error))
        return false;
    session.job.purpose = PB_FOR_GOLDEN_BASELINE;
    g_autoptr(PbRun) run =
        pb_session_start(&session, invocation, NULL, error)
            ? pb_session_test(&session, invocation, pb_invocation_text(invocation, "serial"), false,
                              error)
            : NULL;
    if (!run)
        return false;
    if (run->verdict != expected)
        return pb_fail(error, PB_ERROR_REFUSED,
                       "%s is not made a golden unit: a known %s one must %s.", run->serial,
                       expected == PB_PASS ? "good" : "bad",
                       expected == PB_PASS ? "PASS (for a bad one, give --bad)" : "FAIL");
    if (!pb_store_set_golden(session.store, run, error))
        return false;
    fprintf(stderr, "%s is a golden unit of %s. Test it like any other, at least every %s hours.\n",
            run->serial, run->station, pb_short(session.station->rules.golden_every_hours).text);
    invocation->status = PB_EXIT_PASS;
    return true;
}

static bool open_list(PbSession *session, PbInvocation *invocation, GError **error) {
    return pb_session_load_station(session, invocation, error) &&
           (session->store = pb_invocation_store(invocation, PB_STORE_EXISTING, error));
}

bool pb_command_golden_list(PbInvocation *invocation, GError **error) {
    g_auto(PbSession) session = {0};
    g_autoptr(GArray) entries =
        open_list(&session, invocation, error)
            ? pb_store_golden(session.store, session.station->name, NULL, error)
            : NULL;
    g_autoptr(PbTextTable) table = pb_text_table_new("lllrl");
    pb_text_table_row(table, "serial", "model", "known", "hours ago", "state");
    for (guint i = 0; entries && i < entries->len; i++) {
        const PbGoldenEntry *const entry = &g_array_index(entries, PbGoldenEntry, i);
        PbGoldenState state;
        if (!pb_golden_state(session.store, &session.station->rules, entry, &state, error))
            return false;
        g_autofree char *obstacle = state.obstacle;
        const char *const known = state.is_good ? "good" : "bad";
        pb_text_table_row(table, entry->serial, entry->model, known, pb_fixed(state.hours, 1).text,
                          obstacle ? obstacle : "ok");
        if (pb_invocation_has(invocation, "json"))
            pb_print_json(json_pack("{ss ss ss sf sb ss?}", "serial", entry->serial, "model",
                                    entry->model, "known", known, "hours_ago",
                                    pb_round(state.hours, 3), "ok", !obstacle, "obstacle",
                                    obstacle));
    }
    if (entries && !pb_invocation_has(invocation, "json"))
        pb_text_table_print(table, stdout, "");
    return entries != NULL;
}

bool pb_command_golden_remove(PbInvocation *invocation, GError **error) {
    g_auto(PbSession) session = {0};
    return open_list(&session, invocation, error) &&
           pb_store_retire_golden(session.store, session.station->name,
                                  pb_invocation_text(invocation, "serial"), error);
}
