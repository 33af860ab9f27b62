/* One of the computer's displays, filled pixel for pixel through SDL2. A fault of the display
 * server can end the process, so only screen_server.h uses this. */
#pragma once

#include "common/error.h"
#include "common/optics/pattern.h"

typedef struct {
    char display[48];     /* a connector, or a number from 0 */
    double wait_s;        /* for a panel that appears only with its power */
    double stated_hz;     /* for a display that reports no refresh rate; else NAN */
    bool accepts_a_timer; /* in place of vertical sync */
} PbScreenSettings;

typedef struct PbScreen PbScreen;

/* Shows nothing yet, and the display need not be there. Fails with PB_ERROR_GONE. */
PbScreen *pb_screen_open(PbScreenSettings settings, GError **error);
void pb_screen_close(PbScreen *screen);

/* Fails with PB_ERROR_GONE unless the display is there just now. */
bool pb_screen_find(PbScreen *screen, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* What is in force, as an object of strings. Under X11 it has the "connector", once that is known.
 */
json_t *pb_screen_settings(const PbScreen *screen);

/* Fails with PB_ERROR_INSTRUMENT unless the display has exactly that size and refresh rate, and for
 * `alternate` unless its frames keep that rate. */
bool pb_screen_show(PbScreen *screen, const PbPattern *pattern, PbPixels pixels,
                    GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Fails if the last pattern may not have been on the display all the time since it was shown. */
bool pb_screen_check(PbScreen *screen, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Presents the next frame, which takes a frame's time. Call it all the time. */
void pb_screen_tick(PbScreen *screen);
