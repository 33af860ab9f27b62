/* run and batch. */
#include "common/text.h"
#include "station/cli/commands.h"
#include "station/cli/session.h"
#include "station/input/serial_list.h"

#include <stdio.h>
#include <unistd.h>

bool pb_command_run(PbCall *call, GError **error) {
    g_autofree char *serial = g_strstrip(g_strdup(pb_call_text(call, "serial")));
    g_auto(PbSession) session = {0};
    if (!pb_text_check_label("serial", serial, error) || !pb_session_open(&session, call, error))
        return false;
    g_autoptr(PbRun) run = pb_session_test(&session, call, serial, false, error);
    return run != NULL;
}

static char *scan_serial(PbSession *session) {
    for (;;) {
        if (isatty(STDIN_FILENO))
            fputs("Scan a serial (Ctrl-D ends): ", stderr);
        g_autofree char *line = pb_terminal_read_line(&session->terminal, STDIN_FILENO);
        g_autoptr(GError) fault = NULL;
        if (!line)
            return NULL;
        if (*g_strstrip(line) && pb_text_check_label("serial", line, &fault))
            return g_steal_pointer(&line);
        if (fault)
            fprintf(stderr, "%s\n", fault->message);
    }
}

static char *load_listed(PbSession *session, const GPtrArray *serials, size_t index,
                         GError **error) {
    if (index == serials->len)
        return NULL;
    g_autofree char *text =
        g_strdup_printf("Load and light the panel %s.", (char *)serials->pdata[index]);
    return pb_bench_ask(&session->engine->bench, PB_ASK_LOAD_PANEL, text, error)
               ? g_strdup(serials->pdata[index])
               : NULL;
}

bool pb_command_batch(PbCall *call, GError **error) {
    const char *const path = pb_call_text(call, "serials");
    g_autoptr(GPtrArray) serials = NULL;
    g_auto(PbSession) session = {0};
    if ((!g_str_equal(path, "-") &&
         !(serials = pb_serial_list_load(path, &call->decoding, error))) ||
        !pb_session_open(&session, call, error))
        return false;
    size_t counts[PB_INCOMPLETE + 1] = {0};
    size_t tested = 0;
    g_autoptr(GError) fault = NULL;
    while (pb_clock_check_stop(&session.terminal.clock, &fault)) {
        g_autofree char *serial =
            serials ? load_listed(&session, serials, tested, &fault) : scan_serial(&session);
        g_autoptr(PbRun) run =
            serial ? pb_session_test(&session, call, serial, true, &fault) : NULL;
        if (!run)
            break;
        counts[run->verdict]++;
        tested++;
    }
    fprintf(stderr, "%zu tested: %zu passed, %zu failed, %zu bench errors, %zu incomplete.\n",
            tested, counts[PB_PASS], counts[PB_FAIL], counts[PB_ERROR_VERDICT],
            counts[PB_INCOMPLETE]);
    return !fault || pb_pass_on(error, &fault);
}
