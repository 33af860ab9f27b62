#include "instruments/patterns/screen.h"

#include "common/clock.h"
#include "common/text/number.h"
#include "instruments/patterns/x11_output.h"

#include <SDL.h>
#include <SDL_syswm.h>
#include <math.h>

enum { FRAMES_IN_FLIGHT = 3, FRAMES_TIMED = 20 };

/* SDL gives whole numbers: 59 for 59.94. */
static const double RATE_SLACK_HZ = 1.01;

struct PbScreen {
    PbScreenSettings settings;
    PbX11Output *output; /* NULL unless this is X11, and then SDL handles the modes */
    PbX11Area area;
    int number; /* of the display for SDL; negative for a connector */
    SDL_Window *window;
    SDL_Renderer *renderer;
    SDL_Texture *pictures[2];
    PbPixels pixels;
    PbPattern pattern;
    int frame;
    PbClock clock;
    int64_t next_frame_us;
};

static bool fail_in_sdl(GError **error) {
    return pb_fail(error, PB_ERROR_INSTRUMENT, "cannot draw (%s). Check the graphics driver.",
                   SDL_GetError());
}

/* With no display to connect to, SDL draws into memory and calls that a success. */
static bool has_video(void) {
    const char *const driver = SDL_GetCurrentVideoDriver();
    return driver &&
           !g_strv_contains((const char *const[]){"offscreen", "dummy", "evdev", NULL}, driver);
}

PbScreen *pb_screen_open(PbScreenSettings settings, GError **error) {
    SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
    SDL_SetHint(SDL_HINT_RENDER_SCALE_QUALITY, "nearest");
    SDL_SetHint(SDL_HINT_VIDEO_MINIMIZE_ON_FOCUS_LOSS, "0");
    /* Above all other windows and without the keyboard, which the scanner needs. */
    SDL_SetHint(SDL_HINT_X11_FORCE_OVERRIDE_REDIRECT, "1");
    SDL_SetHint(SDL_HINT_WINDOW_NO_ACTIVATION_WHEN_SHOWN, "1");
    SDL_Init(SDL_INIT_VIDEO);
    if (!has_video()) {
        g_set_error(error, PB_ERROR, PB_ERROR_GONE,
                    "there is no video output to draw on. Run this in a desktop session that is "
                    "logged in, or set DISPLAY.");
        SDL_Quit();
        return NULL;
    }
    SDL_DisableScreenSaver();
    SDL_ShowCursor(SDL_DISABLE);
    PbScreen *const screen = g_new(PbScreen, 1);
    guint64 number = 0;
    *screen = (PbScreen){
        .settings = settings,
        .number = g_ascii_string_to_unsigned(settings.display, 10, 0, G_MAXINT, &number, NULL)
                      ? (int)number
                      : -1};
    if (g_str_equal(SDL_GetCurrentVideoDriver(), "x11"))
        screen->output = pb_x11_output_open(settings.display);
    return screen;
}

static void drop_window(PbScreen *screen) {
    g_clear_pointer(&screen->renderer, SDL_DestroyRenderer);
    g_clear_pointer(&screen->window, SDL_DestroyWindow);
}

void pb_screen_close(PbScreen *screen) {
    drop_window(screen);
    g_clear_pointer(&screen->output, pb_x11_output_close);
    SDL_Quit();
    g_free(screen);
}

bool pb_screen_find(PbScreen *screen, GError **error) {
    if (screen->output)
        return pb_x11_output_await(screen->output, 0, error);
    if (screen->number < 0)
        return pb_fail(error, PB_ERROR_GONE,
                       "only X11 knows a connector by its name, and this is %s. Use an X11 "
                       "session, or give display a number.",
                       SDL_GetCurrentVideoDriver());
    return screen->number < SDL_GetNumVideoDisplays() ||
           pb_fail(
               error, PB_ERROR_GONE,
               "there is no display %d: they are numbered 0 to %d. Check the panel's video cable.",
               screen->number, SDL_GetNumVideoDisplays() - 1);
}

json_t *pb_screen_settings(const PbScreen *screen) {
    const double refresh_hz =
        screen->area.refresh_hz > 0 ? screen->area.refresh_hz : screen->pattern.refresh_hz;
    g_autofree char *key = g_strconcat("mode_", pb_short(screen->pattern.refresh_hz).text, NULL);
    g_autofree char *mode = g_strdup_printf("%d x %d at %s Hz", screen->pixels.width,
                                            screen->pixels.height, pb_fixed(refresh_hz, 2).text);
    const bool is_set = screen->window && screen->output;
    return json_pack("{ss ss* ss* ss* ss* ss}", "system", SDL_GetCurrentVideoDriver(), "connector",
                     screen->output ? pb_x11_output_name(screen->output) : NULL, key,
                     screen->window ? mode : NULL, "gamma_table", is_set ? "straight" : NULL,
                     "levels", is_set ? pb_x11_output_levels(screen->output) : NULL, "vsync",
                     screen->settings.accepts_a_timer ? "no" : "yes");
}

