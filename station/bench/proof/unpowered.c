#include "station/bench/proof/unpowered.h"

#include "station/bench/dark_room.h"

#include <math.h>

/* Where the supply does not switch the backlight, the panel may still be lit. It is known to be
 * unlit only if it reads darker than its own black. */
static bool prove_zero(PbPass *pass, bool fails_on_black, GError **error) {
    PbBench *const bench = pass->bench;
    const PbAcquisition what = pb_gray_at_center(bench->model, 0);
    const PbReading *const black = pb_pass_find(pass, PB_ROLE_METER, &what);
    const double most_cd_m2 = pb_dark_limit_cd_m2(bench);
    double cd_m2 = 0;
    if (!black)
        return true;
    if (!pb_bench_read_unlit(bench, &cd_m2, error))
        return false;
    const bool is_unlit = !(cd_m2 > 0.9 * black->light.luminance_cd_m2);
    if (cd_m2 < -most_cd_m2)
        return pb_pass_accuse(pass, PB_SUSPECTS(PB_ROLE_METER), error, PB_BELOW_ZERO,
                              pb_cd_m2_text(cd_m2).text);
    if (is_unlit && cd_m2 > most_cd_m2 && fails_on_black)
        return pb_pass_accuse(pass, PB_SUSPECTS(PB_ROLE_METER), error,
                              "the unlit panel reads %s cd/m2, and that is part of its black. Shut "
                              "the room's light out, and zero the meter again.",
                              pb_cd_m2_text(cd_m2).text);
    pb_pass_record(pass, cd_m2 > most_cd_m2 ? 0 : PB_PROOF(ZERO));
    return true;
}

static bool prove_current(PbPass *pass, GError **error) {
    double least_a = NAN;
    double off_a = 0;
    for (size_t i = 0; i < pb_pass_count(pass); i++)
        if (pb_pass_reading(pass, i)->what.kind == PB_READ_CURRENT)
            least_a = fmin(least_a, pb_pass_reading(pass, i)->value);
    if (!(least_a > 0))
        return true;
    if (!pb_supply_read(pass->bench->station->devices[PB_ROLE_SUPPLY], PB_READ_CURRENT, &off_a,
                        error))
        return false;
    if (fabs(off_a) > least_a / 2 + 0.005)
        return pb_pass_accuse(pass, PB_SUSPECTS(PB_ROLE_SUPPLY), error,
                              "with its output off it still reads %s A, so its readings are old, "
                              "or are of another channel. Check the supply and its commands.",
                              pb_short(off_a).text);
    pb_pass_record(pass, PB_PROOF(CURRENT));
    return true;
}

bool pb_prove_unpowered(PbPass *pass, bool fails_on_black, GError **error) {
    if (pass->is_waived || !pass->bench->station->devices[PB_ROLE_SUPPLY])
        return true;
    /* A meter that is caught with a bad zero gets a new one before the next unit. */
    if ((pass->needed & PB_PROOF(ZERO)) && !prove_zero(pass, fails_on_black, error))
        return pass->bench->is_zeroed[PB_ROLE_METER] = false;
    return !(pass->needed & PB_PROOF(CURRENT)) || prove_current(pass, error);
}
