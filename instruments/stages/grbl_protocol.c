#include "instruments/stages/grbl_protocol.h"

#include <math.h>
#include <string.h>

enum { MAX_CHATTER_LINES = 64 };

static const double BANNER_S = 3;

static const char *alarm_words(int code) {
    if (code == 1)
        return "it ran into a limit switch, and its position is lost. Clear the way";
    if (code == 2)
        return "the move is past its soft limits. Correct origin_mm and travel_mm";
    if (code == 3)
        return "it was reset in motion, and its position is lost. Check its power and emergency "
               "stop";
    return code >= 6 && code <= 9 ? "homing failed. Check its limit switches"
                                  : "look the code up in GRBL's manual";
}

bool pb_grbl_check_line(PbDevice *device, const char *line, GError **error) {
    const char *const colon = strchr(line, ':');
    const int code = colon ? (int)g_ascii_strtoll(colon + 1, NULL, 10) : 0;
    if (!g_regex_match_simple("^(Grbl |ALARM:|error:)", line, 0, 0))
        return true;
    device->out_of_step = true;
    if (line[0] == 'G')
        return pb_fail(error, PB_ERROR_GONE,
                       "it restarted, and its position is lost. Check its power.");
    if (line[0] == 'A')
        return pb_fail(error, PB_ERROR_INSTRUMENT, "ALARM:%d: %s.", code, alarm_words(code));
    return pb_fail(error, PB_ERROR_INSTRUMENT, "error:%d: %s.", code,
                   code == 9   ? "it is locked until it is homed. Set home = true"
                   : code == 5 ? "homing is not enabled in it. Enable it, or set home = false"
                               : "it refused a command. Look the code up in GRBL's manual");
}

/* The next line that starts with `wanted`. Reports, messages and the echo of a stored start-up
 * line may come at any time. */
static char *await_line(const PbExchange *exchange, const char *wanted, GError **error) {
    for (int i = 0;; i++) {
        g_autofree char *line = pb_exchange_line(exchange, error);
        if (!line || !pb_grbl_check_line(exchange->device, line, error))
            return NULL;
        if (*wanted == '<' ? *line == '<' : g_str_equal(line, wanted))
            return g_steal_pointer(&line);
        if (i == MAX_CHATTER_LINES || !strchr("<[>", *line)) {
            pb_exchange_nonsense(exchange, line, error);
            return NULL;
        }
    }
}

bool pb_grbl_command(PbDevice *device, const char *text, double wait_s, GError **error) {
    PbExchange exchange;
    g_autofree char *ok = pb_exchange_start(&exchange, device, text, wait_s, error)
                              ? await_line(&exchange, "ok", error)
                              : NULL;
    return ok != NULL;
}

char *pb_grbl_status(PbDevice *device, GError **error) {
    PbExchange exchange;
    return pb_exchange_start_raw(&exchange, device, "?", 0, fmin(pb_exchange_patience_s(device), 5),
                                 error)
               ? await_line(&exchange, "<", error)
               : NULL;
}

bool pb_grbl_find_pair(const char *status, const char *label, double pair[2]) {
    const char *const at = strstr(status, label);
    g_auto(GStrv) fields = g_strsplit_set(at ? at + strlen(label) : "", ",|>", 3);
    if (g_strv_length(fields) < 3)
        return false;
    pair[0] = pb_field_number(fields[0]);
    pair[1] = pb_field_number(fields[1]);
    return true;
}

bool pb_grbl_await_banner(PbDevice *device) {
    const int64_t deadline_us =
        pb_clock_deadline_us(&device->context->clock, fmin(BANNER_S, device->timeout_s));
    for (int i = 0; i < MAX_CHATTER_LINES; i++) {
        g_autoptr(GError) fault = NULL;
        g_autofree char *line = pb_channel_read_line(device->channel, 256, deadline_us, &fault);
        if (line && g_str_has_prefix(line, "Grbl ")) {
            pb_identity_set(device->identity.firmware,
                            g_strdelimit(line + strlen("Grbl "), " ", '\0'));
            return true;
        }
        if (!line && !pb_error_is(fault, PB_ERROR_PROTOCOL)) /* a boot loader may leave noise */
            break;
    }
    return false;
}

bool pb_grbl_reset(PbDevice *device, GError **error) {
    PbExchange exchange;
    if (!pb_exchange_start_raw(&exchange, device, "\x18", 0, device->timeout_s, error))
        return false;
    pb_grbl_await_banner(device);
    return pb_exchange_drain(device, PB_QUIET_S, error);
}
