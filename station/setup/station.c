#include "station/setup/station.h"

#include "common/embedded.h"
#include "common/text/ini_value.h"
#include "station/setup/figures_file.h"

#include <math.h>

static void read_identity(PbIni *ini, PbStation *station) {
    static const char *const WAVEFORMS[] = {"reduced", "whole", NULL};
    station->name = pb_ini_label(ini, pb_ini_get(ini, "station", "name", g_get_host_name()));
    station->unattended = pb_ini_flag(ini, pb_ini_get(ini, "station", "unattended", NULL));
    station->keeps_whole_waveforms =
        pb_ini_choice(ini, pb_ini_get(ini, "station", "passing_waveforms", NULL), WAVEFORMS) == 1;
}

static void read_devices(PbIni *ini, PbStation *station) {
    for (PbRole role = 0; role < PB_ROLE_COUNT; role++) {
        const bool by_hand =
            role == PB_ROLE_PATTERN || role == PB_ROLE_STAGE || role == PB_ROLE_GONIOMETER;
        PbDevice *const device = station->devices[role] = pb_device_new(
            ini, role, by_hand && !station->unattended ? "manual" : NULL, &station->context);
        if (device && station->unattended && pb_device_is_manual(device))
            pb_ini_fault(ini, pb_ini_section(ini, PB_ROLE_NAMES[role]),
                         "a manual %s needs an operator, but the station is unattended. Change "
                         "one of them.",
                         PB_ROLE_NAMES[role]);
        if (device)
            pb_figures_read(ini, PB_ROLE_NAMES[role], &station->figures);
    }
}

static void read_role_settings(PbIni *ini, PbStation *station) {
    const PbDevice *const generator = station->devices[PB_ROLE_PATTERN];
    if (generator)
        station->settle_s = pb_ini_number(ini,
                                          pb_ini_get(ini, "pattern", "settle_ms",
                                                     pb_device_is_manual(generator) ? "0" : "100"),
                                          (PbRange){0, 600000}) /
                            1000;
    if (station->devices[PB_ROLE_SECOND_METER])
        station->second_meter_procedures =
            pb_ini_mask(ini, pb_ini_get(ini, "second_meter", "procedures", "color"), "procedure",
                        PB_PROCEDURE_NAMES);
    station->speed_mm_s =
        pb_ini_number(ini, pb_ini_get(ini, "stage", "speed_mm_s", "400"), (PbRange){0.1, 10000});
    station->patch_mm =
        pb_ini_number(ini, pb_ini_get(ini, "station", "patch_mm", NULL), (PbRange){1, 500});
    station->fallback_vdd_v =
        pb_ini_number(ini, pb_ini_get(ini, "supply", "vdd_v", NULL), (PbRange){0.5, 60});
    station->current_limit_a = pb_ini_number(
        ini, pb_ini_get(ini, "supply", "current_limit_a", NULL), (PbRange){0.01, 100});
    const PbIniEntry *const invert = pb_ini_get(ini, "waveform", "invert", NULL);
    station->detector.dark =
        pb_ini_number(ini, pb_ini_get(ini, "waveform", "dark", NULL), (PbRange){-1e9, 1e9});
    station->detector.invert = pb_ini_flag(ini, invert);
    if (invert && isnan(station->detector.dark))
        pb_ini_fault(ini, invert,
                     "invert goes with dark. Give both, or neither to have them "
                     "measured.");
}

static void read_rules(PbIni *ini, PbStation *station) {
    bool has_role[PB_ROLE_COUNT];
    for (PbRole role = 0; role < PB_ROLE_COUNT; role++)
        has_role[role] = station->devices[role] != NULL;
    pb_rules_read(ini, has_role, &station->rules);
    station->rules.hooks.folder = station->context.folder;
}

/* Time can only be skipped where nothing real would have to keep up. */
static void set_up_simulation(PbIni *ini, PbStation *station) {
    size_t real = 0;
    for (PbRole role = 0; role < PB_ROLE_COUNT; role++) {
        const PbDevice *const device = station->devices[role];
        real += device && !pb_device_is_manual(device) && !pb_device_is_simulated(device);
    }
    pb_simulation_read(ini, &station->simulation);
    station->context.scene = pb_scene_new();
    station->context.scene->clock =
        station->rules.warmup == PB_WARMUP_TIMED ? &station->context.clock : NULL;
    station->context.clock.is_virtual = real == 0;
}

PbStation *pb_station_parse(const char *path, GBytes *text, PbUi *ui, GError **error) {
    g_autoptr(PbIni) ini = pb_ini_parse_all(path, text);
    g_autoptr(PbStation) station = g_new0(PbStation, 1);
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    station->context.folder = g_path_get_dirname(absolute);
    station->context.ui = ui;
    read_identity(ini, station);
    read_devices(ini, station);
    read_role_settings(ini, station);
    read_rules(ini, station);
    set_up_simulation(ini, station);
    return pb_ini_finish_all(ini, error) ? g_steal_pointer(&station) : NULL;
}

PbStation *pb_station_load(const char *path, const PbDecoding *decoding, PbUi *ui, GError **error) {
    g_autoptr(GBytes) text = g_ascii_strcasecmp(path, "sim") == 0
                                 ? pb_embedded_file("station/setup/sim.ini")
                                 : pb_text_file_load(path, PB_INI_MAX_BYTES, decoding, error);
    return text ? pb_station_parse(path, text, ui, error) : NULL;
}

void pb_station_free(PbStation *station) {
    for (PbRole role = 0; role < PB_ROLE_COUNT; role++)
        g_clear_pointer(&station->devices[role], pb_device_free);
    pb_scene_free(station->context.scene);
    g_free(station->context.folder);
    pb_rules_clear(&station->rules);
    g_free(station->name);
    g_free(station);
}

bool pb_station_check_measures(const PbStation *station, GError **error) {
    PbDevice *const *const devices = station->devices;
    return devices[PB_ROLE_METER] || devices[PB_ROLE_WAVEFORM] || devices[PB_ROLE_SUPPLY] ||
           pb_fail(error, PB_ERROR_INPUT,
                   "the station has nothing to measure with. Add a [meter] with its driver and "
                   "address.");
}

bool pb_station_is_simulated(const PbStation *station) {
    for (PbRole role = 0; role < PB_ROLE_COUNT; role++)
        if (station->devices[role] && pb_device_is_simulated(station->devices[role]))
            return true;
    return false;
}
