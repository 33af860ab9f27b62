#include "instruments/links/address.h"

#include "instruments/links/serial.h"

#include <string.h>

static bool set_path(PbAddress *address, const char *path, const char *folder, GError **error) {
    g_autofree char *absolute = g_canonicalize_filename(path, folder);
    return (*path && g_strlcpy(address->target, absolute, sizeof address->target) <
                         sizeof address->target) ||
           pb_fail(error, PB_ERROR_INPUT, "the address needs a path of 1 to 255 bytes.");
}

static bool parse_serial(const char *text, const char *folder, PbAddress *address, GError **error) {
    g_auto(GStrv) parts = g_strsplit(*text ? text : " ", ",", -1);
    for (char **option = parts + 1; *option; option++)
        if (!pb_serial_parse_option(g_strstrip(*option), &address->serial))
            return pb_fail(error, PB_ERROR_INPUT,
                           "\"%s\" is no serial setting. Write a usual baud rate, a frame such as "
                           "7E2, rtscts or noflow.",
                           *option);
    address->scheme = PB_ADDRESS_SERIAL;
    return set_path(address, g_strstrip(parts[0]), folder, error);
}

bool pb_address_parse(const char *text, const char *folder, PbAddress *address, GError **error) {
    if (g_ascii_strcasecmp(text, "sim") == 0) {
        address->scheme = PB_ADDRESS_SIM;
        return true;
    }
    if (g_ascii_strncasecmp(text, "serial:", strlen("serial:")) == 0)
        return parse_serial(text + strlen("serial:"), folder, address, error);
    return pb_fail(error, PB_ERROR_INPUT,
                   "\"%s\" is not an address. Write one such as serial:/dev/ttyUSB0.", text);
}

PbLink *pb_address_open(const PbAddress *address, PbClock *clock, GError **error) {
    return pb_serial_open(address->target, address->serial, clock, error);
}
