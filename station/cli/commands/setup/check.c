/* instruments check: whether this bench can test. */
#include "instruments/links/serial.h"
#include "station/bench/readiness.h"
#include "station/cli/commands/setup/commands.h"
#include "station/cli/session.h"
#include "station/cli/text_table.h"

#include <math.h>

static void print_line(const PbInvocation *invocation, const char *label, const char *text) {
    if (pb_invocation_has(invocation, "json"))
        return;
    printf("%-7s", label);
    pb_print_wrapped(stdout, "", text);
    fflush(stdout);
}

/* Takes the object over, and adds "ok" and "error" to it. */
static void report(PbInvocation *invocation, json_t *json, bool is_sound, const char *text) {
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    json_object_update_new(json,
                           json_pack("{sb ss?}", "ok", is_sound, "error", is_sound ? NULL : valid));
    if (pb_invocation_has(invocation, "json"))
        pb_print_json(json);
    else
        json_decref(json);
    print_line(invocation, is_sound ? "ok" : "FAULT", valid);
    pb_invocation_note_verdict(invocation, is_sound ? PB_PASS : PB_ERROR_VERDICT);
}

/* Tries a meter that did not answer at other settings of its own port. The caller frees the hint.
 */
static char *find_serial_settings(PbDevice *meter) {
    static const char *const FRAMES[] = {NULL, "8N1", "7E2", "7O1"};
    static const int BAUDS[] = {38400, 9600, 19200, 4800, 2400, 57600, 115200};
    const PbSerialSettings given = meter->address.serial;
    PbSerialSettings *const port = &meter->address.serial;
    meter->timeout_s = fmin(meter->timeout_s, 0.2);
    for (size_t i = 0; i < G_N_ELEMENTS(FRAMES) * G_N_ELEMENTS(BAUDS); i++) {
        const char *const frame = FRAMES[i / G_N_ELEMENTS(BAUDS)];
        *port = given;
        port->baud = BAUDS[i % G_N_ELEMENTS(BAUDS)];
        if (frame && pb_serial_parse_option(frame, port) && port->parity == given.parity)
            continue;
        if (pb_device_open(meter, NULL))
            return g_strdup_printf(
                "It answers at %d baud, %d%c%d: end its address with \",%d,%d%c%d\".", port->baud,
                port->data_bits, port->parity, port->stop_bits, port->baud, port->data_bits,
                port->parity, port->stop_bits);
    }
    return g_strdup("It does not answer at any usual baud rate either.");
}

static bool is_meter(const PbDevice *device) {
    return device->role <= PB_ROLE_SECOND_METER;
}

/* Opening proves nothing of a meter that has no answer but its readings. One in the dark that says
 * so has answered too. */
static bool hear_meter(PbDevice *meter, GError **error) {
    PbMeterSample sample = {0};
    g_autoptr(GError) fault = NULL;
    const bool is_read = pb_meter_read(meter, PB_READ_LIGHT, 60, &sample, &fault);
    pb_spectrum_free(sample.spectrum);
    return is_read || pb_error_is(fault, PB_ERROR_UNDER_RANGE) || pb_pass_on(error, &fault);
}

/* A panel that this bench powers is off just now, and its connector may not be there. */
static bool check_device(const PbStation *station, PbDevice *device, GPtrArray *notes,
                         GError **error) {
    if (!pb_device_open(device, error))
        return false;
    if (is_meter(device) && device->driver->opens_unheard)
        return hear_meter(device, error);
    if (device->driver->opens_unheard)
        g_ptr_array_add(notes, g_strdup("Only its start commands were tried. Show a pattern with "
                                        "`panelbench pattern` to see that it obeys."));
    g_autoptr(GError) fault = NULL;
    if (device->role != PB_ROLE_PATTERN || pb_generator_find_panel(device, &fault))
        return true;
    if (!station->devices[PB_ROLE_SUPPLY])
        return pb_pass_on(error, &fault);
    g_ptr_array_add(notes,
                    g_strconcat(fault->message, " A run waits for it after power-on.", NULL));
    return true;
}

