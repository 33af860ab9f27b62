#include "instruments/patterns/x11_output.h"

#include "common/clock.h"
#include "common/text/number.h"
#include "instruments/patterns/x11_randr.h"

#include <math.h>

/* A mode that is called 60 Hz may have 59.8 or 60.3. */
static const double RATE_SLACK_HZ = 1.01;
static const double POLL_S = 0.1;

struct PbX11Output {
    Display *server;
    int event_base;
    char *name;
    /* As it was last set. */
    RROutput id;
    RRCrtc crtc;
    RRMode mode;
    PbX11Area area;
    PbVideoLevels levels;
    /* As it was found, where that had to be changed; else None and NULL. */
    RRMode found_mode;
    XRRCrtcGamma *found_gamma;
};

/* Xlib would end the program. Every step is read back instead. */
static int ignore_refusal(Display *server, XErrorEvent *refusal) {
    (void)server;
    (void)refusal;
    return 0;
}

PbX11Output *pb_x11_output_open(const char *display) {
    Display *const server = XOpenDisplay(NULL);
    int event_base = 0;
    int error_base = 0;
    int major = 0;
    int minor = 0;
    if (!server)
        return NULL;
    if (!XRRQueryExtension(server, &event_base, &error_base) ||
        !XRRQueryVersion(server, &major, &minor) || 100 * major + minor < 103) {
        XCloseDisplay(server);
        return NULL;
    }
    XSetErrorHandler(ignore_refusal);
    XRRSelectInput(server, DefaultRootWindow(server),
                   RRCrtcChangeNotifyMask | RROutputChangeNotifyMask);
    PbX11Output *const output = g_new(PbX11Output, 1);
    *output = (PbX11Output){.server = server, .event_base = event_base, .name = g_strdup(display)};
    return output;
}

static void restore(const PbX11Output *output) {
    g_auto(PbConnector) now = pb_connector_find(output->server, output->name, false);
    if (!now.crtc || now.crtc->mode != output->mode)
        return; /* somebody else has set it since */
    const XRRModeInfo *const found = pb_connector_mode(&now, output->found_mode);
    if (found && found->id != output->mode)
        pb_connector_set_mode(&now, found);
    if (output->found_gamma)
        XRRSetCrtcGamma(output->server, now.info->crtc, output->found_gamma);
}

void pb_x11_output_close(PbX11Output *output) {
    restore(output);
    g_clear_pointer(&output->found_gamma, XRRFreeGamma);
    XCloseDisplay(output->server);
    g_free(output->name);
    g_free(output);
}

const char *pb_x11_output_name(const PbX11Output *output) {
    return output->name;
}

/* Numbers shift when an output leaves, so the first connector that one means is kept. */
static bool is_connected(PbX11Output *output, bool probes) {
    guint64 number = 0;
    if (g_ascii_string_to_unsigned(output->name, 10, 0, G_MAXINT, &number, NULL)) {
        g_auto(GStrv) names = pb_connector_names(output->server, true);
        if (number >= g_strv_length(names))
            return false;
        g_free(output->name);
        output->name = g_strdup(names[number]);
    }
    g_auto(PbConnector) connector = pb_connector_find(output->server, output->name, probes);
    return connector.info != NULL;
}

bool pb_x11_output_await(PbX11Output *output, double wait_s, GError **error) {
    PbClock clock = {0};
    const int64_t deadline_us = pb_clock_deadline_us(&clock, wait_s);
    for (bool probes = false; !is_connected(output, probes); probes = true) {
        if (!probes || pb_clock_now_us(&clock) < deadline_us) {
            pb_clock_sleep_s(&clock, probes * POLL_S);
            continue;
        }
        g_auto(GStrv) names = pb_connector_names(output->server, false);
        g_autofree char *list = g_strjoinv(", ", names);
        return pb_fail(error, PB_ERROR_GONE,
                       "there is no display %s; connected are: %s. Check the panel's power and "
                       "video cable, and display in the station file.",
                       output->name, *list ? list : "none");
    }
    return true;
}

