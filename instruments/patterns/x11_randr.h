/* Single steps in RandR, for x11_output.c. */
#pragma once

#include "common/optics/pattern.h"

#include <X11/extensions/Xrandr.h>
#include <glib.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(XRRScreenResources, XRRFreeScreenResources)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(XRROutputInfo, XRRFreeOutputInfo)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(XRRCrtcInfo, XRRFreeCrtcInfo)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(XRRCrtcGamma, XRRFreeGamma)

/* A connector as it is just now. `info` is NULL unless a panel is connected, and `crtc` is NULL
 * unless it is lit too. */
typedef struct {
    Display *server;
    XRRScreenResources *resources;
    RROutput id;
    XRROutputInfo *info;
    XRRCrtcInfo *crtc;
} PbConnector;

void pb_connector_clear(PbConnector *connector);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PbConnector, pb_connector_clear)

/* By its name in any letter case. With `probes` the server looks at its sockets, which is slow. */
PbConnector pb_connector_find(Display *server, const char *name, bool probes);

/* The names of the connectors that have a panel, or of those that are lit, the primary one first.
 */
GStrv pb_connector_names(Display *server, bool only_lit);

/* NULL for None. */
const XRRModeInfo *pb_connector_mode(const PbConnector *connector, RRMode id);

/* 0 if the mode has no timings. */
double pb_mode_refresh_hz(const XRRModeInfo *mode);

/* Sets a mode where the output stands, or lights it to the right of all others. The X screen grows
 * if it must, and never shrinks. False if the server refuses. */
bool pb_connector_set_mode(const PbConnector *connector, const XRRModeInfo *mode);

/* Whether a lit one shows the X screen's pixels unturned and unscaled. */
bool pb_connector_is_direct(const PbConnector *connector);

/* Whether a lit one's gamma table leaves every level as it is, and making it so. */
bool pb_connector_has_straight_gamma(const PbConnector *connector);
void pb_connector_straighten_gamma(const PbConnector *connector);

typedef enum { PB_LEVELS_NOT_TOLD, PB_LEVELS_FULL, PB_LEVELS_MAYBE_LIMITED } PbVideoLevels;

/* By the property "Broadcast RGB", where the graphics driver has it. */
PbVideoLevels pb_connector_levels(const PbConnector *connector);
void pb_connector_ask_for_full_levels(const PbConnector *connector);
