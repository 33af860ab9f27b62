/* The quick proof of a place: one patch that is unlike the picture before it. The whole examination
 * follows only if the patch is not plainly seen. */
#pragma once

#include "station/bench/proof/examination.h"

/* By the meter, which is proved too. */
bool pb_check_spot(PbPass *pass, PbViewpoint at, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Where the probe stands, by the detector beside it if there is one. That spares a reading, and
 * says nothing of the meter. */
bool pb_check_spot_quickly(PbPass *pass, PbViewpoint at, GError **error) G_GNUC_WARN_UNUSED_RESULT;
