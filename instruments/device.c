#include "instruments/device.h"

#include "common/ini_value.h"
#include "common/number.h"
#include "instruments/driver.h"
#include "instruments/emulators/emulator.h"
#include "instruments/links/child.h"

const char *const PB_ROLE_NAMES[] = {"meter", "second_meter", "waveform", "pattern",
                                     "stage", "goniometer",   "supply",   NULL};

static void read_address(PbDevice *device, PbIni *ini, const char *section) {
    const PbIniEntry *const entry = pb_ini_require(ini, section, "address", "serial:/dev/ttyUSB0");
    g_autoptr(GError) fault = NULL;
    device->where = pb_ini_text(entry);
    device->address.serial = device->driver->serial;
    if (entry &&
        !pb_address_parse(device->where, device->surroundings->folder, &device->address, &fault))
        pb_ini_fault(ini, entry, "%s", fault->message);
}

static void read_command(PbDevice *device, PbIni *ini, const char *section) {
    const PbIniEntry *const entry = pb_ini_require(ini, section, "command", "./my-program");
    g_autoptr(GError) fault = NULL;
    if (entry && !g_shell_parse_argv(entry->value, NULL, NULL, &fault))
        pb_ini_fault(ini, entry, "command: a quote is never closed, or there is no program.");
    device->command = g_strdup(entry ? entry->value : "");
    device->where = g_strdup(device->command);
}

static void read_wire(PbDevice *device, PbIni *ini, const char *section) {
    const PbWire wire = device->driver->wire;
    if (wire == PB_WIRE_NONE)
        return;
    if (wire == PB_WIRE_ADDRESS || pb_ini_get(ini, section, "address", NULL))
        read_address(device, ini, section);
    else
        read_command(device, ini, section);
    device->timeout_s = pb_ini_number(
        ini, pb_ini_get(ini, section, "timeout_s", pb_short(device->driver->timeout_s).text),
        (PbRange){0.01, 900});
}

static void read_offset(PbDevice *device, PbIni *ini, const char *section) {
    const PbIniEntry *const entry = pb_ini_get(ini, section, "offset_mm", "0 0");
    g_auto(GStrv) words = pb_ini_words(entry->value);
    if (g_strv_length(words) != 2) {
        pb_ini_fault(ini, entry, "offset_mm: write how far right and down, such as \"40 0\".");
        return;
    }
    for (size_t i = 0; i < 2; i++)
        device->offset_mm[i] = pb_ini_word_number(ini, entry, words[i], (PbRange){-999, 999});
}

static const PbDriver *read_driver(PbIni *ini, PbRole role, const char *fallback) {
    const char *const section = PB_ROLE_NAMES[role];
    if (!pb_ini_section(ini, section) && !fallback)
        return NULL;
    const bool names_a_wire =
        pb_ini_get(ini, section, "address", NULL) || pb_ini_get(ini, section, "command", NULL);
    const PbIniEntry *entry = pb_ini_get(ini, section, "driver", names_a_wire ? NULL : fallback);
    if (!entry) {
        pb_ini_fault(ini, pb_ini_section(ini, section),
                     "[%s] has no driver. Add a line such as \"driver = command\".", section);
        return NULL;
    }
    g_autofree char *name = pb_ini_text(entry);
    g_autoptr(GError) fault = NULL;
    const PbDriver *const driver = pb_driver_find(name, role, &fault);
    if (!driver)
        pb_ini_fault(ini, entry, "%s", fault->message);
    return driver;
}

PbDevice *pb_device_new(PbIni *ini, PbRole role, const char *fallback,
                        PbSurroundings *surroundings) {
    const PbDriver *const driver = read_driver(ini, role, fallback);
    if (!driver)
        return NULL;
    const char *const section = PB_ROLE_NAMES[role];
    PbDevice *const device = g_new(PbDevice, 1);
    *device = (PbDevice){.driver = driver,
                         .role = role,
                         .surroundings = surroundings,
                         .state = g_malloc0(driver->state_size)};
    read_wire(device, ini, section);
    device->where = device->where ? device->where : g_strdup("");
    if (role <= PB_ROLE_WAVEFORM)
        read_offset(device, ini, section);
    if (driver->configure)
        driver->configure(device, ini, section);
    return device;
}

void pb_device_free(PbDevice *device) {
    pb_device_close(device);
    if (device->driver->clear)
        device->driver->clear(device);
    g_clear_pointer(&device->emulator, pb_emulator_free);
    g_free(device->state);
    g_free(device->where);
    g_free(device->command);
    g_free(device);
}

static PbLink *open_link(PbDevice *device, GError **error) {
    PbSurroundings *const around = device->surroundings;
    if (device->command)
        return pb_child_open(device->command, around->folder, &around->clock, error);
    if (device->address.scheme == PB_ADDRESS_SIM)
        return pb_emulator_link_new(device);
    return pb_address_open(&device->address, &around->clock, error);
}

static bool connect_wire(PbDevice *device, GError **error) {
    if (device->driver->wire == PB_WIRE_NONE)
        return true;
    const PbSurroundings *const around = device->surroundings;
    PbLink *const link = open_link(device, error);
    if (link)
        device->channel = pb_channel_new(
            around->wrap_link ? around->wrap_link(link, device, around->wrap_data) : link);
    return link != NULL;
}

bool pb_device_open(PbDevice *device, GError **error) {
    if (device->is_open)
        return true;
    device->out_of_step = false;
    device->is_open = connect_wire(device, error) &&
                      (!device->driver->start || device->driver->start(device, error));
    device->is_recovering = false;
    if (!device->is_open)
        g_clear_pointer(&device->channel, pb_channel_free);
    return pb_device_report(device, device->is_open, error);
}

void pb_device_close(PbDevice *device) {
    if (device->is_open && !device->out_of_step && device->driver->stop)
        device->driver->stop(device);
    g_clear_pointer(&device->channel, pb_channel_free);
    device->is_open = false;
}

char *pb_device_name(const PbDevice *device) {
    const char *const role = PB_ROLE_NAMES[device->role];
    const char *const driver = device->driver->name;
    if (device->command)
        return g_strdup_printf("%s %s \"%s\"", role, driver, device->command);
    if (!*device->where)
        return g_strdup_printf("%s %s", role, driver);
    const bool is_port = device->address.scheme == PB_ADDRESS_SERIAL;
    return g_strdup_printf("%s %s on %s", role, driver,
                           is_port ? device->address.target : device->where);
}

bool pb_device_report(const PbDevice *device, bool succeeded, GError **error) {
    if (!succeeded && error && !pb_error_is(*error, PB_ERROR_ABORTED)) {
        g_autofree char *name = pb_device_name(device);
        g_prefix_error(error, "%s: ", name);
    }
    return succeeded;
}

bool pb_device_is_simulated(const PbDevice *device) {
    return device->address.scheme == PB_ADDRESS_SIM ||
           g_str_equal(device->identity.serial, PB_SIMULATED_SERIAL);
}

bool pb_device_is_manual(const PbDevice *device) {
    return g_str_equal(device->driver->name, "manual");
}
