/* Proving the detector's records: that they are new, of the right picture, and at the right frame
 * rate. */
#pragma once

#include "station/bench/proof/pass.h"

/* For the pass's last reading, which the detector took. */
bool pb_prove_record_fresh(PbPass *pass, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* By each record of black and white in turn that the pass has. */
bool pb_prove_frame_rate(PbPass *pass, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* By its level: for the meter, and in the record from which flicker is measured. */
bool pb_prove_flicker_picture(PbPass *pass, GError **error) G_GNUC_WARN_UNUSED_RESULT;
