/* One connector of an X server, through RandR. SDL's own record of modes goes stale, and its way to
 * change one fails beside another output. */
#pragma once

#include "common/error.h"
#include "common/optics/pattern.h"

typedef struct PbX11Output PbX11Output;

/* The part of the X screen that an output shows. */
typedef struct {
    int x, y;
    PbPixels pixels;
    double refresh_hz; /* 0 if the server does not tell */
} PbX11Area;

/* `display` is a connector's name, or a number from 0 that counts the lit outputs, the primary one
 * first. The connector need not be there yet. NULL if the server has no RandR 1.3. */
PbX11Output *pb_x11_output_open(const char *display);

/* Gives the output back the mode and the gamma that it was found with. */
void pb_x11_output_close(PbX11Output *output);

/* The connector's name once a number has been found to mean it; until then the number. */
const char *pb_x11_output_name(const PbX11Output *output);

/* Waits until a panel is connected there. Fails with a message that lists those that are. */
bool pb_x11_output_await(PbX11Output *output, double wait_s,
                         GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Gives a connected output that size and rate, a straight gamma table and full-range levels, unless
 * it has them. `stated_hz` stands for the rate of a mode that has none, and may be NAN. */
bool pb_x11_output_set(PbX11Output *output, PbPixels pixels, double refresh_hz, double stated_hz,
                       PbX11Area *area, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* "full", or "not told" if the graphics driver has no such setting. */
const char *pb_x11_output_levels(const PbX11Output *output);

/* Fails unless the output has stayed as it was last set, all the time since, and that window alone
 * fills it. */
bool pb_x11_output_check(PbX11Output *output, unsigned long window,
                         GError **error) G_GNUC_WARN_UNUSED_RESULT;
