#include "station/bench/dark_room.h"

#include <math.h>

/* Stray light adds to black. At this much it takes 2 % off the contrast of a panel at its limit. */
static double most_stray_cd_m2(const PbRules *rules, const PbModel *model) {
    const PbLimits *const white = &pb_model_item(model, "luminance")->limits;
    const double by_model =
        0.02 * fmin(white->min, white->typ) / pb_model_item(model, "contrast")->limits.min;
    return !isnan(rules->dark_max_cd_m2) ? rules->dark_max_cd_m2
           : isnan(by_model)             ? 0.01
                                         : by_model;
}

static bool measure_dark(PbBench *bench, GError **error) {
    const bool by_hand = !bench->station->devices[PB_ROLE_SUPPLY];
    g_autoptr(GError) fault = NULL;
    if (by_hand &&
        !pb_bench_ask(bench, PB_ASK_LIGHT_OFF,
                      "To check that the room is dark, switch the panel's backlight off.", error))
        return false;
    /* With the panel unlit, a meter is out of its range at the dark end. */
    if (!pb_bench_glance(bench, 0, &bench->dark_cd_m2, &fault) &&
        !pb_error_is(fault, PB_ERROR_OVER_RANGE))
        return pb_pass_on(error, &fault);
    bench->dark_cd_m2 = fault ? 0 : bench->dark_cd_m2;
    return !by_hand ||
           pb_bench_ask(bench, PB_ASK_LIGHT_ON, "Switch the backlight on again.", error);
}

bool pb_bench_check_dark_room(PbBench *bench, const PbJob *job, GError **error) {
    const PbRules *const rules = &bench->station->rules;
    const double most_cd_m2 = most_stray_cd_m2(rules, bench->model);
    if (rules->dark_check == PB_DARK_CHECK_OFF)
        return true;
    if ((rules->dark_check == PB_DARK_CHECK_EACH_UNIT || !(bench->dark_cd_m2 <= most_cd_m2)) &&
        !measure_dark(bench, error))
        return false;
    bench->run->facts.conditions.dark_cd_m2 = bench->dark_cd_m2;
    g_autofree char *obstacle =
        g_strdup_printf("the room is not dark: the unlit panel reads %s cd/m2, and %s is the most. "
                        "Shut the light out.",
                        pb_short(bench->dark_cd_m2).text, pb_fixed(most_cd_m2, 4).text);
    return bench->dark_cd_m2 <= most_cd_m2 ||
           pb_waive_or_fail(job, PB_WAIVE_DARK_ROOM, bench->run, PB_ERROR_SIGNAL, obstacle, error);
}