/* How far a mode's rate is from the wanted one; INFINITY if it does not suit. */
static double misfit_hz(const XRRModeInfo *mode, PbPixels pixels, double refresh_hz,
                        double stated_hz) {
    if (!mode || (int)mode->width != pixels.width || (int)mode->height != pixels.height ||
        (mode->modeFlags & (RR_Interlace | RR_DoubleScan)))
        return INFINITY;
    const double mode_hz = pb_mode_refresh_hz(mode) > 0 ? pb_mode_refresh_hz(mode) : stated_hz;
    return fabs(mode_hz - refresh_hz) <= RATE_SLACK_HZ ? fabs(mode_hz - refresh_hz) : INFINITY;
}

static const XRRModeInfo *choose_mode(const PbConnector *connector, PbPixels pixels,
                                      double refresh_hz, double stated_hz, GError **error) {
    const XRRModeInfo *const present =
        connector->crtc ? pb_connector_mode(connector, connector->crtc->mode) : NULL;
    const XRRModeInfo *best = present;
    if (isfinite(misfit_hz(present, pixels, refresh_hz, stated_hz)))
        return present;
    for (int i = 0; i < connector->info->nmode; i++) {
        const XRRModeInfo *const mode = pb_connector_mode(connector, connector->info->modes[i]);
        if (misfit_hz(mode, pixels, refresh_hz, stated_hz) <
            misfit_hz(best, pixels, refresh_hz, stated_hz))
            best = mode;
    }
    if (best != present)
        return best;
    const bool lacks_rate = present && pb_mode_refresh_hz(present) == 0 && isnan(stated_hz);
    g_set_error(
        error, PB_ERROR, PB_ERROR_INSTRUMENT, "display %s has no mode of %d x %d at %s Hz. %s.",
        connector->info->name, pixels.width, pixels.height, pb_short(refresh_hz).text,
        lacks_rate ? "It reports no rate: if you know it, give refresh_hz under [pattern]"
                   : "Check that this is the panel's connector, or add that mode with xrandr");
    return NULL;
}

/* XWayland only pretends to change a mode. */
static bool can_change_modes(Display *server) {
    int unused[3];
    return !XQueryExtension(server, "XWAYLAND", &unused[0], &unused[1], &unused[2]);
}

static bool enter_mode(PbX11Output *output, PbPixels pixels, double refresh_hz, double stated_hz,
                       GError **error) {
    g_auto(PbConnector) before = pb_connector_find(output->server, output->name, false);
    if (!before.info)
        return pb_fail(error, PB_ERROR_GONE, "display %s went away. Check the panel's video cable.",
                       output->name);
    const XRRModeInfo *const mode = choose_mode(&before, pixels, refresh_hz, stated_hz, error);
    if (!mode)
        return false;
    output->mode = mode->id;
    output->area = (PbX11Area){0, 0, pixels, pb_mode_refresh_hz(mode)};
    if (before.crtc && before.crtc->mode == mode->id)
        return true;
    if (before.crtc && output->found_mode == None)
        output->found_mode = before.crtc->mode;
    return (can_change_modes(output->server) && pb_connector_set_mode(&before, mode)) ||
           pb_fail(error, PB_ERROR_INSTRUMENT,
                   "display %s could not be set to %d x %d at %s Hz. Use an X11 session, not "
                   "Wayland, and try that mode with xrandr.",
                   output->name, pixels.width, pixels.height, pb_short(refresh_hz).text);
}

static bool fail_changed(const PbX11Output *output, const char *what, GError **error) {
    return pb_fail(error, PB_ERROR_GONE,
                   "%s on display %s. Check the video cable, and stop any program that manages the "
                   "displays.",
                   what, output->name);
}

