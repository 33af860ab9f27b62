#include "common/process.h"

#include <glib.h>
#include <pwd.h>
#include <signal.h>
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

const char *pb_process_account(void) {
    struct passwd entry;
    struct passwd *found = NULL;
    char strings[4096];
    getpwuid_r(getuid(), &entry, strings, sizeof strings, &found);
    g_autoptr(GString) name = g_string_new(found ? found->pw_name : NULL);
    if (!found)
        g_string_printf(name, "uid %lu", (unsigned long)getuid());
    const char *const caller = g_getenv("SUDO_USER");
    if (caller && *caller)
        g_string_append_printf(name, " (sudo by %.64s)", caller);
    g_autofree char *valid = g_utf8_make_valid(name->str, -1);
    return g_intern_string(valid);
}

/* A signal handler can reach nothing but a global. */
static atomic_bool was_signalled;

static void on_signal(int number) {
    (void)number;
    was_signalled = true;
}

const atomic_bool *pb_process_catch_stop_signals(void) {
    static const int STOPS[] = {SIGINT,  SIGTERM, SIGQUIT, SIGUSR1,
                                SIGUSR2, SIGALRM, SIGXCPU, SIGPWR};
    const struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    for (size_t i = 0; i < G_N_ELEMENTS(STOPS); i++)
        sigaction(STOPS[i], &action, NULL);
    struct sigaction hang_up;
    if (sigaction(SIGHUP, NULL, &hang_up) == 0 && hang_up.sa_handler != SIG_IGN)
        sigaction(SIGHUP, &action, NULL);
    signal(SIGPIPE, SIG_IGN);
    return &was_signalled;
}
