/* An XY stage under GRBL 1.1. */
#include "common/text/ini_value.h"
#include "common/text/number.h"
#include "instruments/driver/exchange.h"
#include "instruments/emulators/kinds.h"

#include <math.h>
#include <string.h>

enum { MAX_CHATTER_LINES = 64 };

static const double BANNER_S = 3;
static const double HOMING_S = 180;
static const double ARRIVAL_MM = 0.2;

typedef struct {
    double origin_mm[2]; /* of the active area's top left, in the stage's coordinates */
    double sign[2];      /* of a step to the right, and of one down */
    double travel_mm[4]; /* the least and the most X, then Y */
    bool homes;
    bool is_ready;
    double work_offset_mm[2]; /* which it reports only now and then */
} Grbl;

static void configure(PbDevice *device, PbIni *ini, const char *section) {
    Grbl *const stage = device->state;
    const PbRange reach = {-5000, 5000};
    const PbIniEntry *const travel = pb_ini_require(ini, section, "travel_mm", "-700 -2 -450 -2");
    pb_ini_numbers(ini, pb_ini_require(ini, section, "origin_mm", "-600 -50"), reach,
                   stage->origin_mm, 2, "the X and Y of the active area's top left");
    pb_ini_numbers(ini, travel, reach, stage->travel_mm, 4, "the least and the most X, then Y");
    if (travel &&
        (stage->travel_mm[0] >= stage->travel_mm[1] || stage->travel_mm[2] >= stage->travel_mm[3]))
        pb_ini_fault(ini, travel, "travel_mm: the order is least X, most X, least Y, most Y.");
    stage->sign[0] = pb_ini_choice(ini, pb_ini_get(ini, section, "x_grows", NULL),
                                   (const char *const[]){"right", "left", NULL})
                         ? -1
                         : 1;
    stage->sign[1] = pb_ini_choice(ini, pb_ini_get(ini, section, "y_grows", NULL),
                                   (const char *const[]){"up", "down", NULL})
                         ? 1
                         : -1;
    stage->homes = pb_ini_flag(ini, pb_ini_get(ini, section, "home", "true"));
}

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

/* After an alarm it needs a reset, which opening its port gives it. */
static bool check_line(PbDevice *device, const char *line, GError **error) {
    const char *const colon = strchr(line, ':');
    const int code = colon ? (int)g_ascii_strtoll(colon + 1, NULL, 10) : 0;
    if (g_str_has_prefix(line, "Grbl "))
        return pb_fail(error, PB_ERROR_GONE,
                       "it restarted, and its position is lost. Check its power.");
    if (!g_str_has_prefix(line, "ALARM:") && !g_str_has_prefix(line, "error:"))
        return true;
    device->out_of_step = true;
    if (line[0] == 'A')
        return pb_fail(error, PB_ERROR_INSTRUMENT, "ALARM:%d: %s.", code, alarm_words(code));
    return pb_fail(error, PB_ERROR_INSTRUMENT, "error:%d: %s.", code,
                   code == 9   ? "it is locked until it is homed. Set home = true"
                   : code == 5 ? "homing is not enabled in it. Enable it, or set home = false"
                               : "it refused a command. Look the code up in GRBL's manual");
}

/* The next line that starts with `wanted`. Reports and messages may come at any time. */
static char *await_line(const PbExchange *exchange, const char *wanted, GError **error) {
    for (int i = 0;; i++) {
        g_autofree char *line = pb_exchange_line(exchange, error);
        if (!line || !check_line(exchange->device, line, error))
            return NULL;
        if (*wanted == '<' ? *line == '<' : g_str_equal(line, wanted))
            return g_steal_pointer(&line);
        if (i == MAX_CHATTER_LINES || !strchr("<[", *line)) {
            pb_exchange_nonsense(exchange, line, error);
            return NULL;
        }
    }
}

static bool command(PbDevice *device, const char *text, double wait_s, GError **error) {
    PbExchange exchange;
    g_autofree char *ok = pb_exchange_start(&exchange, device, text, wait_s, error)
                              ? await_line(&exchange, "ok", error)
                              : NULL;
    return ok != NULL;
}

