#include "station/line/golden.h"

#include <math.h>

#include "common/clock.h"

/* A few times what a sound bench and a steady panel vary by from day to day. */
static PbTolerance usual_tolerance(const PbItem *item) {
    static const PbTolerance BY_QUANTITY[PB_LONGEST_GRAY_TIME + 1] = {
        [PB_MEAN_LUMINANCE] = {0, 0.03},
        [PB_LUMINANCE_SPREAD] = {0, 0.03},
        [PB_COLOR_SPREAD] = {0.002, 0},
        [PB_CHROMATICITY_X] = {0.003, 0},
        [PB_CHROMATICITY_Y] = {0.003, 0},
        [PB_GAMUT] = {1.5, 0},
        [PB_CCT] = {0, 0.04},
        [PB_DUV] = {0.002, 0},
        [PB_CROSSTALK_PERCENT] = {0.3, 0},
        [PB_FLICKER_LEVEL] = {2, 0},
        [PB_ANGLE_AT_CR10] = {3, 0},
        [PB_ANGLE_AT_CR5] = {3, 0},
        [PB_GAMMA_EXPONENT] = {0.05, 0}};
    const PbItemKind *const kind = pb_item_kind(item->name);
    const PbTolerance listed = kind ? BY_QUANTITY[kind->quantity] : (PbTolerance){0, 0};
    return listed.amount + listed.share > 0 ? listed : (PbTolerance){0, 0.1};
}

static void compare_item(const PbRules *rules, const PbItem *known, const PbItem *item,
                         GString *drift) {
    const PbTolerance *const stated = g_hash_table_lookup(rules->golden_tolerances, item->name);
    const PbTolerance tolerance = stated ? *stated : usual_tolerance(item);
    const double allowed = fmax(tolerance.amount, tolerance.share * fabs(known->value));
    const bool keeps_verdict = (known->verdict == PB_ITEM_FAIL) == (item->verdict == PB_ITEM_FAIL);
    if (keeps_verdict && fabs(item->value - known->value) <= allowed + 1e-9)
        return;
    g_string_append_printf(
        drift, "%s%s reads %s (%s), and its baseline is %s (%s) +- %s", drift->len > 0 ? "; " : "",
        item->name, pb_fixed(item->value, item->decimals).text,
        PB_ITEM_VERDICT_NAMES[item->verdict], pb_fixed(known->value, item->decimals).text,
        PB_ITEM_VERDICT_NAMES[known->verdict], pb_fixed(allowed, item->decimals).text);
}

void pb_golden_compare(const PbRules *rules, const PbRun *baseline, PbRun *run) {
    g_autoptr(GString) drift = g_string_new(NULL);
    for (guint i = 0; i < baseline->items->len; i++) {
        const PbItem *const known = &g_array_index(baseline->items, PbItem, i);
        const PbItem *const item = pb_run_item(run, known->name);
        if (item && !isnan(known->value))
            compare_item(rules, known, item, drift);
    }
    if (baseline->procedures & ~run->procedures)
        g_string_append_printf(drift, "%sit was not tested by the whole plan of its baseline",
                               drift->len > 0 ? "; " : "");
    run->facts.golden = (PbGoldenCheck){pb_run_keep(run, baseline->id),
                                        drift->len > 0 ? pb_run_keep(run, drift->str) : NULL};
}

bool pb_golden_state(PbStore *store, const PbRules *rules, const PbGoldenEntry *entry,
                     PbGoldenState *state, GError **error) {
    g_autoptr(PbRun) baseline = pb_store_run(store, entry->baseline_id, PB_WITHOUT_ITEMS, error);
    g_autoptr(PbRun) latest =
        baseline ? pb_store_run(store, entry->latest_id, PB_WITHOUT_ITEMS, error) : NULL;
    if (!latest)
        return false;
    *state = (PbGoldenState){baseline->verdict == PB_PASS,
                             pb_utc_seconds_since(latest->started) / 3600, NULL};
    if (latest->facts.golden.drift)
        state->obstacle = g_strdup_printf(
            "the golden unit %s has drifted: %s. Mend the bench, and test that unit again.",
            entry->serial, latest->facts.golden.drift);
    else if (state->hours > rules->golden_every_hours)
        state->obstacle = g_strdup_printf(
            "the golden unit %s is due: it was last tested %s hours ago. Test it first.",
            entry->serial, pb_fixed(state->hours, 1).text);
    return true;
}