/* The caller frees it. */
static char *describe(const PbDevice *device) {
    const PbIdentity *const identity = &device->identity;
    g_autofree char *name = pb_device_name(device);
    return g_strconcat(name, *identity->model ? ": " : "", identity->model,
                       *identity->serial ? ", serial " : "", identity->serial,
                       *identity->firmware ? ", firmware " : "", identity->firmware, NULL);
}

static char *explain(PbDevice *device, const GError *fault) {
    const bool may_be_the_baud =
        (pb_error_is(fault, PB_ERROR_TIMEOUT) || pb_error_is(fault, PB_ERROR_PROTOCOL)) &&
        is_meter(device) && !device->command && device->address.scheme == PB_ADDRESS_SERIAL &&
        !device->driver->opens_unheard;
    g_autofree char *hint = may_be_the_baud ? find_serial_settings(device) : NULL;
    return g_strjoin(" ", fault->message, hint, NULL);
}

static void print_settings(const PbInvocation *invocation, const PbDevice *device) {
    g_autoptr(GString) text = g_string_new(NULL);
    const char *name = NULL;
    const json_t *value = NULL;
    json_object_foreach(device->settings, name, value) {
        g_string_append_printf(text, "%s%s %s", text->len ? ", " : "", name,
                               json_string_value(value));
    }
    if (text->len > 0)
        print_line(invocation, "", text->str);
}

static void note_calibration(const PbRules *rules, const PbDevice *device, GPtrArray *notes) {
    const char *const due = rules->calibration_due[device->role];
    const PbCalibrationState state = pb_calibration_state(rules, device->role);
    if (state == PB_CALIBRATION_VALID || state == PB_CALIBRATION_DUE_SOON)
        g_ptr_array_add(notes, g_strdup_printf("Its calibration is due %son %s.",
                                               state == PB_CALIBRATION_VALID ? "" : "soon, ", due));
    else if (!due && is_meter(device) && !pb_device_is_simulated(device))
        g_ptr_array_add(notes, g_strdup("The station file gives no calibration_due for it."));
}

static bool fail_busy(const PbDevice *device, GError **error) {
    const bool is_port =
        device->driver->wire == PB_WIRE_ADDRESS && device->address.scheme == PB_ADDRESS_SERIAL;
    g_set_error(error, PB_ERROR, PB_ERROR_BUSY, "another program has the %s.",
                is_port ? "port" : "bench");
    return pb_device_report(device, false, error);
}

/* While another program works the bench, no instrument is touched. */
static void report_device(PbInvocation *invocation, const PbStation *station, PbDevice *device,
                          bool is_busy) {
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GError) fault = NULL;
    const bool answers =
        is_busy ? fail_busy(device, &fault) : check_device(station, device, notes, &fault);
    const char *const due = station->rules.calibration_due[device->role];
    const PbCalibrationState state = pb_calibration_state(&station->rules, device->role);
    const bool is_overdue = state == PB_CALIBRATION_OVERDUE;
    g_autofree char *finding = answers ? describe(device) : explain(device, fault);
    g_autofree char *text =
        is_overdue ? g_strdup_printf("%s%s Its calibration was due on %s. Have it calibrated, and "
                                     "give calibration_due its new date.",
                                     finding, answers ? "." : "", due)
                   : g_strdup(finding);
    json_t *const json = pb_device_to_json(device);
    json_object_update_new(json, json_pack("{ss? ss}", "calibration_due", due, "calibration",
                                           PB_CALIBRATION_STATE_NAMES[state]));
    report(invocation, json, answers && !is_overdue, text);
    if (answers)
        print_settings(invocation, device);
    note_calibration(&station->rules, device, notes);
    for (guint i = 0; i < notes->len; i++)
        print_line(invocation, "", notes->pdata[i]);
}

