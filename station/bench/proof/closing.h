/* The end of a pass. An instrument that began to misbehave at any moment of it, and still does,
 * cannot get these readings right. */
#pragma once

#include "station/bench/proof/pass.h"

/* For a meter that the pass has used: a patch at a place where a faulty stage cannot be, and white
 * at the centre again. */
bool pb_prove_closing(PbPass *pass, PbRole meter, GError **error) G_GNUC_WARN_UNUSED_RESULT;