static bool suits(const PbScreen *screen, const SDL_DisplayMode *mode, PbPixels pixels,
                  double refresh_hz) {
    const double mode_hz = mode->refresh_rate > 0 ? mode->refresh_rate : screen->settings.stated_hz;
    return mode->w == pixels.width && mode->h == pixels.height &&
           fabs(mode_hz - refresh_hz) <= RATE_SLACK_HZ;
}

static bool find_mode(const PbScreen *screen, PbPixels pixels, double refresh_hz,
                      SDL_DisplayMode *mode, GError **error) {
    const int display = screen->number;
    SDL_DisplayMode desktop = {0};
    SDL_GetDesktopDisplayMode(display, &desktop);
    *mode = desktop;
    for (int i = 0; !suits(screen, mode, pixels, refresh_hz); i++)
        if (i >= SDL_GetNumDisplayModes(display) || SDL_GetDisplayMode(display, i, mode) != 0)
            return pb_fail(
                error, PB_ERROR_INSTRUMENT,
                "display %d has no mode of %d x %d at %s Hz; it is at %d x %d, %s Hz. %s.", display,
                pixels.width, pixels.height, pb_short(refresh_hz).text, desktop.w, desktop.h,
                desktop.refresh_rate > 0 ? pb_short(desktop.refresh_rate).text : "unreported",
                desktop.refresh_rate > 0 || !isnan(screen->settings.stated_hz)
                    ? "Choose the panel's display, or add that mode with xrandr"
                    : "If you know its rate, give refresh_hz under [pattern]");
    return true;
}

/* `mode` is for SDL to set, or NULL if the display has it already. */
static bool make_window(PbScreen *screen, SDL_Rect bounds, const SDL_DisplayMode *mode,
                        GError **error) {
    screen->window = SDL_CreateWindow("panelbench", bounds.x, bounds.y, bounds.w, bounds.h,
                                      SDL_WINDOW_BORDERLESS | SDL_WINDOW_ALWAYS_ON_TOP |
                                          SDL_WINDOW_ALLOW_HIGHDPI);
    if (!screen->window ||
        (mode && (SDL_SetWindowDisplayMode(screen->window, mode) != 0 ||
                  SDL_SetWindowFullscreen(screen->window, SDL_WINDOW_FULLSCREEN) != 0)))
        return fail_in_sdl(error);
    screen->renderer = SDL_CreateRenderer(
        screen->window, -1, screen->settings.accepts_a_timer ? 0 : SDL_RENDERER_PRESENTVSYNC);
    for (size_t i = 0; screen->renderer && i < 2; i++)
        screen->pictures[i] = SDL_CreateTexture(screen->renderer, SDL_PIXELFORMAT_RGB888,
                                                SDL_TEXTUREACCESS_STATIC, bounds.w, bounds.h);
    return (screen->renderer && screen->pictures[0] && screen->pictures[1]) || fail_in_sdl(error);
}

/* Desktop scaling, or a mode that the system did not really set, would blur the sub-pixels. */
static bool check_result(const PbScreen *screen, PbPixels pixels, double refresh_hz,
                         GError **error) {
    SDL_DisplayMode now = {0};
    PbPixels drawn = {0, 0};
    SDL_GetCurrentDisplayMode(screen->number, &now);
    SDL_GetRendererOutputSize(screen->renderer, &drawn.width, &drawn.height);
    return (suits(screen, &now, pixels, refresh_hz) && drawn.width == pixels.width &&
            drawn.height == pixels.height && SDL_BITSPERPIXEL(now.format) >= 24) ||
           pb_fail(error, PB_ERROR_INSTRUMENT,
                   "the picture would be %d x %d at %d Hz in %u bits, and not pixel for pixel. "
                   "Switch off the desktop's scaling.",
                   drawn.width, drawn.height, now.refresh_rate, SDL_BITSPERPIXEL(now.format));
}

static bool set_mode_by_sdl(PbScreen *screen, PbPixels pixels, double refresh_hz, GError **error) {
    if (!pb_screen_find(screen, error))
        return false;
    if (screen->window && screen->pixels.width == pixels.width &&
        screen->pixels.height == pixels.height && screen->pattern.refresh_hz == refresh_hz)
        return check_result(screen, pixels, refresh_hz, error);
    SDL_DisplayMode mode;
    SDL_Rect bounds = {0};
    drop_window(screen);
    SDL_GetDisplayBounds(screen->number, &bounds);
    return find_mode(screen, pixels, refresh_hz, &mode, error) &&
           make_window(screen, (SDL_Rect){bounds.x, bounds.y, pixels.width, pixels.height}, &mode,
                       error) &&
           check_result(screen, pixels, refresh_hz, error);
}

