#include "station/bench/dark_room.h"

#include <math.h>

/* Stray light adds to black. At this much it takes 2 % off the contrast of a panel at its limit. */
double pb_dark_limit_cd_m2(const PbBench *bench) {
    const PbLimits *const white = &pb_model_item(bench->model, "luminance")->limits;
    const double by_model =
        0.02 * fmin(white->min, white->typ) / pb_model_item(bench->model, "contrast")->limits.min;
    const double stated = bench->station->rules.dark_max_cd_m2;
    return !isnan(stated) ? stated : isnan(by_model) ? 0.01 : by_model;
}

bool pb_bench_read_unlit(PbBench *bench, double *cd_m2, GError **error) {
    g_autoptr(GError) fault = NULL;
    if (pb_bench_glance(bench, 0, cd_m2, &fault))
        return true;
    *cd_m2 = NAN;
    return pb_error_is(fault, PB_ERROR_UNDER_RANGE) || pb_pass_on(error, &fault);
}

static bool read_with_true_zero(PbBench *bench, GError **error) {
    for (int tries = 0; tries < 2; tries++) {
        if (!pb_bench_read_unlit(bench, &bench->dark_cd_m2, error))
            return false;
        if (!(bench->dark_cd_m2 < -pb_dark_limit_cd_m2(bench)))
            return true;
        bench->is_zeroed[PB_ROLE_METER] = false;
    }
    bench->run->facts.proofs.is_recorded = true;
    g_ptr_array_add(bench->run->facts.proofs.suspects, (char *)PB_ROLE_NAMES[PB_ROLE_METER]);
    return pb_device_report(
        bench->station->devices[PB_ROLE_METER],
        pb_fail(error, PB_ERROR_SIGNAL, PB_BELOW_ZERO, pb_short(bench->dark_cd_m2).text), error);
}

static bool measure_dark(PbBench *bench, GError **error) {
    const bool by_hand = !bench->station->devices[PB_ROLE_SUPPLY];
    return (!by_hand ||
            pb_bench_ask(bench, PB_ASK_LIGHT_OFF,
                         "To check that the room is dark, switch the panel's backlight off.",
                         error)) &&
           read_with_true_zero(bench, error) &&
           (!by_hand ||
            pb_bench_ask(bench, PB_ASK_LIGHT_ON, "Switch the backlight on again.", error));
}

bool pb_bench_check_dark_room(PbBench *bench, const PbJob *job, GError **error) {
    const PbDarkCheck check = bench->station->rules.dark_check;
    const double most_cd_m2 = pb_dark_limit_cd_m2(bench);
    if (check == PB_DARK_CHECK_OFF)
        return true;
    if ((check == PB_DARK_CHECK_EACH_UNIT || !bench->is_dark_proved ||
         !bench->is_zeroed[PB_ROLE_METER]) &&
        !measure_dark(bench, error))
        return false;
    bench->run->facts.conditions.dark_cd_m2 = bench->dark_cd_m2;
    bench->is_dark_proved = !(bench->dark_cd_m2 > most_cd_m2);
    bench->run->facts.proofs.held |= bench->is_dark_proved ? PB_PROOF(ZERO) : 0;
    g_autofree char *obstacle =
        g_strdup_printf("the room is not dark: the unlit panel reads %s cd/m2, and %s is the most. "
                        "Shut the light out.",
                        pb_short(bench->dark_cd_m2).text, pb_fixed(most_cd_m2, 4).text);
    return bench->is_dark_proved ||
           pb_waive_or_fail(job, PB_WAIVE_DARK_ROOM, bench->run, PB_ERROR_SIGNAL, obstacle, error);
}
