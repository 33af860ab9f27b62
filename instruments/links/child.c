#include "instruments/links/child.h"

#include "instruments/links/descriptor.h"

#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    PbDescriptorLink pipes;
    PbLink plain; /* the pipes' own functions */
    GPid pid;
} Child;

/* The child stays a zombie until the link is closed, so that its number is not given to another. */
static int wait_for_exit(const Child *child, double seconds) {
    const int64_t deadline_us = g_get_monotonic_time() + (int64_t)(seconds * G_USEC_PER_SEC);
    do {
        siginfo_t ending = {0};
        if (waitid(P_PID, (id_t)child->pid, &ending, WEXITED | WNOHANG | WNOWAIT) == 0 &&
            ending.si_pid != 0)
            return ending.si_code == CLD_EXITED ? ending.si_status : 128 + ending.si_status;
        g_usleep(1000);
    } while (g_get_monotonic_time() < deadline_us);
    return -1;
}

static void end_input(Child *child) {
    if (child->pipes.write_fd >= 0)
        close(child->pipes.write_fd);
    child->pipes.write_fd = -1;
}

int pb_child_finish(PbLink *link, int64_t deadline_us) {
    end_input((Child *)link);
    return wait_for_exit((Child *)link, (double)(deadline_us - pb_clock_now_us(link->clock)) / 1e6);
}

static bool explain(const Child *child, GError **fault, GError **error) {
    if (!pb_error_is(*fault, PB_ERROR_GONE))
        return pb_pass_on(error, fault);
    const int status = wait_for_exit(child, 0.2);
    if (status < 0)
        return pb_fail(error, PB_ERROR_GONE,
                       "the program closed its input or output. Run it by hand to see why.");
    return pb_fail(error, PB_ERROR_GONE,
                   "the program ended with status %d. Run it by hand to see why.", status);
}

static bool write_to_child(PbLink *link, const char *bytes, size_t size, int64_t deadline_us,
                           GError **error) {
    const Child *const child = (Child *)link;
    g_autoptr(GError) fault = NULL;
    return child->plain.write(link, bytes, size, deadline_us, &fault) ||
           explain(child, &fault, error);
}

static bool read_from_child(PbLink *link, GString *into, int64_t deadline_us, GError **error) {
    const Child *const child = (Child *)link;
    g_autoptr(GError) fault = NULL;
    return child->plain.read(link, into, deadline_us, &fault) || explain(child, &fault, error);
}

static void close_child(PbLink *link) {
    Child *const child = (Child *)link;
    end_input(child);
    if (wait_for_exit(child, 1) < 0) {
        kill(-child->pid, SIGTERM);
        wait_for_exit(child, 0.2);
        kill(-child->pid, SIGKILL);
    }
    waitpid(child->pid, NULL, 0);
    pb_descriptor_link_close(link);
}

/* In a group of its own it outlives a Ctrl-C, so that the bench can be shut down in order. */
static void in_the_child(void *unused) {
    (void)unused;
    setpgid(0, 0);
    signal(SIGPIPE, SIG_DFL);
    signal(SIGTTOU, SIG_IGN);
}

PbLink *pb_child_open(const char *command, const char *folder, PbClock *clock, GError **error) {
    g_auto(GStrv) arguments = NULL;
    g_autoptr(GError) fault = NULL;
    GPid pid = 0;
    int input = -1;
    int output = -1;
    if (!g_shell_parse_argv(command, NULL, &arguments, &fault) ||
        !g_spawn_async_with_pipes(folder, arguments, NULL,
                                  G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD |
                                      G_SPAWN_CLOEXEC_PIPES,
                                  in_the_child, NULL, &pid, &input, &output, NULL, &fault)) {
        g_set_error(error, PB_ERROR, PB_ERROR_GONE,
                    "%s. Check that the program is executable, and its path from %s.",
                    fault->message, folder);
        return NULL;
    }
    Child *const child = (Child *)pb_descriptor_link_new(sizeof(Child), output, input, clock);
    child->pid = pid;
    child->plain = child->pipes.link;
    child->pipes.link = (PbLink){write_to_child, read_from_child, close_child, clock};
    return &child->pipes.link;
}
