#include "common/text/text.h"
#include "instruments/patterns/screen_server.h"
#include "reports/charts/pattern_image.h"
#include "station/cli/commands/setup/commands.h"
#include "station/cli/session.h"

#include <stdio.h>
#include <unistd.h>

static bool choose_pattern(const PbInvocation *invocation, const PbModel *model, PbPattern *pattern,
                           GError **error) {
    g_autofree char *name = pb_text_excerpt(invocation->operand);
    if (pb_model_pattern(model, name, pattern))
        return true;
    g_autofree char *hint = pb_text_suggest(name, PB_PATTERN_NAMES);
    return pb_fail(error, PB_ERROR_INPUT, "unknown pattern \"%s\". %s", name, hint);
}

/* Until Enter or Ctrl-C. With no terminal to press Enter on, until a signal. */
static void keep_up(PbSession *session, const PbPattern *pattern) {
    g_autofree char *description = pb_pattern_describe(pattern);
    fprintf(stderr, "Showing %s: %s. Enter or Ctrl-C ends it.\n", pattern->name, description);
    g_autofree char *line = pb_terminal_read_line(&session->terminal, STDIN_FILENO);
    const bool outlasted G_GNUC_UNUSED =
        line || pb_clock_wait_until(&session->terminal.clock, G_MAXINT64 / 2, NULL);
}

bool pb_command_video_output(PbInvocation *invocation, GError **error) {
    (void)invocation;
    if (isatty(STDIN_FILENO))
        return pb_fail(
            error, PB_ERROR_INPUT,
            "the sdl driver starts this by itself. To show a pattern, use panelbench pattern.");
    pb_screen_serve();
    return true;
}

bool pb_command_pattern(PbInvocation *invocation, GError **error) {
    g_auto(PbSession) session = {0};
    PbPattern pattern;
    if (!(session.model = pb_invocation_job(invocation, NULL, &session.job, error)) ||
        !choose_pattern(invocation, session.model, &pattern, error))
        return false;
    if (pb_invocation_has(invocation, "out") == pb_invocation_has(invocation, "station"))
        return pb_fail(
            error, PB_ERROR_INPUT,
            "give --station to show the pattern on its generator, or --out to write a PNG.");
    if (pb_invocation_has(invocation, "out"))
        return pb_pattern_save_png(&pattern, session.model->pixels,
                                   pb_invocation_text(invocation, "out"), error);
    if (!pb_session_load_station(&session, invocation, error))
        return false;
    PbDevice *const generator = session.station->devices[PB_ROLE_PATTERN];
    if (!generator || pb_device_is_manual(generator))
        return pb_fail(
            error, PB_ERROR_INPUT,
            "the station has no generator. Add a [pattern] with driver = sdl, text or command.");
    pb_generator_choose_model(generator, session.model->name);
    if (!pb_device_open(generator, error) ||
        !pb_generator_show(generator, &pattern, session.model->pixels, error))
        return false;
    keep_up(&session, &pattern);
    return true;
}
