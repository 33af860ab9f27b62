/* Proving the generator and the stage where no patch can be drawn, by the one window that a
 * generator with stored patterns holds: that of crosstalk. */
#pragma once

#include "station/bench/proof/examination.h"

/* Whether the generator holds that window, it stands out from its background, and a machine can
 * bring the probe to both sides of its edges. */
bool pb_stored_window_can_prove(const PbPass *pass);

/* Reads on both sides of two of the window's edges, and then black and white back at the viewpoint.
 * It leaves a picture unlike `doubted`, so that a generator that ignores the next request is seen.
 */
bool pb_examine_by_stored_window(PbPass *pass, PbViewpoint at, const PbReading *doubted,
                                 GError **error) G_GNUC_WARN_UNUSED_RESULT;