static bool set_mode_by_randr(PbScreen *screen, PbPixels pixels, double refresh_hz,
                              GError **error) {
    const PbX11Area before = screen->area;
    PbX11Area *const area = &screen->area;
    if (!pb_x11_output_await(screen->output, screen->settings.wait_s, error) ||
        !pb_x11_output_set(screen->output, pixels, refresh_hz, screen->settings.stated_hz, area,
                           error))
        return false;
    if (screen->window && area->x == before.x && area->y == before.y &&
        pixels.width == before.pixels.width && pixels.height == before.pixels.height) {
        SDL_RaiseWindow(screen->window);
        return true;
    }
    drop_window(screen);
    return make_window(screen, (SDL_Rect){area->x, area->y, pixels.width, pixels.height}, NULL,
                       error) &&
           (SDL_BITSPERPIXEL(SDL_GetWindowPixelFormat(screen->window)) >= 24 ||
            pb_fail(error, PB_ERROR_INSTRUMENT,
                    "the X server has fewer than 8 bits for each colour. Start it with a depth of "
                    "24."));
}

bool pb_screen_check(PbScreen *screen, GError **error) {
    SDL_SysWMinfo system = {0};
    SDL_VERSION(&system.version);
    if (!screen->window)
        return pb_fail(error, PB_ERROR_GONE, "no pattern is on the display. Test the unit again.");
    if (!screen->output)
        return pb_screen_find(screen, error) &&
               check_result(screen, screen->pixels, screen->pattern.refresh_hz, error);
    SDL_GetWindowWMInfo(screen->window, &system);
    XSync(system.info.x11.display, False);
    return pb_x11_output_check(screen->output, system.info.x11.window, error);
}

void pb_screen_tick(PbScreen *screen) {
    SDL_PumpEvents();
    SDL_FlushEvents(SDL_FIRSTEVENT, SDL_LASTEVENT);
    const bool alternates = screen->renderer && screen->pattern.kind == PB_PATTERN_ALTERNATE;
    if (screen->renderer) {
        screen->frame = alternates ? (screen->frame + 1) % (2 * screen->pattern.frames) : 0;
        SDL_RenderCopy(screen->renderer,
                       screen->pictures[alternates && screen->frame >= screen->pattern.frames],
                       NULL, NULL);
        SDL_RenderPresent(screen->renderer);
    }
    if (alternates && !screen->settings.accepts_a_timer)
        return;
    const double frame_us = 1e6 / (screen->renderer ? screen->pattern.refresh_hz : 60);
    screen->next_frame_us =
        MAX(screen->next_frame_us + llround(frame_us), pb_clock_now_us(&screen->clock));
    pb_clock_sleep_until(&screen->clock, screen->next_frame_us);
}

/* Where a renderer has no vertical sync, SDL imitates it with a timer and reports it as there. So
 * neither its flags nor the time alone tell, and OpenGL itself is asked. */
static bool has_real_sync(const SDL_RendererInfo *info) {
    return g_str_has_prefix(info->name, "opengl") ? SDL_GL_GetSwapInterval() != 0
                                                  : !(info->flags & SDL_RENDERER_SOFTWARE);
}

static bool check_sync(PbScreen *screen, GError **error) {
    SDL_RendererInfo info = {0};
    SDL_GetRendererInfo(screen->renderer, &info);
    const int64_t start_us = pb_clock_now_us(&screen->clock);
    for (int i = 0; i < FRAMES_TIMED; i++)
        pb_screen_tick(screen);
    const double measured_hz =
        1e6 * FRAMES_TIMED / (double)(pb_clock_now_us(&screen->clock) - start_us);
    return (has_real_sync(&info) && fabs(measured_hz / screen->pattern.refresh_hz - 1) < 0.04) ||
           pb_fail(error, PB_ERROR_INSTRUMENT,
                   "the frames are not locked to vertical sync at %s Hz (%s a second, by the %s "
                   "renderer). "
                   "Enable vsync in the graphics driver.",
                   pb_short(screen->pattern.refresh_hz).text, pb_fixed(measured_hz, 1).text,
                   info.name);
}

bool pb_screen_show(PbScreen *screen, const PbPattern *pattern, PbPixels pixels, GError **error) {
    if (!(screen->output ? set_mode_by_randr : set_mode_by_sdl)(screen, pixels, pattern->refresh_hz,
                                                                error)) {
        drop_window(screen);
        return false;
    }
    const bool alternates = pattern->kind == PB_PATTERN_ALTERNATE;
    screen->pattern = *pattern;
    screen->pixels = pixels;
    for (int i = 0; i <= alternates; i++) {
        g_autofree uint32_t *picture = pb_pattern_render(pattern, pixels, i * pattern->frames);
        if (SDL_UpdateTexture(screen->pictures[i], NULL, picture,
                              pixels.width * (int)sizeof *picture) != 0)
            return fail_in_sdl(error);
    }
    for (int i = 0; i < FRAMES_IN_FLIGHT; i++)
        pb_screen_tick(screen);
    return (!alternates || screen->settings.accepts_a_timer || check_sync(screen, error)) &&
           pb_screen_check(screen, error);
}
