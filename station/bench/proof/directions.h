/* Holding the directions of a viewing-angle test against each other. */
#pragma once

#include "station/bench/proof/pass.h"

/* Of the meter's readings at the widest angle, the one that is least like the last direction's;
 * NULL if it took none. No LCD looks the same from the side as from above and below, so this fails
 * with PB_ERROR_SIGNAL if three directions or more all do. */
bool pb_find_telling_angle(PbPass *pass, PbRole meter, const PbReading **telling,
                           GError **error) G_GNUC_WARN_UNUSED_RESULT;
