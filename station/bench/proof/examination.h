/* Proving by light, at one place, that the generator, the stage and a meter do as they are asked;
 * and finding which of them does not. Each fails with PB_ERROR_SIGNAL, or with a fault of the wire.
 */
#pragma once

#include "station/bench/proof/pass.h"

/* A meter at a place, and the refresh rate at which the panel is to stay. */
typedef struct {
    PbRole meter;
    PbPlace place;
    double refresh_hz;
} PbViewpoint;

PbViewpoint pb_viewpoint_of(PbRole meter, const PbAcquisition *what);

/* The whole examination: black, white, a patch there and a patch elsewhere. It holds the panel only
 * against itself, so a very dim or very leaky one passes. With no patches to be had, it proves the
 * picture alone. */
bool pb_examine(PbPass *pass, PbViewpoint at, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The same after a patch that was not plainly seen. It also fails if that patch's reading was wrong
 * even for this panel. */
bool pb_examine_after(PbPass *pass, PbViewpoint at, const PbReading *patch,
                      GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Whether the detector's output follows black and white at the centre. */
bool pb_examine_detector(PbPass *pass, double refresh_hz, bool *follows,
                         GError **error) G_GNUC_WARN_UNUSED_RESULT;
