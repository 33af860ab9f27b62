/* Takes the panel's own flicker out of an edge.
 *
 * A picture lasts only two or three periods of it, which is too few to fold as ripple.h does. So
 * sinusoids are fitted to the stretch either side of the edge, beside terms that take up the tail
 * of an edge and a drift, and are then divided out in the same way. */
#pragma once

#include "station/analysis/signal.h"

/* Cleans `samples` in place, up to the frequency `highest`. Returns the frequency of the strongest
 * ripple, or 0 if there was none. Frequencies are in cycles per sample. */
double pb_slow_ripple_remove(float *samples, size_t count, PbSpan before, PbSpan after,
                             double highest);
