/* Proving that a meter and a detector give twice as much for twice the light. */
#pragma once

#include "station/bench/proof/pass.h"

/* What a meter or the detector reads on black and on white at the centre. Readings that the pass
 * lacks are taken. */
bool pb_find_step(PbPass *pass, PbRole sensor, double *black, double *white,
                  GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* What a sensor reads on a picture at the centre, as a share of its own step from black to white.
 * */
bool pb_share_of_step(PbPass *pass, PbRole sensor, PbPattern pattern, double *share,
                      GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* By pictures whose light adds up to white's on any panel. With `afresh`, nothing that the pass has
 * read so far is used. */
bool pb_prove_meter_alone(PbPass *pass, PbRole meter, bool afresh,
                          GError **error) G_GNUC_WARN_UNUSED_RESULT;

bool pb_has_read_primaries(const PbPass *pass, PbRole meter);

/* That the generator's levels do not end before 255, which would make a good panel dim. */
bool pb_prove_full_white(PbPass *pass, PbRole meter, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The detector against the meter, which proves both; or with no meter by a half-lit picture. A dark
 * level from the station file is checked too. */
bool pb_prove_detector(PbPass *pass, GError **error) G_GNUC_WARN_UNUSED_RESULT;
