#include "station/setup/rules.h"

#include "common/clock.h"
#include "common/text/ini_value.h"

#include <math.h>
#include <string.h>

static int read_count(PbIni *ini, const char *section, const char *key, const char *fallback) {
    const PbIniEntry *const entry = pb_ini_get(ini, section, key, fallback);
    return entry ? pb_ini_integer(ini, entry, (PbRange){0, 100000}) : -1;
}

static double read_number(PbIni *ini, const char *section, const char *key, const char *fallback,
                          PbRange range) {
    return pb_ini_number(ini, pb_ini_get(ini, section, key, fallback), range);
}

static void read_line(PbIni *ini, PbRules *rules) {
    rules->stop_after_errors = read_count(ini, "line", "stop_after_errors", NULL);
    rules->stop_after_like_failures = read_count(ini, "line", "stop_after_like_failures", NULL);
    rules->stop_after_same_panel = read_count(ini, "line", "stop_after_same_panel", NULL);
    rules->max_attempts =
        pb_ini_integer(ini, pb_ini_get(ini, "line", "max_attempts", "3"), (PbRange){1, 100000});
    rules->stops_at_first_failure =
        pb_ini_flag(ini, pb_ini_get(ini, "line", "stop_at_first_failure", NULL));
    rules->scanner_prefix = pb_ini_label(ini, pb_ini_get(ini, "line", "scanner_prefix", NULL));
    rules->scanner_suffix = pb_ini_label(ini, pb_ini_get(ini, "line", "scanner_suffix", NULL));
}

static void read_conditions(PbIni *ini, const bool *has_role, PbRules *rules) {
    static const char *const WARMUPS[] = {"upstream", "timed", "rack", NULL};
    static const char *const DARK_CHECKS[] = {"off", "once", "each_unit", NULL};
    const char *const section = "conditions";
    const PbIniEntry *const warmup = pb_ini_get(ini, "station", "warmup", NULL);
    rules->warmup = warmup ? (PbWarmup)(PB_WARMUP_UPSTREAM + pb_ini_choice(ini, warmup, WARMUPS))
                           : PB_WARMUP_UNSTATED;
    rules->rack_max_hours =
        read_number(ini, section, "rack_max_hours", "8", (PbRange){0.01, 10000});
    const PbIniEntry *const stable = pb_ini_get(ini, section, "stable_percent", NULL);
    rules->stable_percent = pb_ini_number(ini, stable, (PbRange){0.01, 5});
    rules->stable_min = read_number(ini, section, "stable_over_min", "5", (PbRange){0.01, 120});
    /* It costs nothing where the bench lights the panel itself. */
    const bool lights_it =
        has_role[PB_ROLE_METER] && pb_ini_get(ini, "supply", "backlight_on", NULL);
    const PbIniEntry *const dark =
        pb_ini_get(ini, section, "dark_check", lights_it ? "each_unit" : "off");
    rules->dark_check = (PbDarkCheck)pb_ini_choice(ini, dark, DARK_CHECKS);
    rules->dark_max_cd_m2 = read_number(ini, section, "dark_max_cd_m2", NULL, (PbRange){0, 100});
    rules->temperature_c = read_number(ini, section, "temperature_c", NULL, (PbRange){-60, 120});
    rules->lamp_ma = read_number(ini, section, "lamp_ma", NULL, (PbRange){0, 9000});
    if (!has_role[PB_ROLE_METER] && (stable || rules->dark_check))
        pb_ini_fault(ini, stable ? stable : dark, "this needs a [meter].");
    if (rules->dark_check && !has_role[PB_ROLE_SUPPLY] &&
        pb_ini_flag(ini, pb_ini_get(ini, "station", "unattended", NULL)))
        pb_ini_fault(ini, dark, "dark_check needs a [supply] or an operator to put the panel out.");
}

