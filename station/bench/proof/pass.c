#include "station/bench/proof/pass.h"

#include "station/bench/recovery.h"

#include <math.h>

/* Below this many of a meter's least steps, noise takes x and y anywhere. */
static const double COLOR_NEEDS_STEPS = 3000;
static const double RESOLVED_STEPS = 5;

size_t pb_pass_count(const PbPass *pass) {
    return pass->bench->run->readings->len - pass->first;
}

PbReading *pb_pass_reading(const PbPass *pass, size_t index) {
    return pass->bench->run->readings->pdata[pass->first + index];
}

PbPass pb_pass_afresh(const PbPass *pass) {
    PbPass fresh = *pass;
    fresh.first = pass->bench->run->readings->len;
    return fresh;
}

bool pb_reading_is_by(const PbReading *reading, PbRole role) {
    return reading->state != PB_READING_SKIPPED && reading->state != PB_READING_FAULT &&
           g_strcmp0(reading->role, PB_ROLE_NAMES[role]) == 0;
}

bool pb_reading_gives_value(const PbReading *reading) {
    return reading->state == PB_READING_TAKEN || reading->state == PB_READING_REPEAT;
}

void pb_reading_set_aside(PbReading *reading) {
    reading->state = reading->state == PB_READING_FAULT ? PB_READING_FAULT : PB_READING_WITNESS;
    reading->what.is_witness = true;
    reading->what.wanted_by = 0;
}

double pb_reading_level(const PbReading *reading) {
    return reading->what.kind == PB_READ_LIGHT ? reading->light.luminance_cd_m2 : reading->value;
}

PbReading *pb_pass_witness(PbPass *pass, PbRole role, PbAcquisition what, GError **error) {
    PbBench *const bench = pass->bench;
    what.is_witness = true;
    const PbTask task = pb_task_by(bench->station, bench->model, &what, role);
    bench->in_use[role] = true;
    const bool is_taken = pb_bench_take(bench, &task, error);
    PbReading *const witness = pb_pass_reading(pass, pb_pass_count(pass) - 1);
    pb_reading_set_aside(witness);
    if (task.skipped)
        g_set_error(error, PB_ERROR, PB_ERROR_SIGNAL, "the bench cannot be proved: %s",
                    task.skipped);
    return is_taken && !task.skipped ? witness : NULL;
}

const PbReading *pb_pass_find(const PbPass *pass, PbRole role, const PbAcquisition *what) {
    for (size_t i = pb_pass_count(pass); i-- > 0;)
        if (pb_reading_is_by(pb_pass_reading(pass, i), role) &&
            pb_acquisition_equal(&pb_pass_reading(pass, i)->what, what))
            return pb_pass_reading(pass, i);
    return NULL;
}

const PbReading *pb_pass_need(PbPass *pass, PbRole role, PbAcquisition what, GError **error) {
    const PbReading *const found = pb_pass_find(pass, role, &what);
    return found ? found : pb_pass_witness(pass, role, what, error);
}

const PbReading *pb_pass_opening_white(const PbPass *pass, PbRole role) {
    for (size_t i = 0; i < pb_pass_count(pass); i++) {
        const PbReading *const reading = pb_pass_reading(pass, i);
        const PbAcquisition white =
            pb_witness_at_center(PB_READ_LIGHT, pb_witness_gray(pass->bench->model, 255,
                                                                reading->what.pattern.refresh_hz));
        if (pb_reading_is_by(reading, role) && pb_acquisition_equal(&reading->what, &white))
            return reading;
    }
    return NULL;
}

bool pb_pass_has_machine(const PbPass *pass, PbRole role) {
    const PbDevice *const device = pass->bench->station->devices[role];
    return device && !pb_device_is_manual(device);
}

void pb_pass_record(const PbPass *pass, PbProofs proofs) {
    pass->bench->run->facts.proofs.held |= proofs;
}

bool pb_pass_accuse(const PbPass *pass, PbSuspects suspects, GError **error, const char *format,
                    ...) {
    GPtrArray *const named = pass->bench->run->facts.proofs.suspects;
    g_autoptr(GString) message = g_string_new(NULL);
    g_ptr_array_set_size(named, 0);
    for (size_t i = 0; i < suspects.count; i++) {
        const PbDevice *const device = pass->bench->station->devices[suspects.roles[i]];
        if (!device)
            continue;
        const char *const role = PB_ROLE_NAMES[device->role];
        g_autofree char *name = pb_device_is_manual(device)
                                    ? g_strconcat(role, " (worked by hand)", NULL)
                                    : pb_device_name(device);
        g_string_append_printf(message, "%s%s", named->len > 0 ? " or " : "", name);
        g_ptr_array_add(named, (char *)role);
    }
    g_string_append(message, named->len > 0 ? ": " : "");
    va_list arguments;
    va_start(arguments, format);
    g_string_append_vprintf(message, format, arguments);
    va_end(arguments);
    return pb_fail(error, PB_ERROR_SIGNAL, "%s", message->str);
}

bool pb_pass_lights_agree(const PbPass *pass, PbRole role, const PbReading *a, const PbReading *b,
                          double share) {
    const double resolution_cd_m2 = pass->bench->station->devices[role]->resolution_cd_m2;
    const double cd_m2 = fmax(a->light.luminance_cd_m2, b->light.luminance_cd_m2);
    const double color_distance =
        hypot(a->light.xy.x - b->light.xy.x, a->light.xy.y - b->light.xy.y);
    return fabs(a->light.luminance_cd_m2 - b->light.luminance_cd_m2) <=
               share * cd_m2 + RESOLVED_STEPS * resolution_cd_m2 &&
           !(cd_m2 > COLOR_NEEDS_STEPS * resolution_cd_m2 && color_distance > 0.003 + share / 5);
}

PbNumberText pb_cd_m2_text(double cd_m2) {
    return pb_fixed(cd_m2, fabs(cd_m2) < 1 ? 4 : fabs(cd_m2) < 100 ? 2 : 1);
}
