/* Process capability, and the signals of an individuals control chart. docs/methods.md has the
 * formulas. */
#pragma once

#include "limits/model.h"

enum {
    PB_LEAST_FOR_CAPABILITY = 5,
    PB_ENOUGH_FOR_CAPABILITY = 30, /* under this the indices are preliminary */
    PB_MAX_SUBGROUP = 10,
};

/* A figure that cannot be had is NAN. */
typedef struct {
    size_t n;
    double mean, min, max;
    double stdev;  /* of the whole sample */
    double within; /* the short-term deviation */
    double cp, cpk, pp, ppk;
    PbRange cpk_interval; /* at 95 % */
    const char *remark;   /* why there is no Cpk, or what to know of it; may be NULL */
} PbCapability;

/* Of values in the order of their making. With a `subgroup` of 1 the short-term deviation comes
 * from moving ranges, and else from the ranges of whole groups of that many. */
PbCapability pb_capability(const double *values, size_t count, PbLimits limits, size_t subgroup);

typedef struct {
    size_t index;
    int rule; /* from 1: the first of them that the point completes */
} PbSignal;

/* Western Electric's four, from index 1. */
extern const char *const PB_RUN_RULES[5];

/* An array of PbSignal; empty unless `sigma` is above zero. */
GArray *pb_control_signals(const double *values, size_t count, double mean, double sigma);
