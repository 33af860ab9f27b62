/* The rules of a production line, from a station file. docs/line.md has their keys and defaults. */
#pragma once

#include "instruments/driver/role.h"
#include "limits/catalog.h"

typedef enum { PB_WARMUP_UNSTATED, PB_WARMUP_UPSTREAM, PB_WARMUP_TIMED, PB_WARMUP_RACK } PbWarmup;
typedef enum { PB_DARK_CHECK_OFF, PB_DARK_CHECK_ONCE, PB_DARK_CHECK_EACH_UNIT } PbDarkCheck;

/* How far a golden unit's item may be from its baseline: the larger of the two. */
typedef struct {
    double amount, share;
} PbTolerance;

typedef struct {
    char *before, *after; /* commands; may be NULL */
    double timeout_s;
    const char *folder; /* in which they run; the station's */
} PbHooks;

typedef struct {
    int stop_after_errors,
        stop_after_like_failures; /* 0 for never; negative if the file does not say */
    int stop_after_same_panel;    /* the same */
    int max_attempts;
    bool stops_at_first_failure;
    char *scanner_prefix, *scanner_suffix; /* may be NULL */

    PbWarmup warmup;
    double rack_max_hours; /* after it is due, for which a panel is believed to have stayed lit */
    double stable_percent; /* NAN unless warm-up may end early */
    double stable_min;
    PbDarkCheck dark_check;
    double dark_max_cd_m2;         /* NAN to take it from the model */
    double temperature_c, lamp_ma; /* NAN unless the file gives them */

    char *calibration_due[PB_ROLE_COUNT]; /* dates; may be NULL */
    int calibration_warn_days, correction_warn_days;
    double zero_every_min;
    double golden_every_hours;
    GHashTable *golden_tolerances; /* of PbTolerance, by item */

    PbHooks hooks;
} PbRules;

/* For a station that has those roles, indexed by PbRole. Faults are kept in the PbIni. */
void pb_rules_read(PbIni *ini, const bool *has_role, PbRules *rules);
void pb_rules_clear(PbRules *rules);

typedef enum {
    PB_CALIBRATION_UNSTATED,
    PB_CALIBRATION_VALID,
    PB_CALIBRATION_DUE_SOON,
    PB_CALIBRATION_OVERDUE
} PbCalibrationState;
extern const char *const PB_CALIBRATION_STATE_NAMES[];

/* Of a role's instrument, now. */
PbCalibrationState pb_calibration_state(const PbRules *rules, PbRole role);
