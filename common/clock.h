/* Time, injected so that warm-up and slow meters cost a simulation nothing. */
#pragma once

#include <glib.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

/* Zero-initialised it is the machine's monotonic clock. A virtual one moves only when slept on. */
typedef struct {
    bool is_virtual;
    int64_t virtual_now_us;
    /* Set from a signal handler or another thread to cut waits short. May be NULL. */
    const atomic_bool *stop;
} PbClock;

/* How long a wait may go without looking at `stop`. */
enum { PB_STOP_POLL_MS = 50 };

/* Fails with PB_ERROR_ABORTED once `stop` is set. */
bool pb_clock_check_stop(const PbClock *clock, GError **error) G_GNUC_WARN_UNUSED_RESULT;

int64_t pb_clock_now_us(const PbClock *clock);

/* The moment `seconds` from now. */
int64_t pb_clock_deadline_us(const PbClock *clock, double seconds);

/* Returns at once if the moment has passed. */
void pb_clock_sleep_until(PbClock *clock, int64_t deadline_us);
void pb_clock_sleep_s(PbClock *clock, double seconds);

/* The same, but given up with PB_ERROR_ABORTED when `stop` is set. */
bool pb_clock_wait_until(PbClock *clock, int64_t deadline_us,
                         GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The calendar time as 2026-12-20T08:15:00.120Z, which sorts as text. The caller frees it. */
char *pb_utc_now(void);

/* A date or ISO 8601 time as the text above, or NULL. With no zone it is local time. A bare date
 * is that day's first moment, or with `end_of_day` its last. The caller frees it. */
char *pb_utc_parse(const char *text, bool end_of_day);

/* Such a time as "2026-12-20 08:15:00 UTC". The caller frees it. */
char *pb_utc_readable(const char *utc);

/* Negative for a time that is still to come; NAN for text that is no such time. */
double pb_utc_seconds_since(const char *utc);

/* Its date in local time, as 2026-12-20. The caller frees it. */
char *pb_utc_local_day(const char *utc);

/* Text that says how the calendar stands against the time since the computer started. The caller
 * frees it. */
char *pb_utc_mark(void);

/* How far the calendar has been set forward since that mark. NAN if the computer has restarted. */
double pb_utc_step_since_s(const char *mark);