bool pb_x11_output_set(PbX11Output *output, PbPixels pixels, double refresh_hz, double stated_hz,
                       PbX11Area *area, GError **error) {
    if (!enter_mode(output, pixels, refresh_hz, stated_hz, error))
        return false;
    XSync(output->server, True); /* what happened until now is no longer news */
    g_auto(PbConnector) now = pb_connector_find(output->server, output->name, false);
    if (!now.crtc || now.crtc->mode != output->mode)
        return fail_changed(output, "the mode did not hold", error);
    if (!pb_connector_is_direct(&now))
        return pb_fail(error, PB_ERROR_INSTRUMENT,
                       "display %s is turned or scaled, and not pixel for pixel. Switch that off.",
                       output->name);
    if (!pb_connector_has_straight_gamma(&now)) {
        if (!output->found_gamma)
            output->found_gamma = XRRGetCrtcGamma(output->server, now.info->crtc);
        pb_connector_straighten_gamma(&now);
    }
    if (pb_connector_levels(&now) == PB_LEVELS_MAYBE_LIMITED)
        pb_connector_ask_for_full_levels(&now);
    output->levels = pb_connector_levels(&now);
    output->id = now.id;
    output->crtc = now.info->crtc;
    output->area.x = now.crtc->x;
    output->area.y = now.crtc->y;
    *area = output->area;
    return true;
}

const char *pb_x11_output_levels(const PbX11Output *output) {
    return output->levels == PB_LEVELS_FULL ? "full" : "not told";
}

/* A change that was undone again shows only in the events. */
static bool was_changed(const PbX11Output *output) {
    bool changed = false;
    XSync(output->server, False);
    while (XPending(output->server) > 0) {
        union {
            XEvent any;
            XRRCrtcChangeNotifyEvent crtc;
            XRROutputChangeNotifyEvent output;
        } event;
        XNextEvent(output->server, &event.any);
        if (event.any.type != output->event_base + RRNotify)
            continue;
        if (event.crtc.subtype == RRNotify_CrtcChange && event.crtc.crtc == output->crtc)
            changed |= event.crtc.mode != output->mode || event.crtc.x != output->area.x ||
                       event.crtc.y != output->area.y;
        if (event.output.subtype == RRNotify_OutputChange && event.output.output == output->id)
            changed |= event.output.connection == RR_Disconnected;
    }
    return changed;
}

static bool overlaps(const XWindowAttributes *window, const PbX11Area *area) {
    return window->map_state == IsViewable && window->class == InputOutput &&
           window->x < area->x + area->pixels.width && window->x + window->width > area->x &&
           window->y < area->y + area->pixels.height && window->y + window->height > area->y;
}

/* The root's children are listed from the bottom up. */
static bool is_filled_by(const PbX11Output *output, Window ours) {
    const PbX11Area *const area = &output->area;
    Window unused[2];
    Window *windows = NULL;
    unsigned count = 0;
    XQueryTree(output->server, DefaultRootWindow(output->server), &unused[0], &unused[1], &windows,
               &count);
    bool fills = false;
    for (unsigned i = count; i-- > 0;) {
        XWindowAttributes window;
        if (!XGetWindowAttributes(output->server, windows[i], &window) || !overlaps(&window, area))
            continue;
        fills = windows[i] == ours && window.x == area->x && window.y == area->y &&
                window.width == area->pixels.width && window.height == area->pixels.height;
        break;
    }
    XFree(windows);
    return fills;
}

bool pb_x11_output_check(PbX11Output *output, unsigned long window, GError **error) {
    g_auto(PbConnector) now = pb_connector_find(output->server, output->name, false);
    if (was_changed(output) || !now.crtc || now.crtc->mode != output->mode ||
        now.crtc->x != output->area.x || now.crtc->y != output->area.y ||
        !pb_connector_is_direct(&now))
        return fail_changed(output, "the connection, the mode or the position changed", error);
    if (!pb_connector_has_straight_gamma(&now))
        return fail_changed(output, "a gamma table such as a night light's is in force", error);
    if (pb_connector_levels(&now) == PB_LEVELS_MAYBE_LIMITED)
        return fail_changed(output, "\"Broadcast RGB\" is not Full", error);
    return is_filled_by(output, window) ||
           pb_fail(
               error, PB_ERROR_GONE,
               "another window covers the pattern on display %s. Switch off the screen lock and "
               "notifications.",
               output->name);
}
