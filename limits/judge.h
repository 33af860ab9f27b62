/* Values against limits, and items into a unit's verdict. */
#pragma once

#include "limits/model.h"

typedef enum {
    PB_ITEM_PASS,
    PB_ITEM_MARGINAL,
    PB_ITEM_FAIL,
    PB_ITEM_INFO,
    PB_ITEM_ERROR,
    PB_ITEM_NOT_MEASURED,
} PbItemVerdict;
extern const char *const PB_ITEM_VERDICT_NAMES[];

typedef enum { PB_PASS, PB_FAIL, PB_ERROR_VERDICT, PB_INCOMPLETE } PbVerdict;
extern const char *const PB_VERDICT_NAMES[];

/* A judged item. Whoever holds it owns its strings. */
typedef struct {
    const char *name, *unit;
    int decimals;
    PbLimits limits;
    double guard_band;
    double value; /* rounded to `decimals`; NAN if there is none */
    PbItemVerdict verdict;
    bool estimate;      /* it rests on an assumption about the signal's shape */
    bool at_least;      /* the true value is this or more */
    bool at_most;       /* it is this or less */
    double uncertainty; /* expanded (k = 2), in the item's unit; NAN if it is not known */
    double unrounded;   /* the value before it was rounded; not stored */
    double noise;       /* the standard uncertainty from its own waveforms; not stored */
    const char *method; /* these three may be NULL */
    const char *remark; /* why there is no value, or what to know about it */
    const char *note;   /* from the model file */
} PbItem;

/* An item with the spec's name and limits, NOT_MEASURED. Its strings are the model's. */
PbItem pb_item_unmeasured(const PbItemSpec *spec);

/* Rounds `value` as it will be stored and shown, and judges that. Limits include their ends. What
 * is not a finite number is an ERROR; an "at least" or an "at most" that settles nothing is
 * NOT_MEASURED. */
void pb_item_judge(PbItem *item, double value);

/* Whether a judged item would keep its verdict at every value between those two. */
bool pb_item_verdict_holds(const PbItem *item, double low, double high);

/* How far the value is inside its nearer limit; negative outside, NAN with no value or limit. */
double pb_item_margin(const PbItem *item);

/* Over an array of PbItem. */
PbVerdict pb_unit_verdict(const GArray *items, bool bench_failed, bool marginal_passes);
