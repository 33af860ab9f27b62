#include "instruments/driver/device.h"

#include "common/text/number.h"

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

void pb_device_record(PbDevice *device, const char *name, const char *value) {
    g_autofree char *valid = g_utf8_make_valid(value, -1);
    json_object_set_new(device->settings, name, json_string(valid));
}

void pb_device_record_unconfirmed(PbDevice *device, const char *name, const char *value) {
    g_autofree char *text = g_strconcat(value, " (not read back)", NULL);
    pb_device_record(device, name, text);
}

void pb_device_record_all(PbDevice *device, json_t *settings) {
    const char *name = NULL;
    const json_t *value = NULL;
    json_object_foreach(settings, name, value) {
        if (json_is_string(value))
            pb_device_record(device, name, json_string_value(value));
        else if (json_is_number(value))
            pb_device_record(device, name, pb_short(json_number_value(value)).text);
    }
}

json_t *pb_device_to_json(const PbDevice *device) {
    const PbIdentity *const identity = &device->identity;
    return json_pack("{ss ss ss* ss* ss* ss* so*}", "role", PB_ROLE_NAMES[device->role], "driver",
                     device->driver->name, "address", unless_empty(device->where), "model",
                     unless_empty(identity->model), "serial", unless_empty(identity->serial),
                     "firmware", unless_empty(identity->firmware), "settings",
                     json_object_size(device->settings) > 0 ? json_copy(device->settings) : NULL);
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
