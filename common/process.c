#include "common/process.h"

#include <glib.h>
#include <string.h>
#include <unistd.h>

/* "pid start-time boot-id", or NULL if there is no such process or it has ended. */
static char *name_of(long pid) {
    enum { STATE, START_TIME = 19 };
    g_autofree char *path = g_strdup_printf("/proc/%ld/stat", pid);
    g_autofree char *stat = NULL;
    g_autofree char *boot = NULL;
    if (!g_file_get_contents(path, &stat, NULL, NULL) || !strrchr(stat, ')'))
        return NULL;
    g_file_get_contents("/proc/sys/kernel/random/boot_id", &boot, NULL, NULL);
    g_auto(GStrv) fields = g_strsplit(strrchr(stat, ')') + 2, " ", -1);
    if (g_strv_length(fields) <= START_TIME || g_str_equal(fields[STATE], "Z"))
        return NULL;
    return g_strdup_printf("%ld %s %.8s", pid, fields[START_TIME], boot ? boot : "");
}

char *pb_process_name(void) {
    return name_of(getpid());
}

bool pb_process_is_running(const char *name) {
    g_autofree char *now = name ? name_of(g_ascii_strtoll(name, NULL, 10)) : NULL;
    return now && g_str_equal(now, name);
}
