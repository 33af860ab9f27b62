#include "common/clock.h"

#include "common/error.h"

#include <math.h>
#include <string.h>
#include <time.h>

int64_t pb_clock_now_us(const PbClock *clock) {
    return clock->is_virtual ? clock->virtual_now_us : g_get_monotonic_time();
}

int64_t pb_clock_deadline_us(const PbClock *clock, double seconds) {
    return pb_clock_now_us(clock) + llround(seconds * G_USEC_PER_SEC);
}

void pb_clock_sleep_until(PbClock *clock, int64_t deadline_us) {
    const int64_t left_us = deadline_us - pb_clock_now_us(clock);
    if (left_us <= 0)
        return;
    if (clock->is_virtual)
        clock->virtual_now_us = deadline_us;
    else
        g_usleep((gulong)left_us);
}

void pb_clock_sleep_s(PbClock *clock, double seconds) {
    pb_clock_sleep_until(clock, pb_clock_deadline_us(clock, seconds));
}

bool pb_clock_check_stop(const PbClock *clock, GError **error) {
    return !(clock->stop && *clock->stop) || pb_fail(error, PB_ERROR_ABORTED, "interrupted.");
}

bool pb_clock_wait_until(PbClock *clock, int64_t deadline_us, GError **error) {
    while (pb_clock_check_stop(clock, error)) {
        if (pb_clock_now_us(clock) >= deadline_us)
            return true;
        const int64_t slice_us = pb_clock_deadline_us(clock, PB_STOP_POLL_MS / 1000.0);
        pb_clock_sleep_until(clock, clock->is_virtual ? deadline_us : MIN(deadline_us, slice_us));
    }
    return false;
}

static char *format_utc(GDateTime *moment) {
    g_autoptr(GDateTime) utc = g_date_time_to_utc(moment);
    if (!utc)
        return NULL;
    g_autofree char *seconds = g_date_time_format(utc, "%Y-%m-%dT%H:%M:%S");
    return g_strdup_printf("%s.%03dZ", seconds, g_date_time_get_microsecond(utc) / 1000);
}

char *pb_utc_now(void) {
    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    return format_utc(now);
}

char *pb_utc_parse(const char *text, bool end_of_day) {
    const char *rest = "";
    if (strlen(text) == strlen("2026-12-20"))
        rest = end_of_day ? "T23:59:59.9995" : "T00:00:00";
    else if (strlen(text) == strlen("2026-12-20T08:15"))
        rest = ":00";
    g_autofree char *whole = g_strconcat(text, rest, NULL);
    g_autoptr(GTimeZone) local = g_time_zone_new_local();
    g_autoptr(GDateTime) moment = g_date_time_new_from_iso8601(whole, local);
    return moment ? format_utc(moment) : NULL;
}

char *pb_utc_readable(const char *utc) {
    return g_strdup_printf("%.10s %.8s UTC", utc, utc + strnlen(utc, 11));
}

double pb_utc_seconds_since(const char *utc) {
    g_autoptr(GDateTime) then = g_date_time_new_from_iso8601(utc, NULL);
    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    return then ? (double)g_date_time_difference(now, then) / G_USEC_PER_SEC : NAN;
}

char *pb_utc_local_day(const char *utc) {
    g_autoptr(GDateTime) moment = g_date_time_new_from_iso8601(utc, NULL);
    g_autoptr(GDateTime) local = moment ? g_date_time_to_local(moment) : NULL;
    return local ? g_date_time_format(local, "%F") : g_strdup("");
}

char *pb_utc_mark(void) {
    g_autofree char *boot = NULL;
    struct timespec up = {0};
    g_file_get_contents("/proc/sys/kernel/random/boot_id", &boot, NULL, NULL);
    clock_gettime(CLOCK_BOOTTIME, &up);
    const int64_t started_us = g_get_real_time() - up.tv_sec * G_USEC_PER_SEC - up.tv_nsec / 1000;
    return g_strdup_printf("%" G_GINT64_FORMAT " %.8s", started_us, boot ? boot : "");
}

double pb_utc_step_since_s(const char *mark) {
    g_autofree char *now = pb_utc_mark();
    char *boot_then = NULL;
    char *boot_now = NULL;
    const double step_us =
        (double)g_ascii_strtoll(now, &boot_now, 10) - (double)g_ascii_strtoll(mark, &boot_then, 10);
    return g_str_equal(boot_then, boot_now) ? step_us / G_USEC_PER_SEC : NAN;
}
