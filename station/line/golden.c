#include "station/line/golden.h"

#include "common/clock.h"
#include "limits/drift.h"
#include "station/line/calibration.h"

#include <math.h>

/* A clock that is kept on time is set back by far less. */
static const double CLOCK_SLACK_HOURS = 0.05;

static void compare_item(const PbRules *rules, const PbItem *known, const PbItem *item,
                         GString *drift) {
    const PbTolerance *const stated = g_hash_table_lookup(rules->golden_tolerances, item->name);
    const double allowed = stated ? fmax(stated->amount, stated->share * fabs(known->value))
                                  : pb_item_usual_drift(known);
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

static const json_t *instrument_of(const PbRun *run, PbRole role) {
    for (size_t i = 0; i < json_array_size(run->facts.instruments); i++) {
        const json_t *const instrument = json_array_get(run->facts.instruments, i);
        if (g_strcmp0(json_string_value(json_object_get(instrument, "role")),
                      PB_ROLE_NAMES[role]) == 0)
            return instrument;
    }
    return NULL;
}

static bool is_swapped(const PbDevice *device, const PbRun *check) {
    static const char *const KEYS[] = {"driver", "serial"};
    const json_t *const then =
        device && device->is_open ? instrument_of(check, device->role) : NULL;
    g_autoptr(json_t) now = then ? pb_device_to_json(device) : NULL;
    for (size_t i = 0; then && i < G_N_ELEMENTS(KEYS); i++)
        if (g_strcmp0(json_string_value(json_object_get(then, KEYS[i])),
                      json_string_value(json_object_get(now, KEYS[i]))) != 0)
            return true;
    return false;
}

/* Only the settings that choose a meter's calibration, and only where both are on record. */
static bool is_set_differently(const PbDevice *device, const PbRun *check) {
    static const char *const KEYS[] = {"channel", "probe", "stored_correction", "field_deg"};
    const json_t *const then = device && device->is_open
                                   ? json_object_get(instrument_of(check, device->role), "settings")
                                   : NULL;
    for (size_t i = 0; then && i < G_N_ELEMENTS(KEYS); i++) {
        const json_t *const before = json_object_get(then, KEYS[i]);
        const json_t *const now = json_object_get(device->settings, KEYS[i]);
        if (before && now && !json_equal(before, now))
            return true;
    }
    return false;
}

/* What is no longer as it was at the check goes to *change, as a clause; else NULL. */
static bool find_change(PbStore *store, const PbStation *station, const PbRun *check,
                        const char **change, GError **error) {
    static const char *const SWAPS[] = {[PB_ROLE_METER] = "the meter has been swapped",
                                        [PB_ROLE_SECOND_METER] =
                                            "the second meter has been swapped",
                                        [PB_ROLE_WAVEFORM] = "the digitiser has been swapped"};
    for (PbRole role = PB_ROLE_METER; !*change && role <= PB_ROLE_WAVEFORM; role++)
        *change = is_swapped(station->devices[role], check) ? SWAPS[role] : NULL;
    for (PbRole role = PB_ROLE_METER; !*change && role <= PB_ROLE_SECOND_METER; role++)
        if (is_set_differently(station->devices[role], check))
            *change = "a meter's channel, probe, field or stored correction has changed";
    const PbDevice *const device = station->devices[PB_ROLE_METER];
    if (*change || !device || !device->is_open || !instrument_of(check, PB_ROLE_METER))
        return true;
    g_autofree char *meter = pb_meter_name(station, PB_ROLE_METER);
    g_autoptr(json_t) correction = NULL;
    if (!pb_store_correction(store, check->model, meter, &correction, error))
        return false;
    if (g_strcmp0(json_string_value(json_object_get(correction, "id")),
                  check->facts.correction.id) != 0)
        *change = "the meter's correction has changed";
    return true;
}

/* An emulator is known only once it is open. */
static bool is_known_to_be_real(const PbStation *station) {
    const PbDevice *const meter = station->devices[PB_ROLE_METER];
    const PbDevice *const detector = station->devices[PB_ROLE_WAVEFORM];
    return !pb_station_is_simulated(station) &&
           ((meter && meter->is_open) || (detector && detector->is_open));
}

/* Practice on emulators under a bench's name leaves that bench alone. */
static bool is_practice(const PbStation *station, const PbGoldenEntry *entry) {
    return entry->is_only_simulated && is_known_to_be_real(station);
}

static char *describe_obstacle(const PbStation *station, bool is_baseline_void, const PbRun *latest,
                               double hours, const char *change) {
    const char *const serial = latest->serial;
    if (latest->simulated && is_known_to_be_real(station))
        return g_strdup_printf("the baseline of the golden unit %s was taken on a simulated bench. "
                               "Take it here with panelbench golden add.",
                               serial);
    if (is_baseline_void)
        return g_strdup_printf("the baseline of the golden unit %s is void. Take a new one with "
                               "panelbench golden add, --operator and --reason.",
                               serial);
    if (latest->facts.golden.drift)
        return g_strdup_printf(
            "the golden unit %s has drifted: %s. Mend the bench, and test that unit again.", serial,
            latest->facts.golden.drift);
    if (change)
        return g_strdup_printf(
            "the golden unit %s is due: %s since it was last tested. Test it first.", serial,
            change);
    if (!(hours > -CLOCK_SLACK_HOURS))
        return g_strdup_printf("the golden unit %s is due: its last test is dated %.10s, which is "
                               "in the future. Check the computer's clock, and test it first.",
                               serial, latest->started);
    if (hours > station->rules.golden_every_hours)
        return g_strdup_printf(
            "the golden unit %s is due: it was last tested %s hours ago. Test it first.", serial,
            pb_fixed(hours, 1).text);
    return NULL;
}

bool pb_golden_state(PbStore *store, const PbStation *station, const PbGoldenEntry *entry,
                     PbGoldenState *state, GError **error) {
    g_autoptr(PbRun) baseline = pb_store_run(store, entry->baseline_id, PB_WITHOUT_ITEMS, error);
    g_autoptr(PbRun) latest =
        baseline ? pb_store_run(store, entry->latest_id, PB_WITHOUT_ITEMS, error) : NULL;
    const char *change = NULL;
    if (!latest || !find_change(store, station, latest, &change, error))
        return false;
    const double hours = pb_utc_seconds_since(latest->started) / 3600;
    *state =
        (PbGoldenState){baseline->verdict == PB_PASS, baseline->simulated,
                        latest->facts.golden.drift != NULL, hours,
                        is_practice(station, entry)
                            ? NULL
                            : describe_obstacle(station, baseline->is_void, latest, hours, change)};
    return true;
}

bool pb_golden_find(PbStore *store, const PbStation *station, const char *model, const char *serial,
                    PbRun **baseline, GError **error) {
    g_autoptr(GArray) entries = pb_store_golden(store, station->name, model, error);
    for (guint i = 0; entries && i < entries->len; i++) {
        const PbGoldenEntry *const entry = &g_array_index(entries, PbGoldenEntry, i);
        if (g_ascii_strcasecmp(entry->serial, serial) == 0 && !is_practice(station, entry))
            return (*baseline = pb_store_run(store, entry->baseline_id, PB_WITH_ITEMS, error)) !=
                   NULL;
    }
    return entries != NULL;
}

/* A bench that was renamed where the store could not see it is still known by its meter. */
static bool check_none_left_behind(const PbStation *station, const PbJob *job, PbStore *store,
                                   PbRun *run, GError **error) {
    const PbDevice *const meter = station->devices[PB_ROLE_METER];
    g_autofree char *earlier = NULL;
    if (!meter || run->simulated)
        return true;
    if (!pb_store_orphaned_golden(store, run->model, meter->identity.serial, &earlier, error))
        return false;
    g_autofree char *obstacle =
        earlier ? g_strdup_printf(
                      "this meter was checked by golden units at the station \"%s\", and \"%s\" "
                      "has none. Restore the name, or add them here with panelbench golden add.",
                      earlier, station->name)
                : NULL;
    return !obstacle ||
           pb_waive_or_fail(job, PB_WAIVE_GOLDEN, run, PB_ERROR_BLOCKED, obstacle, error);
}

static bool check_all(const PbStation *station, const PbJob *job, PbStore *store, PbRun *run,
                      GError **error) {
    g_autoptr(GArray) entries = pb_store_golden(store, station->name, run->model, error);
    if (entries && entries->len == 0)
        return check_none_left_behind(station, job, store, run, error);
    for (guint i = 0; entries && i < entries->len; i++) {
        PbGoldenState state;
        if (!pb_golden_state(store, station, &g_array_index(entries, PbGoldenEntry, i), &state,
                             error))
            return false;
        g_autofree char *obstacle = state.obstacle;
        const bool concerns_it = state.is_simulated || !run->simulated;
        if (obstacle && concerns_it &&
            !pb_waive_or_fail(job, PB_WAIVE_GOLDEN, run, PB_ERROR_BLOCKED, obstacle, error))
            return false;
    }
    return entries != NULL;
}

bool pb_golden_may_replace(const PbJob *job) {
    return job->reason && (!job->waivers || pb_job_waives(job, PB_WAIVE_GOLDEN));
}

bool pb_golden_admit(const PbStation *station, const PbJob *job, PbStore *store, PbRun *run,
                     PbRun **baseline, GError **error) {
    g_autoptr(PbRun) known = NULL;
    if (!pb_golden_find(store, station, run->model, run->serial, &known, error))
        return false;
    if (known && run->purpose == PB_FOR_GOLDEN_BASELINE && pb_golden_may_replace(job))
        pb_run_add_waived(run, "it replaces the golden baseline of %.10s. Allowed by %s: %s",
                          known->started, job->operator_name, job->reason);
    if (run->purpose != PB_FOR_PRODUCTION)
        return true;
    if (!known)
        return check_all(station, job, store, run, error);
    run->purpose = PB_FOR_GOLDEN_CHECK;
    run->serial = pb_run_keep(run, known->serial);
    *baseline = g_steal_pointer(&known);
    return true;
}
