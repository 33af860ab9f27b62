/* The operator as a generator, a stage or a goniometer. What they are asked to do is also done to
 * the simulated panel, so that a manual bench can be tried with an emulated meter. */
#include "instruments/driver/device.h"

#include "common/text/number.h"
#include "instruments/emulators/scene.h"

static bool ask(const PbDevice *device, PbQuestionKind kind, const char *text, GError **error) {
    PbUi *const ui = device->context->ui;
    return ui->ask(ui, &(PbQuestion){kind, text}, error);
}

static bool show(PbDevice *device, const PbPattern *pattern, PbPixels pixels, GError **error) {
    (void)pixels;
    g_autofree char *description = pb_pattern_describe(pattern);
    g_autofree char *text = g_strdup_printf("Show %s: %s.", pattern->name, description);
    if (device->context->scene)
        pb_scene_show(device->context->scene, pattern);
    return ask(device, PB_ASK_SHOW_PATTERN, text, error);
}

static bool move(PbDevice *device, const PbTarget *target, GError **error) {
    g_autofree char *text = g_strdup_printf(
        "Put %s on %s: %s mm from the left and %s mm from the top of the active area.",
        target->probe, target->place, pb_fixed(target->x_mm, 1).text,
        pb_fixed(target->y_mm, 1).text);
    if (device->context->scene)
        pb_scene_move(device->context->scene, target->x, target->y);
    return ask(device, PB_ASK_PLACE_PROBE, text, error);
}

static bool aim(PbDevice *device, const PbPlace *place, GError **error) {
    static const char *const SIDES[] = {"the right", "above", "the left", "below"};
    g_autofree char *text =
        place->theta_deg == 0
            ? g_strdup("Aim the meter square on to the panel (theta 0).")
            : g_strdup_printf("Aim the meter at the centre from %s: theta %s, phi %s.",
                              SIDES[(int)(place->phi_deg / 90 + 0.5) % 4],
                              pb_short(place->theta_deg).text, pb_short(place->phi_deg).text);
    if (device->context->scene)
        pb_scene_aim(device->context->scene, place);
    return ask(device, PB_ASK_AIM_PROBE, text, error);
}

const PbDriver PB_MANUAL_DRIVER = {
    .name = "manual",
    .wire = PB_WIRE_NONE,
    .pattern = &(const PbPatternOps){.show = show},
    .stage = &(const PbStageOps){move},
    .goniometer = &(const PbGoniometerOps){aim},
};
