#include "instruments/patterns/x11_randr.h"

#include <X11/Xatom.h>
#include <math.h>
#include <stdlib.h>

/* Servers fill a straight table with either 256 or 257 times the level. */
enum { GAMMA_SLACK = 260 };

static const char LEVELS_PROPERTY[] = "Broadcast RGB";
static const char FULL_LEVELS[] = "Full";

void pb_connector_clear(PbConnector *connector) {
    g_clear_pointer(&connector->crtc, XRRFreeCrtcInfo);
    g_clear_pointer(&connector->info, XRRFreeOutputInfo);
    g_clear_pointer(&connector->resources, XRRFreeScreenResources);
}

static XRROutputInfo *connected_output(Display *server, XRRScreenResources *resources, int index) {
    g_autoptr(XRROutputInfo) info = XRRGetOutputInfo(server, resources, resources->outputs[index]);
    return info && info->connection != RR_Disconnected ? g_steal_pointer(&info) : NULL;
}

PbConnector pb_connector_find(Display *server, const char *name, bool probes) {
    const Window root = DefaultRootWindow(server);
    XRRScreenResources *const resources =
        probes ? XRRGetScreenResources(server, root) : XRRGetScreenResourcesCurrent(server, root);
    PbConnector connector = {.server = server, .resources = resources};
    for (int i = 0; resources && !connector.info && i < resources->noutput; i++) {
        g_autoptr(XRROutputInfo) info = connected_output(server, resources, i);
        connector.id = resources->outputs[i];
        if (info && g_ascii_strcasecmp(info->name, name) == 0)
            connector.info = g_steal_pointer(&info);
    }
    if (connector.info && connector.info->crtc != None)
        connector.crtc = XRRGetCrtcInfo(server, resources, connector.info->crtc);
    return connector;
}

GStrv pb_connector_names(Display *server, bool only_lit) {
    const Window root = DefaultRootWindow(server);
    const RROutput primary = XRRGetOutputPrimary(server, root);
    g_autoptr(XRRScreenResources) resources = XRRGetScreenResourcesCurrent(server, root);
    GPtrArray *const names = g_ptr_array_new();
    for (int i = 0; resources && i < resources->noutput; i++) {
        g_autoptr(XRROutputInfo) info = connected_output(server, resources, i);
        if (info && (!only_lit || info->crtc != None))
            g_ptr_array_insert(names, resources->outputs[i] == primary ? 0 : -1,
                               g_utf8_make_valid(info->name, -1));
    }
    g_ptr_array_add(names, NULL);
    return (GStrv)g_ptr_array_free(names, FALSE);
}

const XRRModeInfo *pb_connector_mode(const PbConnector *connector, RRMode id) {
    for (int i = 0; i < connector->resources->nmode; i++)
        if (connector->resources->modes[i].id == id)
            return &connector->resources->modes[i];
    return NULL;
}

double pb_mode_refresh_hz(const XRRModeInfo *mode) {
    const double dots = (double)mode->hTotal * mode->vTotal;
    return dots > 0 ? (double)mode->dotClock / dots : 0;
}

static RRCrtc find_free_crtc(const PbConnector *connector) {
    for (int i = 0; i < connector->info->ncrtc; i++) {
        g_autoptr(XRRCrtcInfo) crtc =
            XRRGetCrtcInfo(connector->server, connector->resources, connector->info->crtcs[i]);
        if (crtc && crtc->noutput == 0)
            return connector->info->crtcs[i];
    }
    return None;
}

static int right_edge_of_all(const PbConnector *connector) {
    int edge = 0;
    for (int i = 0; i < connector->resources->ncrtc; i++) {
        g_autoptr(XRRCrtcInfo) crtc =
            XRRGetCrtcInfo(connector->server, connector->resources, connector->resources->crtcs[i]);
        if (crtc && crtc->mode != None)
            edge = MAX(edge, crtc->x + (int)crtc->width);
    }
    return edge;
}

