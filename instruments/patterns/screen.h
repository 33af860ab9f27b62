/* One of the computer's displays, filled pixel for pixel through SDL2. One thread does all of this.
 */
#pragma once

#include "common/error.h"
#include "common/optics/pattern.h"

typedef struct {
    int display;          /* from 0 */
    double stated_hz;     /* for a display that reports no refresh rate; else NAN */
    bool accepts_a_timer; /* in place of vertical sync */
} PbScreenSettings;

typedef struct PbScreen PbScreen;

/* Shows nothing yet. Fails with PB_ERROR_GONE. */
PbScreen *pb_screen_open(PbScreenSettings settings, GError **error);
void pb_screen_close(PbScreen *screen);

const char *pb_screen_name(const PbScreen *screen);

/* Fails with PB_ERROR_INSTRUMENT unless the display has exactly that size and refresh rate, and for
 * `alternate` unless its frames keep that rate. */
bool pb_screen_show(PbScreen *screen, const PbPattern *pattern, PbPixels pixels,
                    GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Presents the next frame, which takes a frame's time. Call it all the time. */
void pb_screen_tick(PbScreen *screen);
