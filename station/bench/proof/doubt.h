/* Readings that look as a fault of the bench would make them look. A doubt condemns nothing: light
 * settles it. */
#pragma once

#include "station/bench/proof/pass.h"

typedef enum {
    PB_DOUBT_NONE,
    PB_DOUBT_SAME_PICTURE, /* it reads like the picture before it */
    PB_DOUBT_SAME_PLACE,   /* it reads as it would have at the place before */
    PB_DOUBT_SAME_ANGLE,   /* it reads as it did at another angle */
    PB_DOUBT_TOO_DARK,     /* for that picture on any working panel */
    PB_DOUBT_WRONG_COLOR,  /* a primary is not of its colour */
} PbDoubt;

/* Of the pass's last reading, which that meter took of light. */
PbDoubt pb_doubt_last_reading(const PbPass *pass, PbRole meter);

/* Such as "reads like the picture before it". */
const char *pb_doubt_text(PbDoubt doubt);
