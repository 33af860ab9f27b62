/* An XY stage under GRBL 1.1. */
#include "common/text/ini_value.h"
#include "common/text/number.h"
#include "instruments/emulators/kinds.h"
#include "instruments/stages/grbl_protocol.h"

#include <math.h>
#include <string.h>

/* It gives its work offset in every tenth report, or every thirtieth while it moves. */
enum { REPORTS_TO_AN_OFFSET = 31, MAX_UNASKED_LINES = 64 };

static const double HOMING_S = 180;
static const double ARRIVAL_MM = 0.2;

typedef enum { UNSTATED, MACHINE, WORK } Coordinates;

typedef struct {
    Coordinates coordinates; /* of origin_mm and travel_mm */
    double shift_mm[2];      /* from those to the machine's; known once it is ready */
    double origin_mm[2];     /* of the active area's top left */
    double sign[2];          /* of a step to the right, and of one down */
    double travel_mm[4];     /* the least and the most X, then Y */
    bool homes;
    bool is_ready;
    double work_offset_mm[2]; /* NAN until it has been reported */
    bool has_moved;           /* since this program started */
    bool is_lost;             /* it has restarted since then, and does not home */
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
    const PbIniEntry *const coordinates = pb_ini_get(ini, section, "coordinates", NULL);
    if (coordinates)
        stage->coordinates =
            pb_ini_choice(ini, coordinates, (const char *const[]){"machine", "work", NULL})
                ? WORK
                : MACHINE;
}

/* It is asked until it tells the work offset too, if that is wanted or its position needs it. */
static char *ask_position(PbDevice *device, bool wants_offset, double machine_mm[2],
                          GError **error) {
    double *const offset_mm = ((Grbl *)device->state)->work_offset_mm;
    for (int i = 1;; i++) {
        char *const status = pb_grbl_status(device, error);
        machine_mm[0] = machine_mm[1] = NAN;
        if (!status)
            return NULL;
        pb_grbl_find_pair(status, "|WCO:", offset_mm);
        const bool needs_offset = !pb_grbl_find_pair(status, "|MPos:", machine_mm) &&
                                  pb_grbl_find_pair(status, "|WPos:", machine_mm);
        for (size_t axis = 0; needs_offset && axis < 2; axis++)
            machine_mm[axis] += offset_mm[axis];
        if (!(wants_offset || needs_offset) || !isnan(offset_mm[0]) || i == REPORTS_TO_AN_OFFSET)
            return status;
        g_free(status);
    }
}

static void record_offset(PbDevice *device) {
    const double *const offset_mm = ((const Grbl *)device->state)->work_offset_mm;
    g_autofree char *text =
        g_strjoin(" ", pb_short(offset_mm[0]).text, pb_short(offset_mm[1]).text, NULL);
    if (!isnan(offset_mm[0]))
        pb_device_record(device, "work_offset_mm", text);
}

/* Opening the port resets most boards, but not all: the status is what proves it is there. A
 * restart makes the present place zero, which shows even where the banner was missed. */
static bool start(PbDevice *device, GError **error) {
    Grbl *const stage = device->state;
    stage->is_ready = false;
    stage->work_offset_mm[0] = stage->work_offset_mm[1] = NAN;
    pb_identity_set(device->identity.model, "GRBL");
    pb_device_record(device, "zero", stage->homes ? "found by homing" : "as it stood, not homed");
    bool has_restarted = pb_grbl_await_banner(device);
    double at_mm[2] = {NAN, NAN};
    g_autoptr(GError) fault = NULL;
    g_autofree char *status = pb_exchange_drain(device, PB_QUIET_S, &fault)
                                  ? ask_position(device, false, at_mm, &fault)
                                  : NULL;
    if (pb_error_is(fault, PB_ERROR_TIMEOUT)) {
        g_clear_error(&fault);
        has_restarted = true;
        status = pb_grbl_reset(device, &fault) ? ask_position(device, false, at_mm, &fault) : NULL;
    }
    record_offset(device);
    stage->is_lost |=
        !stage->homes && stage->has_moved && (has_restarted || (at_mm[0] == 0 && at_mm[1] == 0));
    return !fault || pb_pass_on(error, &fault);
}

static bool confirm_arrival(PbDevice *device, const double target_mm[2], GError **error) {
    double at[2];
    g_autofree char *status = ask_position(device, false, at, error);
    if (!status)
        return false;
    return (g_str_has_prefix(status, "<Idle|") &&
            hypot(at[0] - target_mm[0], at[1] - target_mm[1]) <= ARRIVAL_MM) ||
           pb_fail(error, PB_ERROR_PROTOCOL,
                   "it has not arrived at X %s Y %s: it reports %.80s. Check that it is not held, "
                   "and reports in mm.",
                   pb_fixed(target_mm[0], 2).text, pb_fixed(target_mm[1], 2).text, status);
}

