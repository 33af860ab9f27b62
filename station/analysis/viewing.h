/* Viewing angles from contrast ratios taken along the four directions. */
#pragma once

#include "common/optics/reading.h"
#include "limits/methods.h"

typedef struct {
    double theta_deg, contrast;
} PbViewPoint;

/* The direction's phi: 0 right, 90 up, 180 left, 270 down. */
double pb_direction_phi_deg(PbDirection direction);

/* The contrasts at the centre along one direction, as an array of PbViewPoint from the normal
 * outwards. Each is a contrast reading, or a white reading over its black one. */
GArray *pb_viewing_points(const GPtrArray *readings, PbDirection direction);

typedef struct {
    double angle_deg;
    bool at_least; /* the contrast is still high enough at the last angle measured */
} PbViewingAngle;

/* How far from the normal the contrast stays at or above `contrast`, by a monotone cubic between
 * the points. Fails with PB_ERROR_SIGNAL if the points cannot tell. */
bool pb_viewing_angle(const GArray *points, double contrast, PbViewingAngle *angle,
                      GError **error) G_GNUC_WARN_UNUSED_RESULT;
