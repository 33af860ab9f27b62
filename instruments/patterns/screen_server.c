#include "instruments/patterns/screen_server.h"

#include "common/json.h"
#include "instruments/links/channel.h"
#include "instruments/links/descriptor.h"
#include "instruments/patterns/screen.h"

#include <stdio.h>
#include <unistd.h>

enum { MAX_REQUEST_BYTES = 4096, MAX_SIDE_PIXELS = 32767 };

static bool fail_unknown(GError **error) {
    return pb_fail(error, PB_ERROR_INPUT, "the request is not understood.");
}

static PbScreen *open_screen(json_t *request, GError **error) {
    const char *const display = json_string_value(json_object_get(request, "display"));
    PbScreenSettings settings = {.wait_s = json_number_value(json_object_get(request, "wait_s")),
                                 .stated_hz = pb_json_value(json_object_get(request, "stated_hz")),
                                 .accepts_a_timer =
                                     json_is_true(json_object_get(request, "accepts_a_timer"))};
    g_strlcpy(settings.display, display ? display : "0", sizeof settings.display);
    return pb_screen_open(settings, error);
}

static bool show(PbScreen *screen, json_t *request, GError **error) {
    PbPixels pixels = {0, 0};
    PbPattern pattern;
    double refresh_hz = 0;
    json_t *picture = NULL;
    if (json_unpack(request, "{si si sF so}", "width", &pixels.width, "height", &pixels.height,
                    "refresh_hz", &refresh_hz, "pattern", &picture) != 0 ||
        !pb_pattern_from_json(picture, &pattern) || !(refresh_hz >= 1) ||
        MIN(pixels.width, pixels.height) < 1 || MAX(pixels.width, pixels.height) > MAX_SIDE_PIXELS)
        return fail_unknown(error);
    pattern.refresh_hz = refresh_hz;
    return pb_screen_show(screen, &pattern, pixels, error);
}

static bool execute(PbScreen **screen, json_t *request, GError **error) {
    const char *const op = json_string_value(json_object_get(request, "op"));
    if (!*screen)
        return g_strcmp0(op, "open") == 0 ? (*screen = open_screen(request, error)) != NULL
                                          : fail_unknown(error);
    if (g_strcmp0(op, "find") == 0)
        return pb_screen_find(*screen, error);
    if (g_strcmp0(op, "check") == 0)
        return pb_screen_check(*screen, error);
    return g_strcmp0(op, "show") == 0 ? show(*screen, request, error) : fail_unknown(error);
}

static void answer(PbScreen **screen, const char *line, PbLink *link) {
    g_autoptr(json_t) request = json_loads(line, 0, NULL);
    g_autoptr(GError) fault = NULL;
    const bool is_done = execute(screen, request, &fault);
    g_autofree char *message = fault ? g_utf8_make_valid(fault->message, -1) : NULL;
    g_autoptr(json_t) reply = json_pack("{sb so* ss* sb}", "ok", is_done, "settings",
                                        *screen ? pb_screen_settings(*screen) : NULL, "error",
                                        message, "gone", pb_error_is(fault, PB_ERROR_GONE));
    g_autofree char *text = pb_json_text(reply);
    g_autofree char *whole = g_strconcat(text, "\n", NULL);
    link->write(link, whole, strlen(whole), pb_clock_deadline_us(link->clock, 10), NULL);
}

void pb_screen_serve(void) {
    PbClock clock = {0};
    PbLink *const link = &pb_descriptor_link_new(sizeof(PbDescriptorLink), dup(STDIN_FILENO),
                                                 dup(STDOUT_FILENO), &clock)
                              ->link;
    g_autoptr(PbChannel) channel = pb_channel_new(link);
    PbScreen *screen = NULL;
    dup2(STDERR_FILENO, STDOUT_FILENO); /* what a graphics driver prints is no answer */
    for (bool goes_on = true; goes_on;) {
        g_autoptr(GError) fault = NULL;
        g_autofree char *line = pb_channel_read_line(
            channel, MAX_REQUEST_BYTES, pb_clock_deadline_us(&clock, screen ? 0 : 1), &fault);
        if (line)
            answer(&screen, line, link);
        else if (screen)
            pb_screen_tick(screen);
        goes_on = line || pb_error_is(fault, PB_ERROR_TIMEOUT);
    }
    g_clear_pointer(&screen, pb_screen_close);
}