static char *read_date(PbIni *ini, const PbIniEntry *entry) {
    g_autofree char *date = pb_ini_text(entry);
    g_autofree char *moment =
        date && strlen(date) == strlen("2027-03-31") ? pb_utc_parse(date, true) : NULL;
    if (date && !moment)
        pb_ini_fault(ini, entry, "%s: write year, month and day, as in 2027-03-31.", entry->key);
    return moment ? g_steal_pointer(&date) : NULL;
}

static void read_tolerance(PbIni *ini, const PbIniEntry *entry, GHashTable *tolerances) {
    g_autofree char *text = pb_ini_text(pb_ini_get(ini, entry->section, entry->key, NULL));
    const bool is_share = g_str_has_suffix(text, "%");
    const double number =
        pb_ini_word_number(ini, entry, g_strstrip(g_strdelimit(text, "%", ' ')), (PbRange){0, 999});
    const PbTolerance tolerance = {is_share ? 0 : number, is_share ? number / 100 : 0};
    g_hash_table_insert(tolerances, g_strdup(entry->key), g_memdup2(&tolerance, sizeof tolerance));
}

static void read_calibration_and_golden(PbIni *ini, const bool *has_role, PbRules *rules) {
    for (PbRole role = 0; role < PB_ROLE_COUNT; role++)
        if (has_role[role])
            rules->calibration_due[role] =
                read_date(ini, pb_ini_get(ini, PB_ROLE_NAMES[role], "calibration_due", NULL));
    rules->calibration_warn_days = read_count(ini, "calibration", "warn_days", "30");
    rules->correction_warn_days = read_count(ini, "calibration", "correction_days", "180");
    rules->zero_every_min =
        read_number(ini, "calibration", "zero_every_min", "60", (PbRange){0, 100000});
    rules->golden_every_hours =
        read_number(ini, "golden", "every_hours", "12", (PbRange){0.0001, 100000});
    rules->golden_tolerances = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    for (size_t i = 0; i < pb_ini_count(ini); i++)
        if (g_str_equal(pb_ini_entry(ini, i)->section, "golden") &&
            pb_item_kind(pb_ini_entry(ini, i)->key))
            read_tolerance(ini, pb_ini_entry(ini, i), rules->golden_tolerances);
}

void pb_rules_read(PbIni *ini, const bool *has_role, PbRules *rules) {
    read_line(ini, rules);
    read_conditions(ini, has_role, rules);
    read_calibration_and_golden(ini, has_role, rules);
    rules->hooks.before = pb_ini_command(ini, pb_ini_get(ini, "hooks", "before", NULL));
    rules->hooks.after = pb_ini_command(ini, pb_ini_get(ini, "hooks", "after", NULL));
    rules->hooks.timeout_s = read_number(ini, "hooks", "timeout_s", "10", (PbRange){0.01, 900});
}

void pb_rules_clear(PbRules *rules) {
    g_free(rules->scanner_prefix);
    g_free(rules->scanner_suffix);
    for (PbRole role = 0; role < PB_ROLE_COUNT; role++)
        g_free(rules->calibration_due[role]);
    g_hash_table_unref(rules->golden_tolerances);
    g_free(rules->hooks.before);
    g_free(rules->hooks.after);
}

const char *const PB_CALIBRATION_STATE_NAMES[] = {"unstated", "valid", "due_soon", "overdue"};

PbCalibrationState pb_calibration_state(const PbRules *rules, PbRole role) {
    if (!rules->calibration_due[role])
        return PB_CALIBRATION_UNSTATED;
    g_autofree char *last_moment = pb_utc_parse(rules->calibration_due[role], true);
    const double days_left = floor(-pb_utc_seconds_since(last_moment) / 86400);
    return days_left > rules->calibration_warn_days ? PB_CALIBRATION_VALID
           : days_left >= 0                         ? PB_CALIBRATION_DUE_SOON
                                                    : PB_CALIBRATION_OVERDUE;
}
