/* instruments probe: the conformance checks on a real meter, as one file that can be sent on. */
#include "common/output_file.h"
#include "common/text/text_file.h"
#include "instruments/conformance.h"
#include "station/cli/commands/setup/commands.h"
#include "station/cli/session.h"
#include "station/cli/text_table.h"

#include <sys/utsname.h>

typedef struct {
    PbInvocation *invocation;
    GString *summary; /* lines that start with #, which a replay passes over */
    json_t *checks;
    bool is_sound;
} Probe;

G_GNUC_PRINTF(2, 3)
static void summarize(Probe *probe, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *valid = g_utf8_make_valid(g_strdelimit(text, "\r\n", ' '), -1);
    g_string_append_printf(probe->summary, "#%s%s\n", *valid ? " " : "", valid);
}

/* `fault` is NULL for a check that passed. */
static void note_check(Probe *probe, const char *name, const char *seen, const GError *fault) {
    g_autofree char *text = g_strconcat(fault ? "FAULT  " : "ok     ", name, *seen ? ": " : "",
                                        seen, fault ? ": " : "", fault ? fault->message : "", NULL);
    g_autofree char *cause = fault ? g_utf8_make_valid(fault->message, -1) : NULL;
    summarize(probe, "%s", text);
    json_array_append_new(probe->checks, json_pack("{ss sb ss* ss?}", "check", name, "ok", !fault,
                                                   "seen", *seen ? seen : NULL, "error", cause));
    probe->is_sound &= !fault;
    if (!pb_invocation_has(probe->invocation, "json"))
        pb_print_wrapped(stderr, "", text);
}

/* Only the meter's own section: the rest of a station file may be private. */
static void summarize_section(Probe *probe) {
    const char *const path = pb_invocation_text(probe->invocation, "station");
    g_autoptr(GBytes) text =
        pb_text_file_load(path, PB_INI_MAX_BYTES, &probe->invocation->decoding, NULL);
    g_autoptr(PbIni) ini = text ? pb_ini_parse(path, text, NULL) : NULL;
    for (size_t i = 0; ini && i < pb_ini_count(ini); i++) {
        const PbIniEntry *const entry = pb_ini_entry(ini, i);
        if (g_str_equal(entry->section, PB_ROLE_NAMES[PB_ROLE_METER]))
            summarize(probe, "[meter] %s = %s", entry->key, entry->value);
    }
}

static void begin_summary(Probe *probe) {
    struct utsname system = {0};
    g_autofree char *now = pb_utc_now();
    uname(&system);
    summarize(probe, "Probe of a meter by panelbench %s on %s %s, %s", PB_VERSION, system.sysname,
              system.release, now);
    summarize_section(probe);
}

static void run_checks(Probe *probe, PbStation *station) {
    PbDevice *const meter = station->devices[PB_ROLE_METER];
    PbBench bench = {.station = station, .in_use = {[PB_ROLE_METER] = true}};
    g_autoptr(GError) fault = NULL;
    note_check(probe, "it opens and takes its settings", "",
               pb_bench_open(&bench, &fault) ? NULL : fault);
    if (fault)
        return;
    const bool is_zeroed =
        pb_bench_zero(&bench, &fault) &&
        pb_bench_ask(&bench, PB_ASK_PLACE_PROBE,
                     "Face the probe at a steady white, and hold it still.", &fault);
    note_check(probe, "it is ready to measure", "", fault);
    for (const PbConformanceCheck *check = PB_CONFORMANCE_CHECKS;
         is_zeroed && check->name && !pb_error_is(fault, PB_ERROR_ABORTED); check++) {
        g_autoptr(GString) seen = g_string_new(NULL);
        g_clear_error(&fault);
        const bool passes = pb_device_open(meter, &fault) && check->run(meter, seen, &fault);
        note_check(probe, check->name, seen->str, passes ? NULL : fault);
        if (meter->out_of_step)
            pb_device_close(meter);
    }
}

static void end_summary(Probe *probe, const PbDevice *meter, json_t *json) {
    g_autofree char *text = pb_json_text(json);
    summarize(probe, "instrument: %s", text);
    summarize(probe, "%s%s", probe->is_sound ? "Every check passed." : "Not every check passed.",
              pb_device_is_simulated(meter) ? " The meter was simulated." : "");
    summarize(probe, "Please add what the meter's own display showed: Lv          x          y");
    summarize(probe, "The trace follows: seconds, role, > sent or < received or ! event");
}

static PbLink *trace_link(PbLink *link, const PbDevice *device, void *trace) {
    return pb_trace_link(trace, link, PB_ROLE_NAMES[device->role]);
}

static bool probe_into(Probe *probe, PbStation *station, PbOutputFile *output, GError **error) {
    PbDevice *const meter = station->devices[PB_ROLE_METER];
    g_autofree char *bytes = NULL;
    size_t size = 0;
    PbTrace trace = {open_memstream(&bytes, &size), -1};
    station->context.wrap_link = trace_link;
    station->context.wrap_data = &trace;
    begin_summary(probe);
    run_checks(probe, station);
    pb_device_close(meter);
    station->context.wrap_link = NULL;
    station->context.wrap_data = NULL;
    fclose(trace.file);
    g_autoptr(json_t) json = pb_device_to_json(meter);
    end_summary(probe, meter, json);
    fputs(probe->summary->str, output->stream);
    fwrite(bytes, 1, size, output->stream);
    if (!pb_output_commit(output, error))
        return false;
    json_object_update_new(json,
                           json_pack("{sb sO}", "ok", probe->is_sound, "checks", probe->checks));
    if (pb_invocation_has(probe->invocation, "json"))
        pb_print_json(g_steal_pointer(&json));
    else
        fprintf(
            stderr,
            "The summary and the trace are in %s. If it took a reading, compare Lv, x and y with "
            "the meter's own display.\n",
            output->path);
    return true;
}

static bool check_out(const PbInvocation *invocation, const PbDevice *meter, GError **error) {
    g_autofree char *out = g_canonicalize_filename(pb_invocation_text(invocation, "out"), NULL);
    g_autofree char *station =
        g_canonicalize_filename(pb_invocation_text(invocation, "station"), NULL);
    if (!meter)
        return pb_fail(error, PB_ERROR_INPUT,
                       "the station has no [meter]. Add one with its driver and address.");
    return !(g_str_equal(out, station) || g_str_equal(out, meter->address.target)) ||
           pb_fail(error, PB_ERROR_INPUT, "the station itself uses %s. Give --out another file.",
                   out);
}

bool pb_command_instruments_probe(PbInvocation *invocation, GError **error) {
    g_auto(PbSession) session = {0};
    if (!pb_session_load_station(&session, invocation, error) ||
        !check_out(invocation, session.station->devices[PB_ROLE_METER], error))
        return false;
    g_autoptr(PbOutputFile) output = pb_output_open(pb_invocation_text(invocation, "out"), error);
    g_autoptr(GString) summary = g_string_new(NULL);
    g_autoptr(json_t) checks = json_array();
    Probe probe = {invocation, summary, checks, true};
    if (!output || !probe_into(&probe, session.station, output, error))
        return false;
    pb_invocation_note_verdict(invocation, probe.is_sound ? PB_PASS : PB_ERROR_VERDICT);
    return true;
}
