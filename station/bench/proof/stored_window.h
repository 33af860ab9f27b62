/* Proving the generator and the stage where no patch can be drawn, by the one window that a
 * generator with stored patterns holds: that of crosstalk. */
#pragma once

#include "station/bench/proof/examination.h"

/* Whether that window can be shown, stands out from its background, and has room for the probe on
 * both sides of its edges. */
bool pb_stored_window_is_there(const PbPass *pass);

/* The same, with no need of an operator. */
bool pb_stored_window_can_prove(const PbPass *pass);

/* Reads on both sides of two of the window's edges, and then black and white back at the viewpoint.
 * It leaves a picture unlike `doubted`, so that a generator that ignores the next request is seen.
 */
bool pb_examine_by_stored_window(PbPass *pass, PbViewpoint at, const PbReading *doubted,
                                 GError **error) G_GNUC_WARN_UNUSED_RESULT;
