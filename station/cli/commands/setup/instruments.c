/* instruments list and read. */
#include "instruments/drivers.h"
#include "instruments/links/serial.h"
#include "instruments/links/usb.h"
#include "station/cli/commands/setup/commands.h"
#include "station/cli/session.h"
#include "station/cli/text_table.h"

#include <math.h>
#include <unistd.h>

static void add_found(const PbInvocation *invocation, PbTextTable *table, const char *address,
                      const char *what, bool is_accessible) {
    pb_text_table_row(table, address, what, is_accessible ? "" : "no access for this user");
    g_autofree char *valid = g_utf8_make_valid(address, -1);
    if (pb_invocation_has(invocation, "json"))
        pb_print_json(json_pack("{ss ss sb}", "address", valid, "description", what, "accessible",
                                is_accessible));
}

static const char *usb_hint(const PbUsbDevice *device) {
    if (device->is_tmc)
        return "USBTMC instrument";
    if (device->vendor == 0x132b && device->product == 0x210d)
        return "Konica Minolta: a CA-410 is reached by its serial port";
    return device->vendor == 0x0686 ? "Konica Minolta: driver ca210" : "USB device";
}

bool pb_command_instruments_list(PbInvocation *invocation, GError **error) {
    (void)error;
    g_autoptr(PbTextTable) table = pb_text_table_new("lll");
    g_autoptr(GPtrArray) ports = pb_serial_list();
    g_autoptr(GArray) devices = pb_usb_list();
    for (guint i = 0; i < ports->len; i++) {
        const char *const path = ports->pdata[i];
        g_autofree char *stable = pb_serial_stable_name(path);
        g_autofree char *address = g_strconcat("serial:", stable ? stable : path, NULL);
        g_autofree char *what = g_strconcat("serial port", stable ? ", now " : NULL, path, NULL);
        add_found(invocation, table, address, what, access(path, R_OK | W_OK) == 0);
    }
    for (guint i = 0; i < devices->len; i++) {
        const PbUsbDevice *const device = &g_array_index(devices, PbUsbDevice, i);
        g_autofree char *address =
            g_strdup_printf("usb:%04x:%04x", device->vendor, device->product);
        g_autofree char *what =
            g_strconcat(usb_hint(device), *device->name ? "; " : NULL, device->name, NULL);
        add_found(invocation, table, address, what, device->is_accessible);
    }
    if (pb_invocation_has(invocation, "json"))
        return true;
    pb_text_table_print(table, stdout, "");
    if (ports->len + devices->len == 0)
        puts("No serial port and no USB device was found.");
    g_autoptr(GString) drivers = g_string_new("\nDrivers:");
    for (const PbDriver *const *driver = PB_DRIVERS; *driver; driver++)
        g_string_append_printf(drivers, " %s", (*driver)->name);
    puts(drivers->str);
    return true;
}

static bool read_figures(PbDevice *device, json_t *figures, GError **error) {
    if (device->role == PB_ROLE_WAVEFORM) {
        g_autoptr(PbWaveform) waveform =
            pb_digitizer_capture(device, &(PbAcquisition){.seconds = 0.1, .rate_hz = 20000}, error);
        const PbWaveformSummary range =
            waveform ? pb_waveform_summarize(waveform) : (PbWaveformSummary){0};
        json_object_update_new(figures, json_pack("{sf sf sf}", "mean", range.mean, "min",
                                                  range.min, "max", range.max));
        return waveform != NULL;
    }
    PbMeterSample sample;
    if (!pb_meter_read(device, PB_READ_LIGHT, 60, &sample, error))
        return false;
    pb_spectrum_free(sample.spectrum);
    json_object_update_new(figures, json_pack("{so so so ss*}", "Lv",
                                              pb_json_number(sample.light.luminance_cd_m2), "x",
                                              pb_json_number(sample.light.xy.x), "y",
                                              pb_json_number(sample.light.xy.y), "warning",
                                              *sample.remark ? sample.remark : NULL));
    return true;
}

static bool print_reading(const PbInvocation *invocation, PbDevice *device, GError **error) {
    g_autoptr(json_t) figures = json_pack("{ss}", "role", PB_ROLE_NAMES[device->role]);
    if (!read_figures(device, figures, error))
        return false;
    if (pb_invocation_has(invocation, "json")) {
        pb_print_json(json_incref(figures));
        return true;
    }
    printf("%-12s", PB_ROLE_NAMES[device->role]);
    for (void *at = json_object_iter(figures); (at = json_object_iter_next(figures, at));) {
        const json_t *const value = json_object_iter_value(at);
        printf("  %s %-9s", json_object_iter_key(at),
               json_is_string(value) ? json_string_value(value)
                                     : pb_short(pb_round(pb_json_value(value), 4)).text);
    }
    printf("%s\n", pb_device_is_simulated(device) ? "  (simulated)" : "");
    return true;
}

bool pb_command_instruments_read(PbInvocation *invocation, GError **error) {
    int count = isatty(STDOUT_FILENO) ? 0 : 5; /* 0 is until Ctrl-C */
    g_auto(PbSession) session = {0};
    if (!pb_invocation_integer(invocation, "count", (PbRange){1, 1e9}, &count, error) ||
        !pb_session_load_station(&session, invocation, error))
        return false;
    PbBench bench = {
        .station = session.station,
        .in_use = {
            [PB_ROLE_METER] = true, [PB_ROLE_SECOND_METER] = true, [PB_ROLE_WAVEFORM] = true}};
    g_autoptr(GError) fault = NULL;
    bool goes_on = pb_station_check_measures(session.station, &fault) &&
                   pb_bench_open(&bench, &fault) && pb_bench_zero(&bench, &fault);
    for (int64_t round = 1; goes_on && (count == 0 || round <= count); round++) {
        const int64_t next_us = pb_clock_deadline_us(&session.terminal.clock, count == 0 ? 0.3 : 0);
        for (PbRole role = PB_ROLE_METER; goes_on && role <= PB_ROLE_WAVEFORM; role++)
            goes_on = !session.station->devices[role] ||
                      print_reading(invocation, session.station->devices[role], &fault);
        goes_on = goes_on && fflush(stdout) == 0 &&
                  pb_clock_wait_until(&session.terminal.clock, next_us, &fault);
    }
    return !fault || *invocation->stop || pb_pass_on(error, &fault);
}