/* A homed GRBL that stands below zero has all its travel below zero. So a travel above zero that
 * the work offset brings below it can only be in work coordinates. */
static bool only_work_coordinates_fit(const Grbl *stage, const double home_mm[2]) {
    bool fit = true;
    for (size_t axis = 0; axis < 2; axis++)
        fit &= home_mm[axis] < 0 &&
               stage->travel_mm[2 * axis + 1] + stage->work_offset_mm[axis] <= ARRIVAL_MM;
    return fit;
}

/* After homing, since a stored start-up line may set the offset. */
static bool find_shift(PbDevice *device, GError **error) {
    Grbl *const stage = device->state;
    const bool is_open = stage->coordinates == UNSTATED && stage->homes &&
                         fmax(stage->travel_mm[1], stage->travel_mm[3]) > 0;
    bool is_work = stage->coordinates == WORK;
    if (is_work || is_open) {
        double at_mm[2];
        stage->work_offset_mm[0] = stage->work_offset_mm[1] = NAN;
        g_autofree char *status = ask_position(device, true, at_mm, error);
        if (!status)
            return false;
        record_offset(device);
        is_work = is_work || only_work_coordinates_fit(stage, at_mm);
    }
    pb_device_record(device, "coordinates", is_work ? "work" : "machine");
    for (size_t axis = 0; axis < 2; axis++)
        stage->shift_mm[axis] = is_work ? stage->work_offset_mm[axis] : 0;
    return !isnan(stage->shift_mm[0] + stage->shift_mm[1]) ||
           pb_fail(error, PB_ERROR_INSTRUMENT,
                   "it does not report its work offset. Give origin_mm and travel_mm in the "
                   "machine's coordinates, with coordinates = machine.");
}

/* Not on opening, so that a check of the bench moves nothing. */
static bool get_ready(PbDevice *device, GError **error) {
    Grbl *const stage = device->state;
    if (stage->is_lost)
        return pb_fail(error, PB_ERROR_INSTRUMENT,
                       "it has restarted, and with home = false its position is lost. End this "
                       "program, bring the stage to its zero by hand, and start again.");
    stage->is_ready =
        stage->is_ready ||
        ((!stage->homes || pb_grbl_command(device, "$H", HOMING_S, error)) &&
         pb_grbl_command(device, "G21 G90", device->timeout_s, error) && find_shift(device, error));
    return stage->is_ready;
}

/* An alarm or a restart while it stands still comes unasked. */
static bool confirm(PbDevice *device, GError **error) {
    for (int i = 0; i < MAX_UNASKED_LINES; i++) {
        g_autofree char *line = pb_channel_read_line(
            device->channel, 256, pb_clock_now_us(&device->context->clock), NULL);
        if (!line)
            break;
        if (!pb_grbl_check_line(device, line, error))
            return false;
    }
    return true;
}

static bool move(PbDevice *device, const PbTarget *target, GError **error) {
    Grbl *const stage = device->state;
    double to[2] = {stage->origin_mm[0] + stage->sign[0] * target->x_mm,
                    stage->origin_mm[1] + stage->sign[1] * target->y_mm};
    for (size_t axis = 0; axis < 2; axis++)
        if (to[axis] < stage->travel_mm[2 * axis] || to[axis] > stage->travel_mm[2 * axis + 1])
            return pb_fail(error, PB_ERROR_INSTRUMENT,
                           "%s is at X%s Y%s, beyond its travel. Check origin_mm, travel_mm and "
                           "the model's size.",
                           target->place, pb_fixed(to[0], 3).text, pb_fixed(to[1], 3).text);
    if (!get_ready(device, error))
        return false;
    stage->has_moved = true;
    to[0] += stage->shift_mm[0];
    to[1] += stage->shift_mm[1];
    /* G53 passes over any work offset that is stored in it. */
    g_autofree char *go =
        g_strdup_printf("G53 G0 X%s Y%s", pb_fixed(to[0], 3).text, pb_fixed(to[1], 3).text);
    /* The first ok only means queued. That of a dwell comes when all motion has ended. */
    return pb_grbl_command(device, go, device->timeout_s, error) &&
           pb_grbl_command(device, "G4 P0.01", device->timeout_s, error) &&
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
    .confirm = confirm,
    .stage = &(const PbStageOps){move},
};
