/* The computer's own video output as the generator. A thread keeps its frames coming while the
 * bench reads. */
#include "common/text/ini_value.h"
#include "instruments/driver/exchange.h"
#include "instruments/patterns/screen.h"

typedef struct {
    bool quits;
    PbPattern pattern;
    PbPixels pixels;
} Request;

typedef struct {
    GError *fault;
    char name[48];
} Reply;

typedef struct {
    PbScreenSettings settings;
    GAsyncQueue *requests, *replies;
    GThread *thread;
} Sdl;

static void configure(PbDevice *device, PbIni *ini, const char *section) {
    PbScreenSettings *const settings = &((Sdl *)device->state)->settings;
    settings->display =
        pb_ini_integer(ini, pb_ini_require(ini, section, "display", "1"), (PbRange){0, 31});
    settings->stated_hz =
        pb_ini_number(ini, pb_ini_get(ini, section, "refresh_hz", NULL), (PbRange){1, 500});
    settings->accepts_a_timer = !pb_ini_flag(ini, pb_ini_get(ini, section, "vsync", "true"));
}

/* The thread owns a copy of the state, so that one that hangs can be left behind. */
static void *keep_screen(void *data) {
    g_autofree Sdl *self = data;
    Reply *const opened = g_new0(Reply, 1);
    PbScreen *const screen = pb_screen_open(self->settings, &opened->fault);
    pb_identity_set(opened->name, screen ? pb_screen_name(screen) : "");
    g_async_queue_push(self->replies, opened);
    while (screen) {
        g_autofree Request *request = g_async_queue_try_pop(self->requests);
        if (request && request->quits)
            break;
        if (!request) {
            pb_screen_tick(screen);
            continue;
        }
        Reply *const reply = g_new0(Reply, 1);
        const bool shown G_GNUC_UNUSED =
            pb_screen_show(screen, &request->pattern, request->pixels, &reply->fault);
        g_async_queue_push(self->replies, reply);
    }
    if (screen)
        pb_screen_close(screen);
    g_async_queue_unref(self->requests);
    g_async_queue_unref(self->replies);
    return NULL;
}

static void end_thread(PbDevice *device, bool waits) {
    Sdl *const self = device->state;
    g_async_queue_push(self->requests, g_memdup2(&(Request){.quits = true}, sizeof(Request)));
    if (waits)
        g_thread_join(self->thread);
    else
        g_thread_unref(self->thread);
    self->thread = NULL;
    g_async_queue_unref(self->requests);
    g_async_queue_unref(self->replies);
}

static bool await_reply(PbDevice *device, GError **error) {
    const Sdl *const self = device->state;
    g_autofree Reply *reply = g_async_queue_timeout_pop(
        self->replies, (guint64)(device->driver->timeout_s * G_USEC_PER_SEC));
    if (!reply) {
        end_thread(device, false);
        return pb_fail(error, PB_ERROR_INSTRUMENT,
                       "the graphics system does not answer. Restart the program.");
    }
    if (*reply->name)
        pb_identity_set(device->identity.model, reply->name);
    return !reply->fault || pb_pass_on(error, &reply->fault);
}

static void stop(PbDevice *device) {
    if (((const Sdl *)device->state)->thread)
        end_thread(device, true);
}

static bool start(PbDevice *device, GError **error) {
    Sdl *const self = device->state;
    self->requests = g_async_queue_ref(g_async_queue_new_full(g_free));
    self->replies = g_async_queue_ref(g_async_queue_new_full(g_free));
    self->thread = g_thread_new("screen", keep_screen, g_memdup2(self, sizeof *self));
    const bool is_open = await_reply(device, error);
    if (!is_open)
        stop(device);
    return is_open;
}

static bool show(PbDevice *device, const PbPattern *pattern, PbPixels pixels, GError **error) {
    const Sdl *const self = device->state;
    if (!self->thread)
        return pb_fail(error, PB_ERROR_INSTRUMENT,
                       "the graphics system stopped answering. Restart the program.");
    g_async_queue_push(self->requests,
                       g_memdup2(&(Request){false, *pattern, pixels}, sizeof(Request)));
    return await_reply(device, error);
}

const PbDriver PB_SDL_DRIVER = {
    .name = "sdl",
    .wire = PB_WIRE_NONE,
    .timeout_s = 20,
    .state_size = sizeof(Sdl),
    .configure = configure,
    .start = start,
    .stop = stop,
    .pattern = &(const PbPatternOps){.show = show},
};
