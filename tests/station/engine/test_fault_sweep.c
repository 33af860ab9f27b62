/* At each exchange of a whole unit in turn, each thing that can go wrong on a wire. */
#include "instruments/drivers.h"
#include "tests/support/expect.h"
#include "tests/support/fixtures.h"
#include "tests/support/sabotage.h"
#include "tests/support/settings.h"

#define ONLY(role) (1U << (role))

typedef struct {
    const char *station, *only;
    unsigned roles;
} Sweep;

/* With no spread, the panel has the model's typical figures. */
static bool has_true_values(const Rig *rig, const PbRun *run) {
    const PbSimPanel *panel = &rig->station->context.scene->panel;
    for (guint i = 0; i < run->items->len; i++) {
        const PbItem *item = &g_array_index(run->items, PbItem, i);
        double truth = g_str_equal(item->name, "flicker")     ? -30
                       : g_str_equal(item->name, "crosstalk") ? 0.75
                                                              : item->limits.typ;
        double share = g_str_has_prefix(item->name, "response") ? 0.03
                       : g_str_equal(item->name, "crosstalk")   ? 0.04
                                                                : 0.005;
        if (g_str_has_prefix(item->name, "pdd"))
            truth = panel->vdd_v * pb_run_item(run, item->name[3] ? "idd_75hz" : "idd")->limits.typ;
        if (fabs(item->value - truth) > share * fabs(truth))
            return false;
    }
    return true;
}

static PbRun *try(Rig *rig, Sabotage *sabotage) {
    rig->station->simulation.spread = 0;
    rig->station->simulation.noise = 0.3;
    rig->station->context.wrap_link = sabotage_link;
    rig->station->context.wrap_data = sabotage;
    return rig_test(rig, pb_short(sabotage->fault * 10000 + sabotage->at).text);
}

static void check(const Rig *rig, const PbRun *run, const Sabotage *sabotage, double clean_s) {
    const PbDeviceContext *context = &rig->station->context;
    const PbDevice *supply = rig->station->devices[PB_ROLE_SUPPLY];
    g_autofree char *trial = g_strdup_printf(
        "%s, reply %d %s: %s %s", sabotage->victim->driver->name, sabotage->at,
        FAULT_NAMES[sabotage->fault], PB_VERDICT_NAMES[run->verdict], run->error ? run->error : "");
    cr_expect(run->verdict == PB_PASS || (run->verdict == PB_ERROR_VERDICT && run->error), "%s",
              trial);
    cr_expect(has_true_values(rig, run), "wrong value: %s", trial);
    cr_expect(context->clock.virtual_now_us / 1e6 <
                  2 * clean_s + 5 * sabotage->victim->timeout_s + 200,
              "too long: %s", trial);
    if (supply && context->scene->is_powered && supply->is_open &&
        !strstr(trial, "MAY STILL BE POWERED"))
        cr_expect(!json_object_get(json_object_get(facts_of(run), "time_s"), "power"),
                  "left on: %s", trial);
}

static void sweep_over(Sweep sweep) {
    g_autoptr(Rig) rig = rig_new(sweep.station, shipped_model("M215HW03"), sweep.only);
    Sabotage sabotage = {.roles = sweep.roles, .at = -1};
    g_autoptr(PbRun) clean = try(rig, &sabotage);
    cr_assert(clean->verdict == PB_PASS && has_true_values(rig, clean), "%s",
              clean->error ? clean->error : "wrong values");
    const double clean_s = (double)rig->station->context.clock.virtual_now_us / 1e6;
    const int exchanges = sabotage.replies;
    int counts[PB_INCOMPLETE + 1] = {0};
    int retried = 0;
    for (int trial = 0; trial < FAULT_COUNT * exchanges; trial += SWEEP_STRIDE) {
        rig_restart(rig, sweep.station); /* so that opening the instruments is swept too */
        sabotage = (Sabotage){trial % FAULT_COUNT, sweep.roles, trial / FAULT_COUNT};
        g_autoptr(PbRun) run = try(rig, &sabotage);
        check(rig, run, &sabotage, clean_s);
        counts[run->verdict]++;
        retried += run->verdict == PB_PASS && json_object_get(facts_of(run), "retries");
    }
    rig_restart(rig, sweep.station);
    cr_expect_gt(retried, exchanges / 2 / SWEEP_STRIDE);
    cr_log_info("%d exchanges: %d true values (%d after a retry), %d errors", exchanges,
                counts[PB_PASS], retried, counts[PB_ERROR_VERDICT]);
}

#define GENERATOR SIM("pattern", "command")

Test(sweep, a_ca210_over_a_whole_unit) {
    sweep_over((Sweep){UNATTENDED SIM("meter", "ca210") GENERATOR SIM("stage", "command")
                           SIM("waveform", "command"),
                       NULL, ONLY(PB_ROLE_METER)});
}

Test(sweep, programs_over_a_whole_unit) {
    sweep_over((Sweep){UNATTENDED SIM("meter", "command") GENERATOR SIM("stage", "command")
                           SIM("waveform", "command"),
                       NULL, ~0U});
}

Test(sweep, every_other_meter) {
    for (const PbDriver *const *driver = PB_DRIVERS; *driver; driver++) {
        const char *name = (*driver)->name;
        if (!(*driver)->meter || g_str_equal(name, "ca210") || g_str_equal(name, "command"))
            continue;
        g_autofree char *station = g_strdup_printf(
            UNATTENDED GENERATOR SIM("meter", "%s") "%s%s", name, settings_for(name),
            g_str_equal(name, "sr3") ? "keep_spectrum = yes\n" : "");
        sweep_over((Sweep){station, "luminance,contrast,color", ONLY(PB_ROLE_METER)});
    }
}

Test(sweep, a_grbl_stage) {
    sweep_over((Sweep){UNATTENDED SIM("meter", "ca210") GENERATOR SIM("stage", "grbl")
                           GRBL_SETTINGS,
                       "uniformity", ONLY(PB_ROLE_STAGE)});
}

Test(sweep, a_supply) {
    sweep_over((Sweep){UNATTENDED SIM("meter", "ca210") GENERATOR SIM("supply", "scpi"),
                       "luminance,electrical", ONLY(PB_ROLE_SUPPLY)});
}

#define SCOPE(driver) \
    { \
        UNATTENDED GENERATOR SIM("waveform", driver) "dark = 0.012\n", "flicker,response", \
            ONLY(PB_ROLE_WAVEFORM) \
    }

Test(sweep, a_rigol) {
    sweep_over((Sweep)SCOPE("rigol"));
}

Test(sweep, a_keysight) {
    sweep_over((Sweep)SCOPE("keysight"));
}

Test(sweep, a_tektronix) {
    sweep_over((Sweep)SCOPE("tektronix"));
}
