#include "instruments/links/address.h"

#include "instruments/links/serial.h"
#include "instruments/links/tcp.h"
#include "instruments/links/usb.h"

#include <glob.h>
#include <string.h>

static bool set_target(PbAddress *address, const char *target, GError **error) {
    return g_strlcpy(address->target, target, sizeof address->target) < sizeof address->target ||
           pb_fail(error, PB_ERROR_INPUT, "the address is longer than 255 bytes.");
}

static bool parse_path(const char *path, const char *folder, PbAddress *address, GError **error) {
    g_autofree char *absolute = g_canonicalize_filename(path, folder);
    return *path ? set_target(address, absolute, error)
                 : pb_fail(error, PB_ERROR_INPUT, "the address needs a path.");
}

static bool parse_serial(const char *text, const char *folder, PbAddress *address, GError **error) {
    g_auto(GStrv) parts = g_strsplit(*text ? text : " ", ",", -1);
    for (char **option = parts + 1; *option; option++)
        if (!pb_serial_parse_option(g_strstrip(*option), &address->serial))
            return pb_fail(error, PB_ERROR_INPUT,
                           "\"%s\" is no serial setting. Write a usual baud rate, a frame such as "
                           "7E2, rtscts or noflow.",
                           *option);
    return parse_path(g_strstrip(parts[0]), folder, address, error);
}

static bool parse_usb(const char *text, const char *folder, PbAddress *address, GError **error) {
    (void)folder;
    if (!g_regex_match_simple("^[0-9a-f]{4}:[0-9a-f]{4}$", text, G_REGEX_CASELESS, 0))
        return pb_fail(error, PB_ERROR_INPUT,
                       "a USB address has two ids of four hex digits, as in usb:0686:1002.");
    address->vendor = (unsigned)g_ascii_strtoull(text, NULL, 16);
    address->product = (unsigned)g_ascii_strtoull(text + 5, NULL, 16);
    return true;
}

static bool parse_tcp(const char *text, const char *folder, PbAddress *address, GError **error) {
    (void)folder;
    const char *const colon = strrchr(text, ':');
    if (!colon || colon == text || *text == '/' ||
        !g_ascii_string_to_unsigned(colon + 1, 10, 1, 65535, NULL, NULL))
        return pb_fail(error, PB_ERROR_INPUT,
                       "a TCP address has a host and a port, as in tcp:HOST:5555. Rigol uses 5555, "
                       "Keysight 5025 and Tektronix 4000.");
    return set_target(address, text, error);
}

bool pb_address_parse(const char *text, const char *folder, PbAddress *address, GError **error) {
    static const struct {
        const char *prefix;
        PbScheme scheme;
        bool (*parse)(const char *, const char *, PbAddress *, GError **);
    } SCHEMES[] = {{"serial:", PB_ADDRESS_SERIAL, parse_serial},
                   {"usb:", PB_ADDRESS_USB, parse_usb},
                   {"usbtmc:", PB_ADDRESS_USB, parse_usb},
                   {"tcp:", PB_ADDRESS_TCP, parse_tcp},
                   {"replay:", PB_ADDRESS_REPLAY, parse_path}};
    for (size_t i = 0; i < G_N_ELEMENTS(SCHEMES); i++) {
        const size_t length = strlen(SCHEMES[i].prefix);
        address->scheme = SCHEMES[i].scheme;
        address->insists_on_tmc = g_str_equal(SCHEMES[i].prefix, "usbtmc:");
        if (g_ascii_strncasecmp(text, SCHEMES[i].prefix, length) == 0)
            return SCHEMES[i].parse(text + length + strspn(text + length, " "), folder, address,
                                    error);
    }
    address->scheme = PB_ADDRESS_SIM;
    return g_ascii_strcasecmp(text, "sim") == 0 ||
           pb_fail(
               error, PB_ERROR_INPUT,
               "\"%s\" is not an address. Write serial:/dev/ttyUSB0, usb:0686:1002, tcp:HOST:PORT, "
               "replay:FILE or sim.",
               text);
}

/* The paths that a port's wildcards stand for; the path itself if there are none. */
static GStrv expand(const char *pattern) {
    g_autoptr(GStrvBuilder) paths = g_strv_builder_new();
    glob_t found = {0};
    if (glob(pattern, 0, NULL, &found) == 0)
        g_strv_builder_addv(paths, (const char **)found.gl_pathv);
    else
        g_strv_builder_add(paths, pattern);
    globfree(&found);
    return g_strv_builder_end(paths);
}

size_t pb_address_count(const PbAddress *address) {
    g_auto(GStrv) paths = address->scheme == PB_ADDRESS_SERIAL ? expand(address->target) : NULL;
    if (paths)
        return g_strv_length(paths);
    const size_t count =
        address->scheme == PB_ADDRESS_USB ? pb_usb_count(address->vendor, address->product) : 1;
    return MAX(count, 1);
}

PbLink *pb_address_open(const PbAddress *address, size_t index, PbClock *clock, double timeout_s,
                        GError **error) {
    if (address->scheme == PB_ADDRESS_USB)
        return pb_usb_open(&(PbUsbTarget){address->vendor, address->product,
                                          address->insists_on_tmc, address->queries},
                           index, clock, error);
    if (address->scheme == PB_ADDRESS_TCP)
        return pb_tcp_open(address->target, clock, timeout_s, error);
    g_auto(GStrv) paths = expand(address->target);
    return pb_serial_open(paths[index < g_strv_length(paths) ? index : 0], address->serial, clock,
                          error);
}

void pb_address_make_stable(PbAddress *address) {
    g_autofree char *stable =
        address->scheme == PB_ADDRESS_SERIAL && g_str_has_prefix(address->target, "/dev/tty")
            ? pb_serial_stable_name(address->target)
            : NULL;
    if (stable && strlen(stable) < sizeof address->target)
        g_strlcpy(address->target, stable, sizeof address->target);
}
