#include "instruments/driver/device.h"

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

static const char *unless_empty(const char *text) {
    return *text ? text : NULL;
}

json_t *pb_device_to_json(const PbDevice *device) {
    const PbIdentity *const identity = &device->identity;
    return json_pack("{ss ss ss* ss* ss* ss*}", "role", PB_ROLE_NAMES[device->role], "driver",
                     device->driver->name, "address", unless_empty(device->where), "model",
                     unless_empty(identity->model), "serial", unless_empty(identity->serial),
                     "firmware", unless_empty(identity->firmware));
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
           device->address.scheme == PB_ADDRESS_REPLAY ||
           g_str_equal(device->identity.serial, PB_SIMULATED_SERIAL);
}

bool pb_device_is_manual(const PbDevice *device) {
    return g_str_equal(device->driver->name, "manual");
}
