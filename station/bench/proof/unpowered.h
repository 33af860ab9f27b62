/* What can be proved only once the supply has switched the panel off. */
#pragma once

#include "station/bench/proof/pass.h"

/* The meter's zero from below and, if `fails_on_black`, from above; and that the supply's current
 * is no old reading. */
bool pb_prove_unpowered(PbPass *pass, bool fails_on_black,
                        GError **error) G_GNUC_WARN_UNUSED_RESULT;
