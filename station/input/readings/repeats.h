/* One light that was read several times. */
#pragma once

#include "common/optics/color.h"

#include <stddef.h>

typedef enum {
    PB_REPEATS_MUST_AGREE, /* their mean, if they lie close together */
    PB_REPEATS_MEAN,
    PB_REPEATS_FIRST,
    PB_REPEATS_LAST,
} PbRepeatRule;
extern const char *const PB_REPEAT_RULE_NAMES[];

typedef struct {
    size_t count;
    double first, last, sum, min, max;
} PbRepeatedFigure;

/* Start with zeros. */
typedef struct {
    PbRepeatedFigure luminance, x, y;
} PbRepeats;

/* A figure that is NAN does not count. */
void pb_repeats_add(PbRepeats *repeats, PbLight light);

/* Whether any figure came with two values. */
bool pb_repeats_differ(const PbRepeats *repeats);

/* Whether the rule gives a value. They agree within 5 % or 0.02 cd/m2, and unless they are dark,
 * within 0.005 in x and y. */
bool pb_repeats_are_usable(const PbRepeats *repeats, PbRepeatRule rule);

PbLight pb_repeats_light(const PbRepeats *repeats, PbRepeatRule rule);

/* Of each figure by itself. */
PbLight pb_repeats_lowest(const PbRepeats *repeats);
PbLight pb_repeats_highest(const PbRepeats *repeats);

/* Such as "3 times, with Lv from 250 to 252". The caller frees it. */
char *pb_repeats_describe(const PbRepeats *repeats);