/* With a model, its plan says whether a meter is needed. */
static void report_absent(PbInvocation *invocation, const PbSession *session, PbRole role) {
    static const char *const CONSEQUENCES[PB_ROLE_COUNT] = {
        [PB_ROLE_METER] = "no [meter]: luminance and colour cannot be measured.",
        [PB_ROLE_WAVEFORM] =
            "no [waveform]: response time cannot be measured, and flicker only by a meter.",
        [PB_ROLE_PATTERN] = "no [pattern]: the panel is taken to show white.",
        [PB_ROLE_STAGE] = "no [stage]: the probe is taken to be at the centre.",
        [PB_ROLE_GONIOMETER] = "no [goniometer]: viewing angles cannot be measured.",
        [PB_ROLE_SUPPLY] =
            "no [supply]: the panel is powered elsewhere, and its current is not measured."};
    if (role == PB_ROLE_METER && !session->model)
        report(invocation, json_pack("{ss}", "role", PB_ROLE_NAMES[role]), false,
               "no [meter]: luminance and colour cannot be measured. Add one, or check this bench "
               "for a plan that needs none, with --model and --only.");
    else if (CONSEQUENCES[role])
        print_line(invocation, "absent", CONSEQUENCES[role]);
}

static void report_plan(PbInvocation *invocation, const PbSession *session) {
    const PbModel *const model = session->model;
    const PbPlan *const plan = &session->job.plan;
    g_autoptr(GArray) shortfalls = pb_bench_shortfalls(session->station, model, plan);
    g_autofree char *notice = pb_bench_incomplete_notice(session->station, model, plan);
    g_autoptr(GError) fault = NULL;
    const bool has_patterns = pb_bench_check_patterns(session->station, model, plan, &fault);
    json_t *const items = json_object();
    for (guint i = 0; i < shortfalls->len; i++) {
        const PbShortfall *const shortfall = &g_array_index(shortfalls, PbShortfall, i);
        json_object_set_new(items, shortfall->item, json_string(shortfall->reason));
    }
    const bool is_sound = has_patterns && !notice;
    g_autofree char *text = g_strdup_printf(
        "%s, plan %s: %s%s%s%s", model->name, plan->name,
        is_sound ? "the bench has an instrument for every item." : "", fault ? fault->message : "",
        fault && notice ? " " : "", notice ? notice : "");
    report(invocation,
           json_pack("{ss ss ss so}", "role", "plan", "model", model->name, "plan", plan->name,
                     "cannot_measure", items),
           is_sound, text);
}

static bool load(PbSession *session, PbInvocation *invocation, GError **error) {
    if (pb_invocation_has(invocation, "model"))
        return (session->model = pb_invocation_job(invocation, NULL, &session->job, error)) &&
               pb_session_load_station(session, invocation, error);
    if (pb_invocation_has(invocation, "plan") || pb_invocation_has(invocation, "only"))
        return pb_fail(error, PB_ERROR_INPUT, "a plan belongs to a model. Give --model too.");
    return pb_session_load_station(session, invocation, error);
}

bool pb_command_instruments_check(PbInvocation *invocation, GError **error) {
    g_auto(PbSession) session = {0};
    g_autoptr(GError) busy = NULL;
    if (!load(&session, invocation, &busy) &&
        !(session.station && pb_error_is(busy, PB_ERROR_BUSY)))
        return pb_pass_on(error, &busy);
    for (PbRole role = 0;
         role < PB_ROLE_COUNT && pb_clock_check_stop(&session.terminal.clock, NULL); role++) {
        PbDevice *const device = session.station->devices[role];
        if (!device)
            report_absent(invocation, &session, role);
        else if (!(role == PB_ROLE_GONIOMETER && pb_device_is_manual(device)))
            report_device(invocation, session.station, device, busy != NULL);
    }
    if (session.model)
        report_plan(invocation, &session);
    return busy ? pb_pass_on(error, &busy) : pb_clock_check_stop(&session.terminal.clock, error);
}
