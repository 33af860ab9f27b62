#include "instruments/connection.h"

#include "common/text/ini_value.h"
#include "common/text/number.h"
#include "instruments/driver/exchange.h"
#include "instruments/drivers.h"
#include "instruments/emulators/emulator.h"
#include "instruments/links/child.h"
#include "instruments/links/trace.h"

#include <math.h>

/* The last digit of a CA-210's reply around zero. The other protocols print figures with an
 * exponent or with more digits than they measure, so they tell nothing better. */
static const char USUAL_RESOLUTION_CD_M2[] = "0.001";

static void read_address(PbDevice *device, PbIni *ini, const char *section) {
    const PbIniEntry *const entry = pb_ini_require(ini, section, "address", "serial:/dev/ttyUSB0");
    g_autoptr(GError) fault = NULL;
    device->where = pb_ini_text(entry);
    device->address.serial = device->driver->serial;
    if (entry &&
        !pb_address_parse(device->where, device->context->folder, &device->address, &fault))
        pb_ini_fault(ini, entry, "%s", fault->message);
}

static void read_wire(PbDevice *device, PbIni *ini, const char *section) {
    const PbWire wire = device->driver->wire;
    if (wire == PB_WIRE_NONE)
        return;
    if (wire == PB_WIRE_ADDRESS || pb_ini_get(ini, section, "address", NULL))
        read_address(device, ini, section);
    else
        device->where = g_strdup(device->command = pb_ini_command(
                                     ini, pb_ini_require(ini, section, "command", "./my-program")));
    g_autofree char *serial = pb_ini_label(ini, pb_ini_get(ini, section, "serial", NULL));
    pb_identity_set(device->expected_serial, serial ? serial : "");
    device->reading_s = pb_ini_number(
        ini, pb_ini_get(ini, section, "reading_s", pb_short(device->driver->reading_s).text),
        (PbRange){0, 900});
    device->timeout_s = pb_ini_number(
        ini, pb_ini_get(ini, section, "timeout_s", pb_short(device->driver->timeout_s).text),
        (PbRange){0.01, 900});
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

PbDevice *pb_device_new(PbIni *ini, PbRole role, const char *fallback, PbDeviceContext *context) {
    const PbDriver *const driver = read_driver(ini, role, fallback);
    const char *const section = PB_ROLE_NAMES[role];
    if (!driver) {
        pb_ini_pass_over(ini, section); /* which keys it may have depends on the driver */
        return NULL;
    }
    PbDevice *const device = g_new(PbDevice, 1);
    *device = (PbDevice){.driver = driver,
                         .role = role,
                         .context = context,
                         .settings = json_object(),
                         .state = g_malloc0(driver->state_size)};
    read_wire(device, ini, section);
    device->where = device->where ? device->where : g_strdup("");
    if (role <= PB_ROLE_WAVEFORM)
        pb_ini_numbers(ini, pb_ini_get(ini, section, "offset_mm", NULL), (PbRange){-999, 999},
                       device->offset_mm, 2, "how far right and how far down");
    device->resolution_cd_m2 =
        role > PB_ROLE_SECOND_METER
            ? NAN
            : pb_ini_number(ini,
                            pb_ini_get(ini, section, "resolution_cd_m2", USUAL_RESOLUTION_CD_M2),
                            (PbRange){1e-7, 10});
    if (driver->configure)
        driver->configure(device, ini, section);
    return device;
}

void pb_device_free(PbDevice *device) {
    pb_device_close(device);
    if (device->driver->clear)
        device->driver->clear(device);
    g_clear_pointer(&device->emulator, pb_emulator_free);
    g_clear_pointer(&device->replay, pb_replay_free);
    json_decref(device->settings);
    g_free(device->state);
    g_free(device->where);
    g_free(device->command);
    g_free(device);
}

static PbLink *open_link(PbDevice *device, size_t index, GError **error) {
    PbDeviceContext *const context = device->context;
    const PbAddress *const address = &device->address;
    if (device->command)
        return pb_child_open(device->command, context->folder, &context->clock, error);
    if (address->scheme == PB_ADDRESS_SIM)
        return pb_emulator_link_new(device);
    if (address->scheme != PB_ADDRESS_REPLAY)
        return pb_address_open(address, index, &context->clock, pb_exchange_patience_s(device),
                               error);
    if (!device->replay)
        device->replay = pb_replay_load(address->target, PB_ROLE_NAMES[device->role], error);
    return device->replay ? pb_replay_link(device->replay, &context->clock) : NULL;
}

static bool connect_wire(PbDevice *device, size_t index, GError **error) {
    if (device->driver->wire == PB_WIRE_NONE)
        return true;
    const PbDeviceContext *const context = device->context;
    PbLink *const link = open_link(device, index, error);
    if (link)
        device->channel = pb_channel_new(
            context->wrap_link ? context->wrap_link(link, device, context->wrap_data) : link);
    return link != NULL;
}

static bool check_identity(const PbDevice *device, GError **error) {
    const char *const serial = device->identity.serial;
    return !*device->expected_serial || g_ascii_strcasecmp(serial, device->expected_serial) == 0 ||
           pb_fail(error, PB_ERROR_GONE,
                   "this is not the instrument %s: its serial number is %s. Plug that one in, or "
                   "correct the station file and start again.",
                   device->expected_serial, *serial ? serial : "not given");
}

static bool open_one(PbDevice *device, size_t index, GError **error) {
    device->out_of_step = false;
    device->identity = (PbIdentity){0};
    json_object_clear(device->settings);
    if (!connect_wire(device, index, error))
        return false;
    device->is_open = !device->driver->start || device->driver->start(device, error);
    if (!device->is_open || !check_identity(device, error))
        pb_device_close(device);
    return device->is_open;
}

bool pb_device_open(PbDevice *device, GError **error) {
    if (device->is_open)
        return true;
    const size_t count = device->command ? 1 : pb_address_count(&device->address);
    g_autoptr(GError) fault = NULL;
    for (size_t i = 0; i < count && !device->is_open && !pb_error_is(fault, PB_ERROR_ABORTED);
         i++) {
        g_clear_error(&fault);
        open_one(device, i, &fault);
    }
    device->is_recovering = false;
    if (fault)
        return pb_device_report(device, pb_pass_on(error, &fault), error);
    /* A program's hello may name each run of it differently; only wires get swapped. */
    if (!device->command)
        pb_identity_set(device->expected_serial, device->identity.serial);
    pb_address_make_stable(&device->address);
    return true;
}

void pb_device_close(PbDevice *device) {
    PbClock *const clock = &device->context->clock;
    if (device->channel && device->driver->stop) {
        /* A Ctrl-C must not cut the handing back short. */
        const atomic_bool *const stop = g_steal_pointer(&clock->stop);
        device->driver->stop(device);
        clock->stop = stop;
    }
    g_clear_pointer(&device->channel, pb_channel_free);
    device->is_open = false;
}