static void grow_screen(Display *server, PbPixels least) {
    const double mm_per_pixel = 25.4 / 96;
    XWindowAttributes root = {0};
    XGetWindowAttributes(server, DefaultRootWindow(server), &root);
    const PbPixels size = {MAX(root.width, least.width), MAX(root.height, least.height)};
    if (size.width > root.width || size.height > root.height)
        XRRSetScreenSize(server, DefaultRootWindow(server), size.width, size.height,
                         (int)(size.width * mm_per_pixel), (int)(size.height * mm_per_pixel));
}

bool pb_connector_set_mode(const PbConnector *connector, const XRRModeInfo *mode) {
    const XRRCrtcInfo *const lit = connector->crtc;
    const RRCrtc crtc = lit ? connector->info->crtc : find_free_crtc(connector);
    const int x = lit ? lit->x : right_edge_of_all(connector);
    const int y = lit ? lit->y : 0;
    RROutput alone = connector->id;
    if (crtc == None)
        return false;
    grow_screen(connector->server, (PbPixels){x + (int)mode->width, y + (int)mode->height});
    return XRRSetCrtcConfig(connector->server, connector->resources, crtc, CurrentTime, x, y,
                            mode->id, RR_Rotate_0, lit ? lit->outputs : &alone,
                            lit ? lit->noutput : 1) == RRSetConfigSuccess;
}

bool pb_connector_is_direct(const PbConnector *connector) {
    const XRRCrtcInfo *const crtc = connector->crtc;
    const XRRModeInfo *const mode = pb_connector_mode(connector, crtc->mode);
    return mode && crtc->rotation == RR_Rotate_0 && crtc->width == mode->width &&
           crtc->height == mode->height;
}

static unsigned short straight_level(int index, int size) {
    return (unsigned short)lround(65535.0 * index / MAX(size - 1, 1));
}

bool pb_connector_has_straight_gamma(const PbConnector *connector) {
    g_autoptr(XRRCrtcGamma) table = XRRGetCrtcGamma(connector->server, connector->info->crtc);
    for (int i = 0; table && i < table->size; i++) {
        const int straight = straight_level(i, table->size);
        if (abs(table->red[i] - straight) > GAMMA_SLACK ||
            abs(table->green[i] - straight) > GAMMA_SLACK ||
            abs(table->blue[i] - straight) > GAMMA_SLACK)
            return false;
    }
    return true;
}

void pb_connector_straighten_gamma(const PbConnector *connector) {
    g_autoptr(XRRCrtcGamma) table = XRRGetCrtcGamma(connector->server, connector->info->crtc);
    if (!table)
        return;
    for (int i = 0; i < table->size; i++)
        table->red[i] = table->green[i] = table->blue[i] = straight_level(i, table->size);
    XRRSetCrtcGamma(connector->server, connector->info->crtc, table);
}

PbVideoLevels pb_connector_levels(const PbConnector *connector) {
    const Atom property = XInternAtom(connector->server, LEVELS_PROPERTY, True);
    Atom type = None;
    int format = 0;
    unsigned long count = 0;
    unsigned long rest = 0;
    Atom *value = NULL;
    if (property == None || XRRGetOutputProperty(connector->server, connector->id, property, 0, 1,
                                                 False, False, XA_ATOM, &type, &format, &count,
                                                 &rest, (unsigned char **)&value) != Success)
        return PB_LEVELS_NOT_TOLD;
    const bool is_told = type == XA_ATOM && format == 32 && count == 1;
    const bool is_full = is_told && *value == XInternAtom(connector->server, FULL_LEVELS, False);
    XFree(value);
    return is_full ? PB_LEVELS_FULL : is_told ? PB_LEVELS_MAYBE_LIMITED : PB_LEVELS_NOT_TOLD;
}

void pb_connector_ask_for_full_levels(const PbConnector *connector) {
    const Atom full = XInternAtom(connector->server, FULL_LEVELS, False);
    XRRChangeOutputProperty(connector->server, connector->id,
                            XInternAtom(connector->server, LEVELS_PROPERTY, False), XA_ATOM, 32,
                            PropModeReplace, (const unsigned char *)&full, 1);
}