static char *ask_status(PbDevice *device, GError **error) {
    PbExchange exchange;
    return pb_exchange_start_raw(&exchange, device, "?", 0, fmin(pb_exchange_patience_s(device), 5),
                                 error)
               ? await_line(&exchange, "<", error)
               : NULL;
}

/* Opening the port resets most boards, but not all: the status is what proves it is there. */
static bool start(PbDevice *device, GError **error) {
    const int64_t deadline_us =
        pb_clock_deadline_us(&device->context->clock, fmin(BANNER_S, device->timeout_s));
    ((Grbl *)device->state)->is_ready = false;
    g_autofree char *banner = pb_channel_read_line(device->channel, 256, deadline_us, NULL);
    pb_identity_set(device->identity.model, "GRBL");
    if (banner && g_str_has_prefix(banner, "Grbl "))
        pb_identity_set(device->identity.firmware,
                        g_strdelimit(banner + strlen("Grbl "), " ", '\0'));
    g_autofree char *status =
        pb_exchange_drain(device, PB_QUIET_S, error) ? ask_status(device, error) : NULL;
    return status != NULL;
}

static bool find_pair(const char *status, const char *label, double pair[2]) {
    const char *const at = strstr(status, label);
    g_auto(GStrv) fields = g_strsplit_set(at ? at + strlen(label) : "", ",|>", 3);
    if (g_strv_length(fields) < 3)
        return false;
    pair[0] = pb_field_number(fields[0]);
    pair[1] = pb_field_number(fields[1]);
    return true;
}

static bool confirm_arrival(PbDevice *device, const double target_mm[2], GError **error) {
    Grbl *const stage = device->state;
    g_autofree char *status = ask_status(device, error);
    if (!status)
        return false;
    double at[2] = {NAN, NAN};
    find_pair(status, "|WCO:", stage->work_offset_mm);
    if (!find_pair(status, "|WPos:", at) && find_pair(status, "|MPos:", at)) {
        at[0] -= stage->work_offset_mm[0];
        at[1] -= stage->work_offset_mm[1];
    }
    return (g_str_has_prefix(status, "<Idle|") &&
            hypot(at[0] - target_mm[0], at[1] - target_mm[1]) <= ARRIVAL_MM) ||
           pb_fail(error, PB_ERROR_PROTOCOL,
                   "it has not arrived at X %s Y %s: it reports %.80s. Check that it is not held, "
                   "and reports in mm.",
                   pb_fixed(target_mm[0], 2).text, pb_fixed(target_mm[1], 2).text, status);
}

/* Not on opening, so that a check of the bench moves nothing. */
static bool get_ready(PbDevice *device, GError **error) {
    Grbl *const stage = device->state;
    stage->is_ready =
        stage->is_ready || ((!stage->homes || command(device, "$H", HOMING_S, error)) &&
                            command(device, "G21 G90", device->timeout_s, error));
    return stage->is_ready;
}

static bool move(PbDevice *device, const PbTarget *target, GError **error) {
    const Grbl *const stage = device->state;
    const double to[2] = {stage->origin_mm[0] + stage->sign[0] * target->x_mm,
                          stage->origin_mm[1] + stage->sign[1] * target->y_mm};
    g_autofree char *go =
        g_strdup_printf("G0 X%s Y%s", pb_fixed(to[0], 3).text, pb_fixed(to[1], 3).text);
    for (size_t axis = 0; axis < 2; axis++)
        if (to[axis] < stage->travel_mm[2 * axis] || to[axis] > stage->travel_mm[2 * axis + 1])
            return pb_fail(
                error, PB_ERROR_INSTRUMENT,
                "%s is at %s, beyond its travel. Check origin_mm, travel_mm and the model's size.",
                target->place, go + strlen("G0 "));
    /* The first ok only means queued. That of a dwell comes when all motion has ended. */
    return get_ready(device, error) && command(device, go, device->timeout_s, error) &&
           command(device, "G4 P0.01", device->timeout_s, error) &&
           confirm_arrival(device, to, error);
}

const PbDriver PB_GRBL_DRIVER = {
    .name = "grbl",
    .serial = {115200, 8, 'N', 1, false},
    .line_end = "\n",
    .timeout_s = 30,
    .state_size = sizeof(Grbl),
    .emulator = &PB_GRBL_EMULATOR,
    .configure = configure,
    .start = start,
    .stage = &(const PbStageOps){move},
};
