/* The instruments of a station at work: what is shown, where the probe is, and what to do when an
 * instrument fails. */
#pragma once

#include "reports/records/run.h"
#include "station/bench/schedule.h"

enum { PB_KEPT_DIGESTS = 64 };

typedef struct {
    PbStation *station;
    const PbModel *model;
    PbRun *run; /* the one in hand, which names the meter's correction and gets the readings */
    bool in_use[PB_ROLE_COUNT];
    size_t task_count; /* of its schedule */

    bool is_zeroed[PB_ROLE_COUNT];
    int64_t zeroed_us[PB_ROLE_COUNT];
    bool has_pattern, has_place, has_aim; /* whether the next three can be relied on */
    PbPattern pattern;
    PbTask place;
    PbPlace aim;
    int64_t settled_us;
    bool is_known_off; /* the panel's power, since: */
    int64_t off_us;
    bool is_dark_proved; /* since the meter was last zeroed; and what it then read, or NAN: */
    double dark_cd_m2;

    /* Of the detector's latest records, also of earlier units, in a ring. */
    guint64 record_digests[PB_KEPT_DIGESTS];
    size_t record_count;

    int64_t spent_us[PB_TIME_KINDS], begun_us, lap_us;
} PbBench;

/* For a schedule, whose instruments alone are ever opened. Touches none of them. */
PbBench pb_bench_make(PbStation *station, const PbModel *model, const GArray *schedule);

/* Starts on a unit. A meter whose zero has grown old will be zeroed again. */
void pb_bench_begin(PbBench *bench, PbRun *run);

/* Books the time since the last call. */
void pb_bench_lap(PbBench *bench, PbTimeKind kind);

/* Opens the instruments that are not open. */
bool pb_bench_open(PbBench *bench, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Zeroes the meters that need it, with the operator's help where that is needed. */
bool pb_bench_zero(PbBench *bench, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Puts a pattern up, unless it is. It settles meanwhile. */
bool pb_bench_show(PbBench *bench, const PbPattern *pattern,
                   GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* One try at a task: shows its pattern, moves, lets the picture settle and reads. A reading that
 * fails is left without figures. */
bool pb_bench_read(PbBench *bench, const PbTask *task, PbReading *reading,
                   GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The same with no pattern, for a panel that is off. */
bool pb_bench_read_as_it_is(PbBench *bench, const PbTask *task, PbReading *reading,
                            GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* One reading of a gray level by the meter at the centre, which stays off the record. For level 0
 * the panel is read as it is. */
bool pb_bench_glance(PbBench *bench, int level, double *cd_m2,
                     GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Tells the user interface, with the serial and the readings of the run in hand. */
void pb_bench_report(const PbBench *bench, PbProgress progress);

/* Puts the instruments and the times on the run's record. After a fault it closes the instruments,
 * so that the next unit starts afresh. */
void pb_bench_end(PbBench *bench, bool failed);

/* Asks the operator; on an unattended bench, goes on at once. */
bool pb_bench_ask(PbBench *bench, PbQuestionKind kind, const char *text,
                  GError **error) G_GNUC_WARN_UNUSED_RESULT;
